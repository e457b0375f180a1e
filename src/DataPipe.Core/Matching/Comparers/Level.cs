namespace DataPipe.Core.Matching.Comparers;

/// <summary>What a level says about two records, whatever its weight.</summary>
internal enum Verdict : byte
{
    Agrees,

    /// <summary>A typing error, or just as well the next number in a series.</summary>
    Near,
    Differs,

    /// <summary>Alike but for a number, as the houses of a street and the parts of a series are.</summary>
    Conflicts,
}

/// <summary>One degree of likeness between two values. A comparer's levels run from equal to different.</summary>
/// <param name="Words">How an explanation names it.</param>
/// <param name="AmongMatches">How often it is expected between records of one thing, until the data says otherwise.</param>
/// <param name="ByChance">How often it is expected between records of two things, for a short value.</param>
internal sealed record Level(string Words, double AmongMatches, double ByChance, Verdict Verdict = Verdict.Agrees);
