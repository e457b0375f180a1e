using System.Globalization;
using DataPipe.Core.Settings;
using static DataPipe.Core.Rules.RuleExample;

namespace DataPipe.Core.Rules.Dates;

/// <summary>Rules that work something out from a date.</summary>
internal static class DateTransformers
{
    private static readonly (string Name, long Seconds)[] Units =
    [
        ("year", 365 * 86_400),
        ("month", 30 * 86_400),
        ("day", 86_400),
        ("hour", 3600),
        ("minute", 60),
    ];

    private static OptionDescriptor Now =>
        Option.Text("now", "The date to measure to. Without it, the start of the run in UTC.");

    public static RuleDescriptor[] Describe() =>
        [
            new(
                "date.to_timestamp",
                RuleInput.Conversion,
                "Reads a date and gives its Unix seconds. A date alone means midnight."
            )
            {
                Name = "date_to_timestamp",
                Options = [.. DateReader.Options("format"), Zone.Describe("UTC")],
                Create = options =>
                    OfInstant(new DateReader(options, "format"), Zone.From(options), date =>
                        date.AsInstant.ToUnixTimeSeconds()
                    ),
                Examples = () => [Gives("1970-01-02", "86400"), Gives("1970-01-02", "79200", "{ timezone: '+02:00' }")],
            },
            new(
                "date.to_iso8601",
                RuleInput.Conversion,
                "Reads a date and writes it as ISO 8601 text, with its time and offset."
            )
            {
                Name = "date_to_iso8601",
                Options = [.. DateReader.Options("from"), Zone.Describe("UTC")],
                Create = options =>
                    OfInstant(new DateReader(options, "from"), Zone.From(options), date => date.ToText()),
                Examples = () =>
                    [
                        Gives("09/03/2021", "'2021-03-09T00:00:00+00:00'", "{ from: dd/MM/yyyy }"),
                        Gives("2021-03-09T01:00+03:00", "'2021-03-08T22:00:00+00:00'"),
                    ],
            },
            new(
                "date.relative",
                RuleInput.Conversion,
                "Says in English how long ago or ahead a date is, in its largest whole unit. A month has 30 days, and a year 365."
            )
            {
                Name = "relative_date",
                Options = [.. DateReader.Options("from"), Now],
                Create = options => Measured(options, (date, now) => Relative(now.AsInstant - date.AsInstant)),
                Examples = () =>
                    [
                        Gives("2020-06-01 09:30:00", "2 hours ago"),
                        Gives("2020-06-01 12:00:30", "just now"),
                        Gives("2024-01-02", "1 day from now", "{ now: 2024-01-01 }"),
                    ],
            },
            new(
                "date.age",
                RuleInput.Conversion,
                "Gives the full years since a date. A date in the future is an error."
            )
            {
                Options = [.. DateReader.Options("from"), Now],
                Create = options => Measured(options, (date, now) => Age(date.AsClock.Date, now.AsClock.Date)),
                Examples = () =>
                    [Gives("2000-06-02", "19"), Gives("2000-02-29", "21", "{ now: 2021-03-01 }"), Fails("2020-06-02")],
            },
        ];

    private static RuleBody OfInstant(DateReader reader, Zone? zone, Func<Value, Value> change) =>
        (ref value, in _) =>
        {
            if ((reader.Read(ref value) ?? zone?.Place(ref value)) is { } cause)
                return DateReader.ClearIfNever(cause, ref value);
            value = change(value);
            return null;
        };

    private static RuleBody Measured(RuleOptions options, Func<Value, Value, Value> measure)
    {
        var reader = new DateReader(options, "from");
        var now = new DateBound(options["now"], reader);
        return (ref value, in call) =>
        {
            if (reader.ReadDay(ref value) is { } cause)
                return DateReader.ClearIfNever(cause, ref value);
            value = measure(value, now.At(call.Scope));
            return value.IsNull ? "is in the future" : null;
        };
    }

    private static Value Age(DateTime born, DateTime today) =>
        born > today
            ? Value.Null
            : today.Year - born.Year - ((today.Month, today.Day).CompareTo((born.Month, born.Day)) < 0 ? 1 : 0);

    private static string Relative(TimeSpan since)
    {
        foreach (var (name, seconds) in Units)
        {
            if (Math.Abs(since.Ticks / TimeSpan.TicksPerSecond / seconds) is > 0 and var count)
                return string.Create(
                    CultureInfo.InvariantCulture,
                    $"{count} {name}{(count == 1 ? "" : "s")} {(since > TimeSpan.Zero ? "ago" : "from now")}"
                );
        }

        return "just now";
    }
}
