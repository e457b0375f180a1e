namespace DataPipe.Core.Values;

// What lists and maps have in common.
internal readonly partial struct Value
{
    /// <summary>The items of a list, or the values of a map.</summary>
    public IReadOnlyList<Value> Members => Kind == ValueKind.List ? AsList : AsMap.Values.ToArray();

    /// <summary>True for a script block or class, and for a list or map with one at any depth.</summary>
    public bool HoldsHostObject =>
        IsContainer ? Members.Any(member => member.HoldsHostObject) : Kind == ValueKind.Opaque;

    /// <summary>The items of a list. Any other value is a list of one.</summary>
    public IReadOnlyList<Value> AsItems() => Kind == ValueKind.List ? AsList : [this];

    /// <summary>A list or map with each of its own members changed. Any other value stays as it is.</summary>
    public Value WithEach(Func<Value, Value> change) =>
        Kind switch
        {
            ValueKind.List => List(AsList.Select(change).ToArray()),
            ValueKind.Map => new ValueMap(AsMap.Shape, [.. AsMap.Select(entry => change(entry.Value))]),
            _ => this,
        };

    /// <summary>With NaN and the infinities as text. JSON has neither, and one must not keep a reject or a history from being written.</summary>
    [MethodImpl(Hot.Path)]
    public Value WithFiniteNumbers()
    {
        if (Kind != ValueKind.Map)
            return Kind == ValueKind.Number && !IsFinite ? ToText() : WithEach(item => item.WithFiniteNumbers());

        // Most records are flat, and need no copy.
        foreach (ref readonly var cell in AsMap.Values)
        {
            if (cell is { IsContainer: true } or { Kind: ValueKind.Number, IsFinite: false })
                return WithEach(member => member.WithFiniteNumbers());
        }

        return this;
    }
}
