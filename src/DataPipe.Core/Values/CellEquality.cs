namespace DataPipe.Core.Values;

/// <summary>
/// Tells whether two cells of different tables say the same. One table is often all text and the other typed, so
/// text is read as a number, boolean or date where the other cell is one. Two texts are never read: 007 is not 7.
/// </summary>
internal static class CellEquality
{
    /// <summary>Text is trimmed and heeds case, blank equals null, and lists and maps are compared member by member.</summary>
    public static bool Same(in Value left, in Value right)
    {
        if (left.IsBlank || right.IsBlank)
            return left.IsBlank && right.IsBlank;
        if (left.IsText)
            return SaysTheSame(left, right);
        if (right.IsText)
            return SaysTheSame(right, left);
        if (left.Kind != right.Kind)
            return false;
        return left.Kind switch
        {
            ValueKind.DateTime => left.AsInstant == right.AsInstant,
            ValueKind.List => SameItems(left.AsList, right.AsList),
            ValueKind.Map => SameEntries(left.AsMap, right.AsMap),
            _ => left == right,
        };
    }

    private static bool SaysTheSame(in Value text, in Value other)
    {
        var trimmed = text.Span.Trim();
        return other.Kind switch
        {
            ValueKind.Text => trimmed.SequenceEqual(other.Span.Trim()),
            ValueKind.Number when Numbers.TryParse(trimmed, out var number) => number == other,
            ValueKind.Boolean => bool.TryParse(trimmed, out var flag) && flag == other.AsBoolean,
            ValueKind.DateTime when IsoDates.TryRead(text, out var date) => date.AsInstant == other.AsInstant,
            _ => !other.IsContainer && trimmed.SequenceEqual(other.ToText()),
        };
    }

    private static bool SameItems(IReadOnlyList<Value> left, IReadOnlyList<Value> right) =>
        left.Count == right.Count && left.Zip(right).All(pair => Same(pair.First, pair.Second));

    // A key that one side lacks equals a blank.
    private static bool SameEntries(ValueMap left, ValueMap right) =>
        left.All(entry => Same(entry.Value, right[entry.Key]))
        && right.All(entry => entry.Value.IsBlank || left.TryGet(entry.Key, out _));
}
