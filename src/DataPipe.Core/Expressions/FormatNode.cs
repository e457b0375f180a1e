using System.Globalization;
using DataPipe.Core.Hosting;

namespace DataPipe.Core.Expressions;

/// <summary><c>'{0:N2}' -f $total</c>, in the invariant culture.</summary>
internal sealed class FormatNode(Node template, Node arguments) : Node
{
    // .NET takes a precision or width of up to nine digits, and builds it all.
    private const int MaxDigitsInFormat = 3;

    /// <summary>A number or date, or text that reads as one, in a .NET format. Blank stays blank.</summary>
    public static string Format(in Value value, string? format, Node owner, Scope scope)
    {
        if (string.IsNullOrEmpty(format) || value.IsBlank)
            return owner.ToText(value, scope).AsString;
        try
        {
            if (IsoDates.TryRead(value, out var date))
                return date.AsInstant.ToString(DateValues.Checked(format, owner), CultureInfo.InvariantCulture);
            if (!owner.TryNumber(value, scope, out var number))
                throw owner.Expected($"a number or an ISO date for the format '{format}'", value, scope);
            if (
                char.IsAsciiLetter(format[0])
                && format.Length > MaxDigitsInFormat + 1
                && !format.AsSpan(1).ContainsAnyExceptInRange('0', '9')
            )
                throw new FormatException();
            return format[0] is 'D' or 'd' or 'X' or 'x' && number.TryGetInt64(out var whole)
                ? whole.ToString(format, CultureInfo.InvariantCulture)
                : owner.ToDecimal(number, scope).ToString(format, CultureInfo.InvariantCulture);
        }
        catch (FormatException)
        {
            throw owner.Fail($"'{format}' is not a format for {owner.Show(value, scope)}.");
        }
    }

    public override Value Evaluate(Scope scope)
    {
        var text = template.ToText(template.Evaluate(scope), scope).AsString;
        var given = arguments.Evaluate(scope);
        var values = given.AsItems();
        var length = Padding(text);
        try
        {
            return string.Format(
                CultureInfo.InvariantCulture,
                text,
                [
                    .. values.Select(value => new Argument(format =>
                    {
                        var part = Format(value, format, arguments, scope);
                        ResultSize.CheckText(length += part.Length, this);
                        return part;
                    })),
                ]
            );
        }
        catch (FormatException)
        {
            throw template.Fail(
                $"The text before -f has a stray brace, or a {{n}} beyond the {values.Count} given after it."
            );
        }
    }

    // The widths in {0,20}, added up.
    private static long Padding(ReadOnlySpan<char> text)
    {
        long total = 0;
        for (var open = text.IndexOf('{'); open >= 0; open = text.IndexOf('{'))
        {
            text = text[(open + 1)..].TrimStart("0123456789 ");
            if (text is not [',', ..])
                continue;
            text = text.TrimStart(", -");
            if (int.TryParse(text[..^text.TrimStart("0123456789").Length], CultureInfo.InvariantCulture, out var width))
                total += width;
        }

        return total;
    }

    private sealed class Argument(Func<string?, string> write) : IFormattable
    {
        public string ToString(string? format, IFormatProvider? formatProvider) => write(format);
    }
}
