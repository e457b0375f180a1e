using System.Buffers;
using DataPipe.Core.Hosting;

namespace DataPipe.Core.Expressions;

internal sealed class ListNode(Node[] items) : Node
{
    public override Value Evaluate(Scope scope)
    {
        var size = new ResultSize(this);
        var values = new Value[items.Length];
        for (var at = 0; at < values.Length; at++)
            values[at] = size.Add(items[at].Evaluate(scope));
        return Value.List(values);
    }
}

/// <summary><c>@( )</c>: a list as it is, blank as an empty list and anything else as a list of one.</summary>
internal sealed class AsListNode(Node inner) : Node
{
    public override string? Field => inner.Field;

    public override Value Evaluate(Scope scope)
    {
        var value = inner.Evaluate(scope);
        return value.Kind == ValueKind.List ? value : Value.List(ListMembers.ItemsOf(new ResultSize(this).Add(value)));
    }
}

internal sealed class MapNode(Shape shape, Node[] entries) : Node
{
    public override Value Evaluate(Scope scope)
    {
        var size = new ResultSize(this);
        var values = new Value[entries.Length];
        for (var at = 0; at < values.Length; at++)
            values[at] = size.Add(entries[at].Evaluate(scope));
        return new ValueMap(shape, values);
    }
}

internal sealed class RangeNode(Node first, Node last) : Node
{
    public override Value Evaluate(Scope scope)
    {
        var from = first.Evaluate(scope);
        var to = last.Evaluate(scope);
        if (from.IsBlank || to.IsBlank)
            return default;
        long start = first.ToInteger(from, scope),
            end = last.ToInteger(to, scope);
        var values = new Value[ResultSize.CheckCount(Math.Abs(end - start) + 1, this)];
        for (var at = 0; at < values.Length; at++)
            values[at] = start + (end < start ? -at : at);
        return Value.List(values);
    }
}

/// <summary>A double-quoted string. Null adds nothing, and a list adds its items with spaces between.</summary>
internal sealed class InterpolationNode(Node[] parts) : Node
{
    public override Value Evaluate(Scope scope)
    {
        // The parts write to the arena too, so all must be done before room is reserved for the whole.
        var texts = ArrayPool<Value>.Shared.Rent(parts.Length);
        long length = 0;
        for (var at = 0; at < parts.Length; at++)
        {
            var value = parts[at].Evaluate(scope);
            texts[at] = value.Kind switch
            {
                ValueKind.List => ListMembers.Join(value.AsList, " ", parts[at], scope),
                ValueKind.Map => throw parts[at]
                    .Expected("text", value, scope, " To put a member in a string, write \"$($a.b)\"."),
                _ => parts[at].ToText(value, scope),
            };
            ResultSize.CheckText(length += texts[at].Span.Length, this);
        }

        var room = scope.Text.Reserve((int)length);
        foreach (ref readonly var text in texts.AsSpan(0, parts.Length))
        {
            text.Span.CopyTo(room);
            room = room[text.Span.Length..];
        }

        ArrayPool<Value>.Shared.Return(texts, clearArray: true);
        return scope.Text.Commit((int)length);
    }
}
