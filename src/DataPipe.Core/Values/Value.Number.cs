using System.Diagnostics;
using System.Globalization;
using System.Numerics;

namespace DataPipe.Core.Values;

// A number is exact and keeps its spelling. Most are compact: digits in a long, and a count of decimal
// places (1.10 is 110 and 2). The rest (1e3, -0, thirty digits, NaN) are spelled: a string in JSON's grammar.
internal readonly partial struct Value
{
    private const byte Spelled = 1;

    /// <summary>The most characters that <see cref="TryFormat"/> writes for a compact number or a date-time.</summary>
    public const int MaxScalarLength = 40;

    /// <summary>False for NaN and the infinities, which only some formats can hold.</summary>
    public bool IsFinite => Kind == ValueKind.Number && (Form != Spelled || char.IsAsciiDigit(((string)_ref!)[^1]));

    /// <summary>True for a number spelled with neither a point nor an exponent.</summary>
    public bool IsInteger =>
        Kind == ValueKind.Number
        && (Form == Spelled ? IsFinite && ((string)_ref!).AsSpan().IndexOfAny(".eE") < 0 : Extent == 0);

    public static implicit operator Value(long number) => new(ValueKind.Number, null, number);

    public static implicit operator Value(decimal number) => Number(number);

    /// <summary>The number <paramref name="digits"/> / 10^<paramref name="scale"/>, with a scale from 0 to 28.</summary>
    public static Value Number(long digits, int scale) => new(ValueKind.Number, null, digits, scale);

    public static Value Number(long number) => number;

    public static Value Number(decimal number)
    {
        Span<int> bits = stackalloc int[4];
        decimal.GetBits(number, bits);
        if (bits[2] != 0 || bits[1] < 0)
            return Spell(number.ToString(CultureInfo.InvariantCulture));
        var digits = ((long)bits[1] << 32) | (uint)bits[0];
        return Number(bits[3] < 0 ? -digits : digits, (bits[3] >> 16) & 0xFF);
    }

    public static Value Number(double number) => Shortest(number.ToString("R", CultureInfo.InvariantCulture));

    public static Value Number(float number) => Shortest(number.ToString("R", CultureInfo.InvariantCulture));

    public static Value Number(BigInteger number) => Shortest(number.ToString(CultureInfo.InvariantCulture));

    /// <summary>Reads a number in JSON's grammar, keeping its spelling. For text as people write it, see <see cref="Numbers.TryParse"/>.</summary>
    [MethodImpl(Hot.Path)]
    public static bool TryParseNumber(ReadOnlySpan<char> text, out Value number)
    {
        number = default;
        var negative = text.Length > 0 && text[0] == '-';
        var start = negative ? 1 : 0;
        var at = start;
        long digits = 0;
        for (; at < text.Length && char.IsAsciiDigit(text[at]); at++)
            digits = unchecked((digits * 10) + (text[at] - '0'));
        var whole = at - start;
        if (whole == 0 || (whole > 1 && text[start] == '0'))
            return false;

        var scale = 0;
        if (at < text.Length && text[at] == '.')
        {
            for (at++; at < text.Length && char.IsAsciiDigit(text[at]); at++, scale++)
                digits = unchecked((digits * 10) + (text[at] - '0'));
            if (scale == 0)
                return false;
        }

        if (at < text.Length && !IsExponent(text[at..]))
            return false;
        var compact = at == text.Length && whole + scale <= 18 && !(negative && digits == 0);
        number = compact ? Number(negative ? -digits : digits, scale) : Spell(new string(text));
        return true;
    }

    /// <summary>The digits with so many of them behind the point, at any length.</summary>
    public static Value LongNumber(BigInteger digits, int scale)
    {
        var text = BigInteger.Abs(digits).ToString(CultureInfo.InvariantCulture).PadLeft(scale + 1, '0');
        var sign = digits.Sign < 0 ? "-" : "";
        return ParseNumber(sign + (scale == 0 ? text : text.Insert(text.Length - scale, ".")));
    }

    /// <summary>For text that the program itself has spelled as a number.</summary>
    public static Value ParseNumber(ReadOnlySpan<char> text) =>
        TryParseNumber(text, out var number) ? number : throw new UnreachableException();

    /// <summary>The parts of a compact number; false for a spelled one or another kind.</summary>
    [MethodImpl(Hot.Inline)]
    public bool TryGetCompact(out long digits, out int scale)
    {
        digits = _bits;
        scale = Extent;
        return Kind == ValueKind.Number && Form != Spelled;
    }

    /// <summary>The number as a decimal; false if it is no number or a decimal cannot hold it exactly.</summary>
    public bool TryGetDecimal(out decimal number)
    {
        if (TryGetCompact(out var digits, out var scale))
        {
            var size = digits < 0 ? unchecked((ulong)-digits) : (ulong)digits;
            number = new decimal((int)size, (int)(size >> 32), 0, digits < 0, (byte)scale);
            return true;
        }

        number = 0;
        return IsFinite
            && decimal.TryParse((string)_ref!, NumberStyles.Float, CultureInfo.InvariantCulture, out number)
            && Numbers.Compare(Number(number), this) == 0;
    }

    /// <summary>The number as a long; false unless it is whole (4.0 is) and in range.</summary>
    public bool TryGetInt64(out long number)
    {
        if (TryGetCompact(out number, out var scale) && scale == 0)
            return true;
        var fits =
            TryGetDecimal(out var exact) && decimal.IsInteger(exact) && exact is >= long.MinValue and <= long.MaxValue;
        number = fits ? (long)exact : 0;
        return fits;
    }

    /// <summary>For stored data, where a count that an earlier version left out is 0.</summary>
    public long Int64OrZero() => TryGetInt64(out var number) ? number : 0;

    /// <inheritdoc cref="Int64OrZero"/>
    public decimal DecimalOrZero() => TryGetDecimal(out var number) ? number : 0;

    /// <summary>The nearest double to a number.</summary>
    public double ToDouble() =>
        Kind == ValueKind.Number ? double.Parse(ToText(), CultureInfo.InvariantCulture) : throw NotA(ValueKind.Number);

    private static Value Spell(string spelling) => new(ValueKind.Number, spelling, form: Spelled);

    private static Value Shortest(string spelling) =>
        TryParseNumber(spelling, out var number) ? number : Spell(spelling);

    private static bool IsExponent(ReadOnlySpan<char> text)
    {
        if (text[0] is not ('e' or 'E'))
            return false;
        text = text[(text.Length > 1 && text[1] is '+' or '-' ? 2 : 1)..];
        return !text.IsEmpty && !text.ContainsAnyExceptInRange('0', '9');
    }

    /// <summary>Writes a compact number in ASCII, given <see cref="MaxScalarLength"/> of room. Returns its length.</summary>
    [MethodImpl(Hot.Path)]
    public static int FormatCompact(long digits, int scale, Span<byte> into)
    {
        var size = digits < 0 ? unchecked((ulong)-digits) : (ulong)digits;
        var count = 1;
        for (var bound = 10UL; count < 19 && size >= bound; bound *= 10)
            count++;
        count = Math.Max(count, scale + 1);
        var length = count + (scale > 0 ? 1 : 0) + (digits < 0 ? 1 : 0);
        var at = length;
        for (var i = 0; i < count; i++)
        {
            if (i == scale && i > 0)
                into[--at] = (byte)'.';
            var rest = size / 10;
            into[--at] = (byte)('0' + size - (rest * 10));
            size = rest;
        }

        if (digits < 0)
            into[0] = (byte)'-';
        return length;
    }
}
