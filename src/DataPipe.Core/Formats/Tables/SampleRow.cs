namespace DataPipe.Core.Formats.Tables;

/// <summary>A row of a sample that has content.</summary>
/// <param name="FollowsGap">True when an empty row stands right above it.</param>
internal sealed record SampleRow(
    string[] Cells,
    long Line,
    bool FollowsGap = false,
    bool IsFaulty = false,
    bool IsPadded = false,
    int Quoted = 0
)
{
    public int Width => Cells.Length;

    public int Filled { get; } = Cells.Count(cell => !string.IsNullOrWhiteSpace(cell));
}
