using static DataPipe.Core.Rules.RuleExample;

namespace DataPipe.Core.Rules.Dates;

/// <summary>Rules that read a date, and give it as a date or in another format.</summary>
internal static class DateConversions
{
    public static RuleDescriptor[] Describe() =>
        [
            new(
                "date.to_date",
                RuleInput.Conversion,
                "Reads a date, with its time and zone if it has them: ISO 8601, month names, Excel's day numbers, and figures that have one reading."
            )
            {
                Options =
                [
                    .. DateReader.Options("from"),
                    Zone.Describe(),
                    Option.Choice(
                        "as",
                        "What to give: the parts that were written, the date alone, or always a date and time.",
                        "written",
                        "date",
                        "datetime"
                    ),
                ],
                Create = ToDate,
                Examples = () =>
                    [
                        Gives("5 March 2024", "2024-03-05"),
                        Gives("3/15/2024 2:30 PM", "2024-03-15T14:30:00"),
                        Gives("'45356'", "2024-03-05"),
                        Gives("/Date(86400000)/", "1970-01-02T00:00:00Z"),
                        Gives("133549866000000000", "2024-03-15T14:30:00Z", "{ from: filetime }"),
                        Fails("03/04/2024"),
                        Gives("03/04/2024", "2024-04-03", "{ order: dmy }"),
                        Gives("01/02/2020", "2020-02-01", "{ from: dd/MM/yyyy }"),
                        Fails("31/02/2021"),
                        Gives("2024-07-01T22:30:00Z", "2024-07-02", "{ timezone: '+02:00', as: date }"),
                    ],
            },
            new(
                "date.normalize",
                RuleInput.Conversion,
                "Reads a date as to_date does, and writes it as text in one format."
            )
            {
                Name = "normalize_date",
                Options =
                [
                    .. DateReader.Options("from"),
                    Option.Text("to", "The .NET format to write.", "yyyy-MM-dd"),
                    Option.Text("to_culture", "Whose month names to write."),
                    Zone.Describe(),
                ],
                Create = options =>
                    Reformat(
                        new DateReader(options, "from"),
                        Zone.From(options),
                        DateFormat.ForWriting(options["to"], options.Culture("to_culture"))
                    ),
                Examples = () =>
                    [
                        Gives("09/03/2021", "'2021-03-09'", "{ from: dd/MM/yyyy }"),
                        Gives("2021-03-09", "9 Mar 2021", "{ to: d MMM yyyy }"),
                        Fails("09/03/2021"),
                    ],
            },
            new("date.timestamp_to_date", RuleInput.Conversion, "Writes Unix seconds as text in a format.")
            {
                Options =
                [
                    Option.Text("format", "The .NET format to write.", "yyyy-MM-dd HH:mm:ss"),
                    Zone.Describe("UTC"),
                ],
                Create = options => FromTimestamp(Zone.From(options), DateFormat.ForWriting(options["format"], null)),
                Examples = () =>
                    [
                        Gives("86400", "'1970-01-02 00:00:00'"),
                        Gives("0", "'02:00'", "{ format: 'HH:mm', timezone: '+02:00' }"),
                        Fails("soon"),
                    ],
            },
        ];

    private static RuleBody ToDate(RuleOptions options)
    {
        var reader = new DateReader(options, "from");
        var zone = Zone.From(options);
        var dateOnly = options.Choice("as") == "date";
        var withTime = options.Choice("as") == "datetime";
        return (ref value, in _) =>
        {
            if (reader.Read(ref value) is { } unread)
                return DateReader.ClearIfNever(unread, ref value);
            if ((dateOnly || withTime) && value.DateForm == DateForm.Time)
                return DateReader.OnlyATime;
            if (withTime && value.DateForm == DateForm.Date)
                value = Value.Date(value.AsClock, DateForm.Local);
            if (zone is not null && value.DateForm != DateForm.Date && zone.Place(ref value) is { } unplaced)
                return unplaced;
            if (dateOnly)
                value = Value.Date(value.AsClock.Date, DateForm.Date);
            return null;
        };
    }

    private static RuleBody Reformat(DateReader reader, Zone? zone, DateFormat format) =>
        (ref value, in _) =>
            reader.Read(ref value) is { } unread
                ? DateReader.ClearIfNever(unread, ref value)
                : Write(ref value, zone, format);

    private static RuleBody FromTimestamp(Zone? zone, DateFormat format) =>
        (ref value, in _) =>
            value.Kind is ValueKind.Text or ValueKind.Number
            && DayCounts.TryRead(value.ToText(), DayCounts.Unix, out value)
                ? Write(ref value, zone, format)
                : "is not a number of Unix seconds within the years 1 to 9999";

    private static string? Write(ref Value date, Zone? zone, DateFormat format)
    {
        if (zone?.Place(ref date) is { } cause)
            return cause;
        date = format.Write(date);
        return null;
    }
}
