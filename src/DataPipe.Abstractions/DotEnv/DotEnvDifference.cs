namespace DataPipe;

/// <summary>How a variable differs in the second of two files.</summary>
public enum DotEnvChange
{
    Added,
    Removed,
    Changed,
    Equal,
}

/// <summary>One variable of a comparison. Secret values are masked unless they were asked for.</summary>
public sealed class DotEnvDifference
{
    internal DotEnvDifference() { }

    public string Name { get; internal init; } = "";

    public DotEnvChange Change { get; internal init; }

    /// <summary>The value in the first file; null if it has none, or if only names were compared.</summary>
    public string? Left { get; internal init; }

    /// <summary>The value in the second file; null if it has none, or if only names were compared.</summary>
    public string? Right { get; internal init; }

    /// <summary>One line that starts with <c>+</c>, <c>-</c>, <c>~</c> or <c>=</c>.</summary>
    public override string ToString() =>
        OneLine.Of(
            Change switch
            {
                DotEnvChange.Added => $"+ {Assignment(Right)}",
                DotEnvChange.Removed => $"- {Assignment(Left)}",
                DotEnvChange.Changed => $"~ {Name}: {Left} → {Right}",
                _ => $"= {Assignment(Left)}",
            }
        );

    private string Assignment(string? value) => value is null ? Name : $"{Name}={value}";
}
