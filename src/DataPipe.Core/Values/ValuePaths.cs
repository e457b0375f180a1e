using System.Globalization;

namespace DataPipe.Core.Values;

/// <summary>The paths inside a nested value.</summary>
internal static class ValuePaths
{
    /// <summary>The first value that matches and its path, such as <c>items[2].price</c>; a null path if none does.</summary>
    public static (string? Path, Value Value) Find(in Value root, Func<Value, bool> matches, string path = "")
    {
        if (matches(root))
            return (path, root);
        for (var index = 0; index < CountOf(root); index++)
        {
            var found = root.Kind == ValueKind.List
                ? Find(root.AsList[index], matches, $"{path}[{index}]")
                : Find(root.AsMap.Values[index], matches, path.Length == 0 ? root.AsMap.Shape[index] : $"{path}.{root.AsMap.Shape[index]}");
            if (found.Path is not null)
                return found;
        }

        return default;
    }

    /// <summary>A map with its nested values under dotted names, such as <c>items.0.price</c>. In a list, each item is flattened.</summary>
    public static Value Flatten(in Value value, ShapeCache shapes)
    {
        if (value.Kind == ValueKind.List)
            return Value.List([.. value.AsList.Select(item => Flatten(item, shapes))]);
        if (value.Kind != ValueKind.Map)
            return value;
        var flat = new MapBuilder();
        Flatten(value, "", flat);
        return flat.Build(shapes);
    }

    public static DataPipeException NameClash(string name) =>
        new("NameClash", "A nested value and a key with a dot in it would both get this name. Rename one of them.") { Field = name };

    private static int CountOf(in Value value) => value.Kind switch { ValueKind.List => value.AsList.Count, ValueKind.Map => value.AsMap.Count, _ => 0 };

    private static void Flatten(in Value container, string prefix, MapBuilder flat)
    {
        for (var index = 0; index < CountOf(container); index++)
        {
            var (name, value) = container.Kind == ValueKind.List
                ? (prefix + index.ToString(CultureInfo.InvariantCulture), container.AsList[index])
                : (prefix + container.AsMap.Shape[index], container.AsMap.Values[index]);
            if (CountOf(value) > 0)
                Flatten(value, name + ".", flat);
            else if (!flat.TryAdd(name, value))
                throw NameClash(name);
        }
    }
}
