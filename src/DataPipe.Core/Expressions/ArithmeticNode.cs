using DataPipe.Core.Hosting;

namespace DataPipe.Core.Expressions;

/// <summary><c>+ - * / %</c> on exact numbers. Blank gives null.</summary>
internal sealed class ArithmeticNode(char symbol, Node left, Node right) : Node
{
    public override string? Field =>
        left is ConstantNode ? right.Field
        : right is ConstantNode ? left.Field
        : null;

    [MethodImpl(Hot.Path)]
    public override Value Evaluate(Scope scope)
    {
        var a = left.Evaluate(scope);
        var b = right.Evaluate(scope);
        if (!left.TryNumber(a, scope, out var x) || !right.TryNumber(b, scope, out var y))
            return NotBothNumbers(a, b, scope);
        return Arithmetic.TryCompact(symbol, x, y, out var result)
            ? result
            : Exact(left.ToDecimal(x, scope), right.ToDecimal(y, scope));
    }

    private Value Exact(decimal x, decimal y)
    {
        if (y == 0 && symbol is '/' or '%')
            throw right.Fail("Cannot divide by zero.");
        try
        {
            return symbol switch
            {
                '+' => x + y,
                '-' => x - y,
                '*' => x * y,
                '/' => x / y,
                _ => x % y,
            };
        }
        catch (OverflowException)
        {
            throw Arithmetic.Overflow(this);
        }
    }

    private Value NotBothNumbers(in Value a, in Value b, Scope scope)
    {
        if (symbol == '+' && (a.Kind == ValueKind.List || (a.IsBlank && b.Kind == ValueKind.List)))
        {
            var size = new ResultSize(this);
            return Value.List([
                .. ListMembers.ItemsOf(a).Concat(ListMembers.ItemsOf(b)).Select(item => size.Add(item)),
            ]);
        }

        var leftIsDate = IsoDates.TryRead(a, out var later);
        var rightIsDate = IsoDates.TryRead(b, out var earlier);
        if (symbol == '-' && (leftIsDate || rightIsDate))
        {
            if (a.IsBlank || b.IsBlank)
                return default;
            if (leftIsDate && rightIsDate)
                return DateValues.Between(earlier, later);
        }

        var (culprit, value) = a.IsBlank || left.TryNumber(a, scope, out _) ? (right, b) : (left, a);

        // $first + ' ' + $last would otherwise be null without a word whenever $first is blank.
        var joins = symbol == '+' && culprit is ConstantNode && value.IsText;
        if (!joins && (value.IsBlank || (culprit == right && right.TryNumber(b, scope, out _))))
            return default;
        throw leftIsDate || rightIsDate ? culprit.Expected("a number", value, scope, " To move a date, use AddDays( ).")
        : symbol == '+' && value.IsText && !value.Span.ContainsAnyInRange('0', '9')
            ? culprit.Expected("a number", value, scope, " '+' never joins text; write (\"$a $b\").")
        : culprit.NotANumber(value, scope);
    }
}
