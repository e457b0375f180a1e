using DataPipe.Core.Hosting;

namespace DataPipe.Core.Expressions;

/// <summary><c>+ - * / %</c> on exact numbers. Blank gives null.</summary>
internal sealed class ArithmeticNode(char symbol, Node left, Node right) : Node
{
    public override string? Field => left is ConstantNode ? right.Field : right is ConstantNode ? left.Field : null;

    [MethodImpl(Hot.Path)]
    public override Value Evaluate(Scope scope)
    {
        var a = left.Evaluate(scope);
        var b = right.Evaluate(scope);
        if (!left.TryNumber(a, scope, out var x) || !right.TryNumber(b, scope, out var y))
            return NotBothNumbers(a, b, scope);
        return Arithmetic.TryCompact(symbol, x, y, out var result) ? result : Exact(left.ToDecimal(x, scope), right.ToDecimal(y, scope));
    }

    private Value Exact(decimal x, decimal y)
    {
        if (y == 0 && symbol is '/' or '%')
            throw right.Fail("Cannot divide by zero.");
        try
        {
            return symbol switch { '+' => x + y, '-' => x - y, '*' => x * y, '/' => x / y, _ => x % y };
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
            return Value.List([.. ListMembers.ItemsOf(a).Concat(ListMembers.ItemsOf(b)).Select(item => size.Add(item))]);
        }

        var (leftIsDate, rightIsDate) = (Dates.TryRead(a, out var later), Dates.TryRead(b, out var earlier));
        if (symbol == '-' && (leftIsDate || rightIsDate))
        {
            if (a.IsBlank || b.IsBlank)
                return default;
            if (leftIsDate && rightIsDate)
                return Dates.Between(earlier, later);
        }

        var (culprit, value) = a.IsBlank || left.TryNumber(a, scope, out _) ? (right, b) : (left, a);

        // $first + ' ' + $last would otherwise be null without a word whenever $first is blank.
        var joins = symbol == '+' && culprit is ConstantNode && value.IsText;
        if (!joins && (value.IsBlank || (culprit == right && right.TryNumber(b, scope, out _))))
            return default;
        throw leftIsDate || rightIsDate ? culprit.Expected("a number", value, scope, " To move a date, use AddDays( ).")
            : symbol == '+' && value.IsText && !value.Span.ContainsAnyInRange('0', '9') ? culprit.Expected("a number", value, scope, " '+' never joins text; write (\"$a $b\").")
            : culprit.NotANumber(value, scope);
    }
}

internal static class Arithmetic
{
    private const int MaxScale = 28;

    private static ReadOnlySpan<long> PowersOfTen =>
    [
        1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000, 1_000_000_000, 10_000_000_000, 100_000_000_000,
        1_000_000_000_000, 10_000_000_000_000, 100_000_000_000_000, 1_000_000_000_000_000, 10_000_000_000_000_000, 100_000_000_000_000_000,
    ];

    public static DataPipeException Overflow(Node owner) => owner.Fail("The result has more than 28 digits.");

    /// <summary>Adds, subtracts or multiplies in 64 bits, with the digits and scale that <see cref="decimal"/> would give. False if it does not fit.</summary>
    [MethodImpl(Hot.Path)]
    public static bool TryCompact(char symbol, in Value left, in Value right, out Value result)
    {
        result = default;
        if (!left.TryGetCompact(out var a, out var scaleA) || !right.TryGetCompact(out var b, out var scaleB))
            return false;
        if (symbol == '*')
        {
            if (scaleA + scaleB > MaxScale || !TryMultiply(a, b, out var product))
                return false;
            result = Value.Number(product, scaleA + scaleB);
            return true;
        }

        var scale = Math.Max(scaleA, scaleB);
        if (symbol is not ('+' or '-') || !TryRescale(ref a, scale - scaleA) || !TryRescale(ref b, scale - scaleB))
            return false;
        result = Value.Number(symbol == '+' ? a + b : a - b, scale);
        return true;
    }

    /// <summary>Rounds halves away from zero. Never adds places.</summary>
    public static Value Round(in Value number, int places, Node owner, Scope scope)
    {
        if (!number.TryGetCompact(out var digits, out var scale) || scale - places >= PowersOfTen.Length)
            return decimal.Round(owner.ToDecimal(number, scope), places, MidpointRounding.AwayFromZero);
        if (scale <= places)
            return number;
        var unit = PowersOfTen[scale - places];
        var (kept, rest) = Math.DivRem(digits, unit);
        return Value.Number(Math.Abs(rest) * 2 >= unit ? kept + Math.Sign(digits) : kept, places);
    }

    // Half the range, so that a sum of two cannot overflow.
    private static bool TryRescale(ref long digits, int places) =>
        (places == 0 || (places < PowersOfTen.Length && TryMultiply(digits, PowersOfTen[places], out digits))) && digits is > long.MinValue / 2 and < long.MaxValue / 2;

    [MethodImpl(Hot.Inline)]
    private static bool TryMultiply(long a, long b, out long product) => Math.BigMul(a, b, out product) == product >> 63 && product != long.MinValue;
}
