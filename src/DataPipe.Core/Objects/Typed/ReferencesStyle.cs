namespace DataPipe.Core.Objects.Typed;

/// <summary>The style in which every list, map and object is defined once under <c>references</c>, and used by its key.</summary>
internal sealed class ReferencesStyle
{
    private readonly Dictionary<GraphNode, string> _keys = [];
    private readonly Dictionary<string, GraphNode> _nodes = [];
    private readonly List<Value> _definitions = [];
    private readonly ObjectPath _path = new();

    public static Value Write(GraphNode root)
    {
        var style = new ReferencesStyle();
        var data = ValueMap.Of(style.Use(root));
        return ValueMap.Of(("references", Repeated(new MapBuilder(), "reference", style._definitions)), ("data", data));
    }

    public static bool Holds(in Value document) =>
        document.Kind == ValueKind.Map
        && document.AsMap.Shape.Names is ["references", "data"]
        && document.AsMap["data"]
            is {
                Kind: ValueKind.Map,
                AsMap.Shape.Names: [
                    "reference"
                    or "null"
                    or "bool"
                    or "int"
                    or "float"
                    or "string"
                    or "binary"
                    or "base64text"
                    or "script",
                ]
            };

    public static GraphNode Read(in Value document)
    {
        var style = new ReferencesStyle();
        return Holds(document)
            ? style.Read(document.AsMap)
            : throw TypedDocument.Invalid(
                style._path,
                "The References style needs 'references' and then 'data', with one value in it."
            );
    }

    private static Value Repeated(MapBuilder element, string name, List<Value> items) =>
        (items.Count == 0 ? element : element.Set(name, Value.List(items))).Build();

    // XML gives one element as itself, and an empty one as text.
    private static IReadOnlyList<Value> Children(in Value element, string name) =>
        Part(element, name) is var found && found.Kind == ValueKind.List ? found.AsList
        : found.IsNull ? []
        : [found];

    private static Value Part(in Value element, string name) =>
        element.Kind == ValueKind.Map ? element.AsMap[name] : default;

    private (string Name, Value Value) Use(GraphNode node)
    {
        if (node.Kind is NodeKind.Scalar or NodeKind.Script)
        {
            var (kind, value) = Leaves.Write(node, xml: true);
            return kind switch
            {
                "NULL" => ("null", value),
                "integer" => ("int", value),
                "boolean" => ("bool", value.IsBlank ? "0" : "1"),
                _ => (kind, value),
            };
        }

        if (_keys.TryAdd(node, Indexes.Key(_keys.Count + 1)))
            Define(node);
        return ("reference", ValueMap.Of(("@key", _keys[node])));
    }

    private void Define(GraphNode node)
    {
        // This style refers to lists and maps too, so one that was wrapped needs only its type.
        var content = node is { Kind: NodeKind.Object, Children: [(Markers.Items, var items)] } ? items : node;
        var isArray = content.Kind != NodeKind.Object;
        var element = new MapBuilder();
        if (node is { Kind: NodeKind.Object, Type: not GraphNode.BagType })
            element.Set("@type", node.Type);
        if (content.Kind == NodeKind.Map && Indexes.Are(content.Children.Select(child => child.Key)))
            element.Set("@map", "1");
        var parts = content.Children.ConvertAll<Value>(child =>
            ValueMap.Of((isArray ? "@key" : "@name", child.Key), Use(child.Node))
        );
        _definitions.Add(
            ValueMap.Of(
                ("@key", _keys[node]),
                (isArray ? "array" : "object", Repeated(element, isArray ? "item" : "property", parts))
            )
        );
    }

    // All nodes are made before any is filled, so that a long chain needs no recursion here.
    private GraphNode Read(ValueMap document)
    {
        List<(string Key, List<(string, GraphNode)> Into, IReadOnlyList<Value> Parts, string KeyName)> open = [];
        foreach (var definition in Children(document["references"], "reference"))
        {
            var key = Part(definition, "@key").ToText();
            var isArray = definition.Kind == ValueKind.Map && definition.AsMap.TryGet("array", out _);
            var element = Part(definition, isArray ? "array" : "object");
            var type = Part(element, "@type");
            var parts = Children(element, isArray ? "item" : "property");
            var isList = Part(element, "@map").IsNull && Indexes.Are(parts.Select(part => Part(part, "@key").ToText()));
            var node = new GraphNode(
                !isArray ? NodeKind.Object
                    : isList ? NodeKind.List
                    : NodeKind.Map,
                type.IsNull ? GraphNode.BagType : type.ToText()
            );
            open.Add((key, node.Children, parts, isArray ? "@key" : "@name"));
            if (element.IsNull || !_nodes.TryAdd(key, type.IsNull ? node : node.Wrap()))
                throw TypedDocument.Invalid(
                    _path,
                    $"The reference {Value.Text(key).Describe()} must be defined once, as an array or an object."
                );
        }

        foreach (var (key, into, parts, keyName) in open)
        {
            _path.Push($"references.{key}");
            into.AddRange(parts.Select(part => (Part(part, keyName).ToText(), Used(part))));
            _path.Pop();
        }

        return Used(document["data"]);
    }

    private GraphNode Used(in Value element)
    {
        if (
            element.Kind != ValueKind.Map
            || element.AsMap.Where(entry => !entry.Key.StartsWith('@')).ToList() is not [var (name, value)]
        )
            throw TypedDocument.Invalid(_path, "Each item and property must hold exactly one value.");
        return name != "reference"
            ? Leaves.Read(name, value, _path)
            : _nodes.GetValueOrDefault(Part(value, "@key").ToText())
                ?? throw TypedDocument.Invalid(
                    _path,
                    $"The reference {Part(value, "@key").Describe()} is not defined."
                );
    }
}
