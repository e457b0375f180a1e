using DataPipe.Core.Hosting;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Expressions;

/// <summary>A name after a dot: a map's key, a built-in property, or that member of each item of a list.</summary>
internal sealed class Property(string name)
{
    private readonly FieldPath _key = new(name);
    private Member? _builtIn;

    [MethodImpl(Hot.Inline)]
    public Value Read(in Value target, Node owner, Scope scope) =>
        target.Kind == ValueKind.Map && _key.SlotIn(target.AsMap.Shape) is >= 0 and var slot
            ? target.AsMap.Values[slot]
            : ReadBuiltIn(target, owner, scope);

    private Value ReadBuiltIn(in Value target, Node owner, Scope scope)
    {
        var member = _builtIn ??= Members.FindProperty(name);

        // Where a key could have stood, $order.count is a missing key, and only the exact spelling Count is the built-in.
        if (target.Kind == ValueKind.Map || target.IsNull)
            return member is { Receiver: Receiver.Any } && member.Name == name
                ? member.Invoke(new Invocation(scope, owner, target, []))
                : default;
        if (target.Kind == ValueKind.List && member?.Name is not ("Count" or "Length"))
            return ReadEach(target.AsList, owner, scope);
        if (member is not null)
            return member.Invoke(new Invocation(scope, owner, target, []));
        if (target.IsBlank)
            return default;

        var advice =
            Members.FindMethod(name) is { } method ? $" Did you mean '{method.Name}()'?"
            : Spelling.Nearest(name, Members.Names(properties: true)) is { } nearest ? $" Did you mean '{nearest}'?"
            : "";
        throw owner.Fail($"{owner.Show(target, scope)} is {target.KindName}, which has no member '{name}'.{advice}");
    }

    private Value ReadEach(IReadOnlyList<Value> items, Node owner, Scope scope)
    {
        var results = new List<Value>(items.Count);
        foreach (var item in items)
        {
            var value = Read(item, owner, scope);
            if (value.Kind == ValueKind.List)
                results.AddRange(value.AsList);
            else
                results.Add(value);
        }

        return Value.List(results);
    }
}

internal sealed class PropertyNode(Node target, string name) : Node
{
    private readonly Property _property = new(name);

    public override string? Field => target.Field is { } parent ? $"{parent}.{name}" : null;

    public override Value Evaluate(Scope scope) => _property.Read(target.Evaluate(scope), target, scope);
}

internal sealed class MethodNode(Node target, Member method, Node[] arguments) : Node
{
    public override string? Field => target.Field;

    public override Value Evaluate(Scope scope) =>
        method.Invoke(new Invocation(scope, target, target.Evaluate(scope), arguments));
}

/// <summary><c>$a[0]</c>, <c>$a[-1]</c>, <c>$a['key']</c> or <c>$a[0..2]</c>. What is not there is null.</summary>
internal sealed class IndexNode(Node target, Node index) : Node
{
    public override string? Field => target.Field;

    public override Value Evaluate(Scope scope)
    {
        var container = target.Evaluate(scope);
        var key = index.Evaluate(scope);
        if (key.Kind != ValueKind.List)
            return At(container, key, scope) ?? default;

        var size = new ResultSize(this);
        var picked = new List<Value>();
        foreach (var each in key.AsList)
        {
            if (At(container, each, scope) is { } item)
                picked.Add(size.Add(item));
        }

        return Value.List(picked);
    }

    private Value? At(in Value container, in Value key, Scope scope)
    {
        if (container.IsNull || key.IsBlank)
            return null;
        if (container.Kind == ValueKind.Map)
        {
            if (container.AsMap.TryFind(index.ToText(key, scope).AsString, out var value))
                return value;

            // One map stands for a list of one, as when XML has a single element where there may be several.
            return
                key.Kind == ValueKind.Number
                && key.TryGetInt64(out var only)
                && only is 0 or -1
                && target is not ConstantNode
                ? container
                : (Value?)null;
        }

        var position = index.ToInteger(key, scope);
        var items = container.Kind == ValueKind.List ? container.AsList : null;
        var text = items is null ? target.ToText(container, scope) : default;
        var count = items?.Count ?? text.Span.Length;
        if (position < 0)
            position += count;
        if (position < 0 || position >= count)
            return null;
        return items is null ? TextMembers.Cut(text, position, 1) : items[position];
    }
}
