using DataPipe.Core.Formats.Xml;

namespace DataPipe.Core.Config.Xml;

/// <summary>
/// Several values are the same XML: an element and a list of one, text and a map of only <c>#text</c>, and an empty map
/// and the white space that is left of it.
/// </summary>
internal static class XmlMeaning
{
    /// <summary>An element's content as a map.</summary>
    public static ValueMap MapOf(in Value content)
    {
        if (content.Kind == ValueKind.Map)
            return content.AsMap;
        return content.IsBlank ? ValueMap.Empty : ValueMap.Of((XmlNames.TextKey, content));
    }

    public static bool Same(in Value left, in Value right)
    {
        if (left == right)
            return true;
        if (left.Kind == ValueKind.List || right.Kind == ValueKind.List)
            return SameItems(left.AsItems(), right.AsItems());
        if (!left.IsContainer && !right.IsContainer)
            return false;
        var first = MapOf(left);
        var second = MapOf(right);
        return first
            .Shape.Names.Union(second.Shape.Names)
            .All(key =>
                key == XmlNames.TextKey
                    ? TextOf(first) == TextOf(second)
                    : SameItems(ItemsAt(first, key), ItemsAt(second, key))
            );
    }

    private static IReadOnlyList<Value> ItemsAt(ValueMap map, string key) =>
        map.TryGet(key, out var value) ? value.AsItems() : [];

    private static bool SameItems(IReadOnlyList<Value> left, IReadOnlyList<Value> right) =>
        left.Count == right.Count && left.Zip(right).All(pair => Same(pair.First, pair.Second));

    // Pieces of text run together when the element between them goes.
    private static string TextOf(ValueMap map) =>
        string.Concat(ItemsAt(map, XmlNames.TextKey).Select(piece => piece.ToText())).Trim();
}
