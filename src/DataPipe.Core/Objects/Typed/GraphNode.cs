namespace DataPipe.Core.Objects.Typed;

internal enum NodeKind
{
    Scalar,
    Script,
    List,
    Map,
    Object,
}

/// <summary>
/// A typed document apart from its style: a graph in which what is shared is one node. Keys are escaped, so
/// that a key in <see cref="Markers"/> is never a user's.
/// </summary>
internal sealed class GraphNode(NodeKind kind, string? type = null)
{
    public const string BagType = "stdClass";

    public NodeKind Kind { get; private set; } = kind;

    /// <summary>The name of an object's type; for a list or map, the name it gets if it is ever wrapped.</summary>
    public string? Type => type;

    /// <summary>A scalar, or the text of a script.</summary>
    public Value Value { get; init; }

    /// <summary>True for an object that was made of an enum, and holds its name and value.</summary>
    public bool IsEnum { get; init; }

    /// <summary>Members, entries, or items under their indexes.</summary>
    public List<(string Key, GraphNode Node)> Children
    {
        get => field ??= [];
        private set;
    }

    public GraphNode? this[string key] => Children.Find(child => child.Key == key).Node;

    public static GraphNode Of(Value scalar) => new(NodeKind.Scalar) { Value = scalar };

    public GraphNode With(string key, GraphNode child)
    {
        Children.Add((key, child));
        return this;
    }

    /// <summary>Makes a list or map an object that holds it, since only objects have a type and can be referred to.</summary>
    public GraphNode Wrap()
    {
        if (Kind is NodeKind.List or NodeKind.Map)
            (Children, Kind) = ([(Markers.Items, new GraphNode(Kind) { Children = Children })], NodeKind.Object);
        return this;
    }
}
