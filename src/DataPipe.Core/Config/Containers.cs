namespace DataPipe.Core.Config;

/// <summary>Maps and lists alike, as members in slots.</summary>
internal static class Containers
{
    public static int MemberCount(this in Value container) =>
        container.Kind == ValueKind.Map ? container.AsMap.Count : container.AsList.Count;

    public static Value MemberAt(this in Value container, int slot) =>
        container.Kind == ValueKind.Map ? container.AsMap.Values[slot] : container.AsList[slot];

    /// <summary>The key of a map's member; null for a list's.</summary>
    public static string? KeyAt(this in Value container, int slot) =>
        container.Kind == ValueKind.Map ? container.AsMap.Shape[slot] : null;

    /// <summary>A copy with every scalar changed, at any depth.</summary>
    public static Value WithScalars(this in Value value, Func<Value, Value> change) =>
        value.IsContainer ? value.WithEach(member => member.WithScalars(change)) : change(value);
}
