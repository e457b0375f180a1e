using DataPipe.Core.Objects.Writing;

namespace DataPipe.Core.Objects.Typed;

/// <summary>Takes out of a graph all that only .NET could read: its type names, and the marks that DataPipe added.</summary>
/// <param name="keepsBytes">True for the one style whose PHP library has a form for bytes. In the others they become Base64.</param>
internal sealed class PortableGraph(bool keepsBytes)
{
    private const int PhpDateLength = 26;

    private readonly Dictionary<GraphNode, GraphNode> _done = [];
    private readonly HashSet<GraphNode> _copiedCollections = [];
    private readonly ObjectPath _path = new();

    // The wrappers on the way down since the last object. An object ends a cycle, because PHP can refer to it.
    private HashSet<GraphNode> _openWrappers = [];
    private long _repeatedItems;

    public GraphNode Simplify(GraphNode node)
    {
        if (_done.TryGetValue(node, out var known))
            return known;
        return node.Kind switch
        {
            NodeKind.Script => throw Unsupported("a script block"),
            NodeKind.Scalar when node.Value.Kind == ValueKind.Binary && !keepsBytes => GraphNode.Of(
                node.Value.ToText()
            ),
            NodeKind.Scalar => node,
            NodeKind.Object => SimplifyObject(node),
            _ => Copy(node, original: node),
        };
    }

    private static bool IsOfFramework(GraphNode node) =>
        node.Type!.StartsWith("System.", StringComparison.Ordinal)
        || node.Type.StartsWith("Microsoft.", StringComparison.Ordinal);

    private static bool IsContent(string key) => key is Markers.Data or Markers.Items or Markers.Pairs;

    private GraphNode SimplifyObject(GraphNode node)
    {
        if (node.Children.Exists(child => IsContent(child.Key)))
            return Unwrap(node);
        if (node.IsEnum && IsOfFramework(node))
            return node["name"]!;

        var copy = new GraphNode(NodeKind.Object, IsOfFramework(node) ? GraphNode.BagType : node.Type);
        _done[node] = copy;
        if (node.Type is "DateTime" or "DateTimeImmutable" && node["date"]?.Value is { IsText: true } date)
        {
            copy.With("date", GraphNode.Of(date.AsString[..Math.Min(date.Span.Length, PhpDateLength)]));
            copy.Children.AddRange(node.Children.Where(child => child.Key is not ("date" or "kind")));
            return copy;
        }

        var outer = _openWrappers;
        _openWrappers = [];
        AddChildren(node, copy);
        _openWrappers = outer;
        return copy;
    }

    // A wrapper is an object that is only there to give a type to a scalar, list or map.
    private GraphNode Unwrap(GraphNode wrapper)
    {
        if (wrapper.Children.Exists(child => !IsContent(child.Key) && child.Key != Markers.Comparer))
            throw Unsupported("a list or map with members of its own");
        if (!_openWrappers.Add(wrapper))
            throw Unsupported("a value that holds itself");
        var content = wrapper[Markers.Pairs] is { } pairs
            ? Copy(ToMap(pairs), original: pairs)
            : Simplify(wrapper[Markers.Data] ?? wrapper[Markers.Items]!);
        _openWrappers.Remove(wrapper);
        return content;
    }

    private GraphNode ToMap(GraphNode pairs)
    {
        var map = new GraphNode(NodeKind.Map);
        foreach (var (_, pair) in pairs.Children)
        {
            var key = Simplify(pair["0"]!);
            if (key.Kind != NodeKind.Scalar)
                throw Unsupported("a key that is an object");
            map.With(Markers.Escape(key.Value.ToText()), pair["1"]!);
        }

        return map;
    }

    // PHP's arrays are values, so nothing can refer to one.
    private GraphNode Copy(GraphNode node, GraphNode original)
    {
        if (!_copiedCollections.Add(original) && (_repeatedItems += node.Children.Count) > ValueMapper.MaxRepeats)
            throw _path.Error(
                "LimitExceeded",
                $"Shared lists and maps would be written out again with more than {ValueMapper.MaxRepeats} items, which is the limit."
            );
        var copy = new GraphNode(node.Kind);
        AddChildren(node, copy);
        return copy;
    }

    private void AddChildren(GraphNode from, GraphNode to)
    {
        if (_path.Count > Limits.MaxDepth)
            throw _path.TooDeep(Limits.MaxDepth);
        foreach (var (key, child) in from.Children)
        {
            _path.Push(key);
            to.With(key, Simplify(child));
            _path.Pop();
        }
    }

    private DataPipeException Unsupported(string what) =>
        _path.Error("UnsupportedValue", $"PHP cannot read {what}, so -Portable does not write it.");
}
