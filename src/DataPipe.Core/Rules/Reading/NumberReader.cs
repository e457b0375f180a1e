using System.Globalization;
using System.Text;

namespace DataPipe.Core.Rules.Reading;

/// <summary>Reads numbers as people type them, where only one reading is possible. A culture settles the rest.</summary>
/// <param name="whole">The caller wants a whole number, so <c>1.000</c> is more likely a thousand than one.</param>
internal sealed class NumberReader(CultureInfo? culture, bool whole = false)
{
    private const string NotANumber = "is not a number";
    private const int LongestTyped = 2 * Decimals.MaxDigits;

    // Persian and Arabic cultures have separators of their own, which Simplify turns into these.
    private readonly char _point =
        culture is null ? '\0'
        : culture.NumberFormat.NumberDecimalSeparator == "," ? ','
        : '.';

    public static NumberReader Default { get; } = new(null);

    /// <summary>Makes the value a number, or returns why it is none.</summary>
    [MethodImpl(Hot.Path)]
    public string? Read(ref Value value, bool decimalComma)
    {
        if (!value.IsText)
            return value.IsFinite ? null
                : value.Kind == ValueKind.Number ? "is not a finite number"
                : $"is {value.KindName}, not a number";

        // Only before three digits can the mark be one of thousands.
        if (
            TryPlain(Unicode.Trim(value.Span), out var digits, out var scale, out var mark)
            && (
                scale == 0
                || (
                    _point != '\0'
                        ? mark == _point
                        : scale != 3 || (mark == ',' ? decimalComma : !whole && !decimalComma)
                )
            )
        )
        {
            value = Value.Number(digits, scale);
            return null;
        }

        return ReadTyped(ref value, decimalComma);
    }

    // Up to 18 digits with an optional minus and decimal mark, which is nearly every cell.
    [MethodImpl(Hot.Inline)]
    private static bool TryPlain(ReadOnlySpan<char> text, out long digits, out int scale, out char mark)
    {
        digits = 0;
        scale = 0;
        mark = '.';
        var start = text is ['-', ..] ? 1 : 0;
        if (text.Length == start || text.Length - start > 18)
            return false;
        long sum = 0;
        for (var at = start; at < text.Length; at++)
        {
            var digit = (uint)(text[at] - '0');
            if (digit <= 9)
                sum = (sum * 10) + digit;
            else if (text[at] is '.' or ',' && scale == 0 && at < text.Length - 1)
                (scale, mark) = (text.Length - 1 - at, text[at]);
            else
                return false;
        }

        digits = start == 1 ? -sum : sum;
        return true;
    }

    private static ReadOnlySpan<char> Simplify(ReadOnlySpan<char> text, Span<char> into)
    {
        for (var at = 0; at < text.Length; at++)
        {
            into[at] = text[at] switch
            {
                '−' or '–' or '－' => '-',
                '٫' or '．' => '.',
                '\'' or '’' or '٬' => ' ',
                var c when char.IsWhiteSpace(c) => ' ',
                var c when char.IsDigit(c) => (char)('0' + (int)char.GetNumericValue(c)),
                var c => c,
            };
        }

        return into[..text.Length];
    }

    // Takes off one sign (-5, 5-, (5)), one currency and a dash for the cents, in any order.
    private static ReadOnlySpan<char> Unwrap(ReadOnlySpan<char> text, out Wrapping wrapping)
    {
        wrapping = default;
        for (bool signed = false, priced = false; text.Length > 1; text = text.Trim(' '))
        {
            if (!priced && Currencies.Strip(text, out var inLetters) is var bare && bare.Length < text.Length)
            {
                text = bare;
                priced = true;
                wrapping.HasCurrencyInLetters = inLetters;
            }
            else if (!wrapping.HasDashForCents && LengthBeforeDash(text) is > 0 and var length)
            {
                text = text[..length];
                wrapping.HasDashForCents = true;
            }
            else if (!signed && (text is ['(', .., ')'] or ['-' or '+', ..] || EndsInMinus(text)))
            {
                signed = true;
                wrapping.IsNegative = text[0] != '+';
                wrapping.HasDashForUnits = text is ['-', '.' or ',', _, _];
                text = text switch
                {
                    ['-' or '+', ..] => text[1..],
                    [.., '-'] => text[..^1],
                    _ => text[1..^1],
                };
            }
            else
            {
                break;
            }
        }

        return text;
    }

    // In "49 Fr.-" the dash may as well stand for the cents.
    private static bool EndsInMinus(ReadOnlySpan<char> text) =>
        text is [.., '-'] && !(text is [.., var last, '.', '-'] && char.IsLetter(last));

    // The length of the figure in 49,- and 49.-- and Sweden's 49:- or 0 for any other text. In 49- the dash is a minus.
    private static int LengthBeforeDash(ReadOnlySpan<char> text) =>
        text[^1] is '-' or '—' or '='
        && text.TrimEnd("-—=").TrimEnd(' ') is [.., >= '0' and <= '9', ',' or '.' or ':'] figure
            ? figure.Length - 1
            : 0;

    // Groups of three after a first one of one to three digits, or India's 12,34,567.
    private static bool IsGrouped(ReadOnlySpan<char> digits)
    {
        var first = digits.IndexOfAnyExceptInRange('0', '9');
        if (first < 0)
            return true;
        var separator = digits[first];
        if (first is 0 or > 3 || digits[0] == '0' || separator is not (' ' or ',' or '.'))
            return false;
        var groups = digits[(first + 1)..].ToString().Split(separator);
        return groups[^1].Length == 3
            && groups.All(group => group.All(char.IsAsciiDigit))
            && (
                groups.All(group => group.Length == 3)
                || (separator == ',' && first <= 2 && groups[..^1].All(group => group.Length == 2))
            );
    }

    // Before a dash for the cents, any separator marks thousands.
    private static string? ReadWhole(ReadOnlySpan<char> text, bool negative, ref Value value)
    {
        var digits = string.Concat(text.ToString().Where(char.IsAsciiDigit));
        if (!IsGrouped(text) || !Numbers.TryParse(negative ? "-" + digits : digits, out var number))
            return NotANumber;
        value = number;
        return null;
    }

    private string? ReadTyped(ref Value value, bool decimalComma)
    {
        var typed = Unicode.Trim(value.Span);
        if (typed.Length > LongestTyped)
            return Decimals.TooLong;
        var text = Unwrap(Simplify(typed, stackalloc char[typed.Length]), out var wrapping);
        if (wrapping is { HasDashForUnits: true, HasCurrencyInLetters: true })
            return "has two readings: its dash may be a minus or stand for no whole units. Write it with a zero, as 0.50 or -0.50";
        if (wrapping.HasDashForCents)
            return ReadWhole(text, wrapping.IsNegative, ref value);
        if (text is [.., >= '0' and <= '9' or ' ', '%'])
            return "is a percentage, which could mean the figure or a hundredth of it. Remove the sign first, with replace";

        var exponent = text.IndexOfAny('e', 'E') is >= 0 and var e ? text[e..] : [];
        text = text[..^exponent.Length];
        var point = _point != '\0' ? _point : FindPoint(text, decimalComma, whole || wrapping.HasCurrencyInLetters);
        if (point == '\0')
            return "has two readings: its separator may mark thousands or decimals. Give the rule a culture, such as en-US or de-DE";

        var at = text.IndexOf(point);
        var integer = at < 0 ? text : text[..at];
        var fraction = at < 0 ? [] : text[(at + 1)..];
        if (
            whole
            && integer.Length == 1
            && fraction.Length > 0
            && exponent is ['E', '+', >= '1' and <= '9', _]
            && int.TryParse(exponent[2..], CultureInfo.InvariantCulture, out var power)
            && power > fraction.Length
        )
            return "is a long number as a spreadsheet shortens it, so its last digits are lost. Export the column as text";
        var plain = new StringBuilder(wrapping.IsNegative ? "-" : "");
        foreach (var c in integer)
        {
            if (char.IsAsciiDigit(c))
                plain.Append(c);
        }

        plain.Append('.').Append(fraction).Append(exponent);
        if (
            !IsGrouped(integer)
            || fraction.ContainsAnyExceptInRange('0', '9')
            || !Numbers.TryParse(plain.ToString(), out var number)
        )
            return culture is { Name.Length: > 0 } ? $"{NotANumber} as {culture.Name} writes them" : NotANumber;
        value = number;
        return null;
    }

    // The character that marks decimals in this text; none if it could be either.
    private static char FindPoint(ReadOnlySpan<char> text, bool decimalComma, bool thousandsAreLikely)
    {
        var last = text.LastIndexOfAny('.', ',');
        if (last < 0)
            return '.';
        var mark = text[last];
        if (text.IndexOf(mark) < last)
            return mark == '.' ? ',' : '.';
        if (text.IndexOfAnyExceptInRange('0', '9') < last || !IsGrouped(text))
            return mark;
        return decimalComma ? ','
            : mark == '.' && !thousandsAreLikely ? '.'
            : '\0';
    }

    /// <summary>What stood around a number's figures.</summary>
    private struct Wrapping
    {
        public bool IsNegative;
        public bool HasCurrencyInLetters;

        /// <summary>As in <c>49,-</c>.</summary>
        public bool HasDashForCents;

        /// <summary>As in <c>Fr. -.50</c>, which is half a franc.</summary>
        public bool HasDashForUnits;
    }
}
