using DataPipe.Core.Hosting;

namespace DataPipe.Core.Expressions;

/// <summary>Equality and order between the values of two nodes. Since cells are text, text is read as whatever it is compared with.</summary>
internal readonly struct LooseComparer(Node left, Node right, StringComparison casing)
{
    [MethodImpl(Hot.Path)]
    public bool Equal(in Value a, in Value b, Scope scope)
    {
        if (a.Kind == b.Kind)
        {
            return a.Kind switch
            {
                ValueKind.Text => a.Span.Equals(b.Span, casing),
                ValueKind.DateTime => a.AsInstant == b.AsInstant,
                ValueKind.List or ValueKind.Map => EqualContent(a, b, scope),
                _ => a == b,
            };
        }

        if (!a.IsText && !b.IsText)
            return false;
        var (node, text, other) = a.IsText ? (left, a, b) : (right, b, a);
        return other.Kind switch
        {
            ValueKind.Number => node.TryNumber(text, scope, out var number) && number == other,
            ValueKind.Boolean => bool.TryParse(text.Span, out var flag) && flag == other.AsBoolean,
            ValueKind.DateTime => IsoDates.TryRead(text, out var date) && date.AsInstant == other.AsInstant,
            _ => false,
        };
    }

    /// <summary>Orders two values that are not blank: as numbers, else as dates, else as text.</summary>
    [MethodImpl(Hot.Path)]
    public int Order(in Value a, in Value b, Scope scope)
    {
        if (left.TryNumber(a, scope, out var x) && right.TryNumber(b, scope, out var y))
            return Numbers.Compare(x, y);
        if (a.Kind == ValueKind.DateTime || b.Kind == ValueKind.DateTime)
            return left.ToDate(a, scope).AsInstant.CompareTo(right.ToDate(b, scope).AsInstant);
        if (a.Kind == ValueKind.Number || b.Kind == ValueKind.Number)
            return Numbers.Compare(left.ToNumber(a, scope), right.ToNumber(b, scope));

        var leftIsDate = IsoDates.TryRead(a, out x);
        var rightIsDate = IsoDates.TryRead(b, out y);
        if (leftIsDate && rightIsDate)
            return x.AsInstant.CompareTo(y.AsInstant);

        // '31/01/2024' -lt '2024-06-01' has an answer as text, and it is not the one meant.
        if (leftIsDate || rightIsDate)
            return left.ToDate(a, scope).AsInstant.CompareTo(right.ToDate(b, scope).AsInstant);
        return left.ToText(a, scope).Span.CompareTo(right.ToText(b, scope).Span, casing);
    }

    public int IndexIn(IReadOnlyList<Value> items, in Value wanted, Scope scope)
    {
        for (var at = 0; at < items.Count; at++)
        {
            if (Equal(items[at], wanted, scope))
                return at;
        }

        return -1;
    }

    private bool EqualContent(Value a, Value b, Scope scope)
    {
        var self = this;
        return a.Kind == ValueKind.List
            ? a.AsList.Count == b.AsList.Count
                && a.AsList.Zip(b.AsList).All(pair => self.Equal(pair.First, pair.Second, scope))
            : a.AsMap.Count == b.AsMap.Count
                && a.AsMap.All(entry =>
                    b.AsMap.TryFind(entry.Key, out var value) && self.Equal(entry.Value, value, scope)
                );
    }
}

internal sealed class EqualNode(Node left, Node right, StringComparison casing) : Node
{
    private readonly LooseComparer _comparer = new(left, right, casing);

    [MethodImpl(Hot.Path)]
    public override Value Evaluate(Scope scope)
    {
        var a = left.Evaluate(scope);
        var b = right.Evaluate(scope);

        // PowerShell would filter the list here. False would hide that from someone who counts on it.
        if ((a.Kind == ValueKind.List) != (b.Kind == ValueKind.List) && !a.IsBlank && !b.IsBlank)
            throw (a.Kind == ValueKind.List ? left : right).Fail(
                "A list cannot be compared with one value. Use -contains, -in or Where{ }."
            );
        return _comparer.Equal(a, b, scope);
    }
}

/// <summary><c>-gt</c>, <c>-ge</c>, <c>-lt</c> and <c>-le</c>: true when the order has the sign wanted. Always false against blank.</summary>
internal sealed class OrderNode(Node left, Node right, StringComparison casing, int sign, bool orEqual) : Node
{
    private readonly LooseComparer _comparer = new(left, right, casing);

    [MethodImpl(Hot.Path)]
    public override Value Evaluate(Scope scope)
    {
        var a = left.Evaluate(scope);
        var b = right.Evaluate(scope);
        if (a.IsBlank || b.IsBlank)
            return false;
        var order = Math.Sign(_comparer.Order(a, b, scope));
        return order == sign || (orEqual && order == 0);
    }
}

internal sealed class ContainsNode(Node list, Node item, StringComparison casing) : Node
{
    private readonly LooseComparer _comparer = new(list, item, casing);

    [MethodImpl(Hot.Path)]
    public override Value Evaluate(Scope scope)
    {
        var items = list.Evaluate(scope);
        var wanted = item.Evaluate(scope);
        return items.Kind == ValueKind.List
            ? _comparer.IndexIn(items.AsList, wanted, scope) >= 0
            : !items.IsNull && _comparer.Equal(items, wanted, scope);
    }
}
