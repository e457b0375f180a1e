namespace DataPipe;

/// <summary>How a value or row differs in the second of two files.</summary>
public enum DifferenceKind
{
    Added,
    Removed,
    Changed,
    Equal,
}

/// <summary>One value, row or column of a comparison. Secrets are masked unless they were asked for.</summary>
public sealed class FileDifference
{
    private readonly string _line;

    internal FileDifference(string line) => _line = line;

    /// <summary>The key of a table's row, as an array if it has several fields; null for a document or a whole column.</summary>
    public object? Key { get; internal init; }

    /// <summary>The value's name, or a table's field; null for a whole row.</summary>
    public string? Name { get; internal init; }

    public DifferenceKind Change { get; internal init; }

    /// <summary>The value in the first file; null if it has none.</summary>
    public object? Left { get; internal init; }

    /// <summary>The value in the second file; null if it has none.</summary>
    public object? Right { get; internal init; }

    /// <summary>One line that starts with <c>+</c>, <c>-</c>, <c>~</c> or <c>=</c>.</summary>
    public override string ToString() => OneLine.Of(_line);
}
