using System.Globalization;
using DataPipe.Core.Rules.Reading;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Rules.Dates;

/// <summary>Reads dates in the formats that a rule was given or, with none, as people type them where only one reading is possible.</summary>
internal sealed class DateReader
{
    public const string OnlyATime = "is a time of day with no date";
    private const string Never = "is the file time that stands for never";

    private readonly DateFormat[] _formats = [];
    private readonly DateStyle _style;
    private readonly string? _mismatch;

    /// <param name="key">The option that holds the formats.</param>
    public DateReader(RuleOptions options, string key)
    {
        var culture = options.Culture();
        var order =
            options["order"].Exists ? options["order"].Choice<DateOrder>()
            : culture is null ? null
            : OrderOf(culture);
        _style = new DateStyle(order, options["max_year"].Integer(1000, 9999), culture);
        if (!options[key].Exists)
            return;
        _formats = [.. options[key].Items().Select(format => DateFormat.ForReading(format, _style))];
        _mismatch = $"is not a date in the format {string.Join(" or ", _formats.Select(format => format.Text))}";
    }

    public static OptionDescriptor[] Options(string key) =>
        [
            Option.List(
                key,
                "The .NET formats to try, such as dd/MM/yyyy; or excel, excel1904, unix, unix_ms or filetime. Without it, any date with one reading."
            ),
            new("order", OptionType.Text, "The order of day, month and year, which settles 03/04/2024.")
            {
                Choices = ["dmy", "mdy", "ymd"],
            },
            Option.Text("culture", "Whose order and month names the text uses, such as en-GB."),
            new("max_year", OptionType.Integer, "The latest year that a two-digit year can mean."),
        ];

    /// <summary>Makes the value a date, or returns why it is none.</summary>
    public string? Read(ref Value value)
    {
        if (value.Kind == ValueKind.DateTime)
            return null;
        if (value.Kind is not (ValueKind.Text or ValueKind.Number))
            return $"is {value.KindName}, not a date";
        var text = Unicode.Trim(value.IsText ? value.Span : value.ToText());
        if (_mismatch is null)
            return TryIsoDay(text, ref value) ? null : TypedDate.Read(text, _style, ref value);
        foreach (var format in _formats)
        {
            if (format.Text == DayCounts.FileTime && DayCounts.IsNever(text))
                return Never;
            if (format.TryRead(text, out var date))
            {
                value = date;
                return null;
            }
        }

        return _mismatch;
    }

    /// <summary>Like <see cref="Read"/>, for rules that can do nothing with a time alone.</summary>
    public string? ReadDay(ref Value value) => Read(ref value) ?? (value.DateForm == DateForm.Time ? OnlyATime : null);

    /// <summary>For rules that change the value: the file time for never becomes null, and any other cause stands.</summary>
    public static string? ClearIfNever(string cause, ref Value value)
    {
        if (cause != Never)
            return cause;
        value = Value.Null;
        return null;
    }

    // yyyy-MM-dd, which is nearly every cell.
    [MethodImpl(Hot.Inline)]
    private static bool TryIsoDay(ReadOnlySpan<char> text, ref Value value)
    {
        if (text is not [_, _, _, _, '-', _, _, '-', _, _])
            return false;
        var century = Pair(text, 0);
        var year = Pair(text, 2);
        var month = Pair(text, 5);
        var day = Pair(text, 8);
        if ((century | year) < 0 || !TypedDate.TryDay((century * 100) + year, month, day, out var date))
            return false;
        value = Value.Date(date, DateForm.Date);
        return true;
    }

    private static int Pair(ReadOnlySpan<char> text, int at) =>
        char.IsAsciiDigit(text[at]) && char.IsAsciiDigit(text[at + 1])
            ? ((text[at] - '0') * 10) + text[at + 1] - '0'
            : -1;

    private static DateOrder OrderOf(CultureInfo culture) =>
        culture.DateTimeFormat.ShortDatePattern.FirstOrDefault(c => c is 'd' or 'M' or 'y') switch
        {
            'M' => DateOrder.Mdy,
            'y' => DateOrder.Ymd,
            _ => DateOrder.Dmy,
        };
}

internal enum DateOrder
{
    Dmy,
    Mdy,
    Ymd,
}

/// <summary>What a user said about the way dates are written.</summary>
internal sealed record DateStyle(DateOrder? Order, int? MaxYear, CultureInfo? Culture);
