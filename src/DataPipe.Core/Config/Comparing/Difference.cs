namespace DataPipe.Core.Config.Comparing;

/// <summary>One value or row that two files were compared in. Its secrets are masked, unless they were asked for.</summary>
/// <param name="Name">Null for a whole row.</param>
internal sealed record Difference(string? Name, DifferenceKind Change, Value Left, Value Right)
{
    /// <summary>The row's key: a list if it has several fields, and null outside a table.</summary>
    public Value Key { get; init; }

    /// <summary>The difference as a line of a listing, such as <c>~ image.tag: 1.9 → 1.10</c>.</summary>
    public override string ToString()
    {
        var key = Key.IsNull ? null : $"[{string.Join(", ", Key.AsItems().Select(part => part.ToText()))}]";
        var place = string.Join(' ', new[] { key, Name }.OfType<string>());
        return Change switch
        {
            DifferenceKind.Added => $"+ {place}{Assignment(Right)}",
            DifferenceKind.Removed => $"- {place}{Assignment(Left)}",
            DifferenceKind.Changed => $"~ {place}: {Show(Left, Right)} → {Show(Right, Left)}",
            _ => $"= {place}{Assignment(Left)}",
        };
    }

    private static string Assignment(in Value value) => value.IsNull ? "" : ": " + Show(value, value);

    // Text is quoted only where it could not be seen, or not be told from the other side.
    private static string Show(in Value value, in Value other)
    {
        if (!value.IsText)
            return value.ToString();
        var needsQuotes =
            value.IsBlank
            || value.Span.Trim().Length < value.Span.Length
            || (!other.IsText && other.ToString() == value.AsString);
        return needsQuotes ? value.ToString() : value.AsString;
    }
}

internal sealed record CompareOptions(bool IncludeEqual = false, bool ShowSecrets = false);
