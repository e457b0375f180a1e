namespace DataPipe.Core.Matching.Comparers;

/// <summary>The outcome of comparing two values, in four bytes, since one is kept for each field of each pair.</summary>
internal readonly struct Likeness
{
    private const float SurpriseSteps = 512;
    private readonly byte _levelPlusOne;
    private readonly byte _similarity;
    private readonly ushort _surprise;

    public Likeness(int level, float surprise = 0, float similarity = 0)
    {
        _levelPlusOne = (byte)(level + 1);
        _similarity = (byte)(similarity * byte.MaxValue);
        _surprise = (ushort)Math.Min(surprise * SurpriseSteps, ushort.MaxValue);
    }

    /// <summary>One of the values is blank, which tells nothing.</summary>
    public bool IsBlank => _levelPlusOne == 0;

    public int Level => _levelPlusOne - 1;

    /// <summary>How much less likely than the level's <see cref="Level.ByChance"/> these two values are alike by chance, as a natural logarithm.</summary>
    public float Surprise => _surprise / SurpriseSteps;

    /// <summary>From 0 to 1, for text.</summary>
    public float Similarity => _similarity / (float)byte.MaxValue;
}
