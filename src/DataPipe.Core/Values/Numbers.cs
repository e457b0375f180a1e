using System.Globalization;

namespace DataPipe.Core.Values;

/// <summary>Reading and ordering of exact numbers of any size.</summary>
internal static class Numbers
{
    /// <summary>A number as it is, or text that <see cref="TryParse"/> reads. NaN and the infinities are not numbers here.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool TryRead(in Value value, out Value number)
    {
        if (value.IsText)
            return TryParse(value.Span, out number);
        number = value;
        return value.IsFinite;
    }

    /// <summary>Reads numeric text in the invariant culture, without group separators: <c>-1.5</c>, <c> +7 </c>, <c>007</c>, <c>.5</c>, <c>1e3</c>.</summary>
    [MethodImpl(Hot.Path)]
    public static bool TryParse(ReadOnlySpan<char> text, out Value number)
    {
        if (Value.TryParseNumber(text, out number))
            return true;

        text = text.Trim();
        var negative = text.Length > 0 && text[0] == '-';
        if (negative || (text.Length > 0 && text[0] == '+'))
            text = text[1..];
        var whole = Digits(ref text);
        var fraction = ReadOnlySpan<char>.Empty;
        if (text.Length > 0 && text[0] == '.')
        {
            text = text[1..];
            fraction = Digits(ref text);
        }

        if ((whole.IsEmpty && fraction.IsEmpty) || (text.Length > 0 && text[0] is not ('e' or 'E')))
            return false;
        whole = whole.TrimStart('0');

        // Ids such as 000123 are common, and need no new text.
        if (!negative && !whole.IsEmpty && fraction.IsEmpty && text.IsEmpty)
            return Value.TryParseNumber(whole, out number);
        return Value.TryParseNumber(
            $"{(negative ? "-" : "")}{(whole.IsEmpty ? "0" : whole)}{(fraction.IsEmpty ? "" : ".")}{fraction}{text}",
            out number
        );
    }

    /// <summary>Orders two numbers by value, exactly. NaN sorts first and equals itself.</summary>
    public static int Compare(in Value left, in Value right)
    {
        if (left.TryGetCompact(out var a, out var scaleA) && right.TryGetCompact(out var b, out var scaleB))
        {
            if (scaleA == scaleB)
                return a.CompareTo(b);
            return left.TryGetDecimal(out var x) & right.TryGetDecimal(out var y) ? x.CompareTo(y) : 0;
        }

        if (!left.IsFinite || !right.IsFinite)
            return (left.IsFinite ? 0 : left.ToDouble()).CompareTo(right.IsFinite ? 0 : right.ToDouble());

        var l = Canonical(left);
        var r = Canonical(right);
        if (l.Sign != r.Sign)
            return l.Sign.CompareTo(r.Sign);
        return l.Sign
            * (
                l.Exponent != r.Exponent
                    ? l.Exponent.CompareTo(r.Exponent)
                    : Math.Sign(string.CompareOrdinal(l.Digits, r.Digits))
            );
    }

    /// <summary>A number as sign * 0.Digits * 10^Exponent, with no zero at either end of the digits.</summary>
    public static (int Sign, string Digits, long Exponent) Canonical(in Value number)
    {
        var text = number.ToText().AsSpan();
        if (!number.IsFinite)
            return (0, new string(text), 0);
        var sign = text[0] == '-' ? -1 : 1;
        text = text.TrimStart('-');
        long exponent = 0;
        if (text.IndexOfAny('e', 'E') is >= 0 and var e)
        {
            // An exponent past 10^15 has no exact use; it only has to sort far out.
            exponent = (long)Math.Clamp(double.Parse(text[(e + 1)..], CultureInfo.InvariantCulture), -1e15, 1e15);
            text = text[..e];
        }

        var point = text.IndexOf('.');
        var all = point < 0 ? new string(text) : string.Concat(text[..point], text[(point + 1)..]);
        var digits = all.TrimStart('0');
        exponent += (point < 0 ? all.Length : point) - (all.Length - digits.Length);
        return digits.Length == 0 ? (0, "", 0) : (sign, digits.TrimEnd('0'), exponent);
    }

    private static ReadOnlySpan<char> Digits(scoped ref ReadOnlySpan<char> text)
    {
        var end = text.IndexOfAnyExceptInRange('0', '9');
        var digits = end < 0 ? text : text[..end];
        text = text[digits.Length..];
        return digits;
    }
}
