using System.Globalization;
using System.Text.RegularExpressions;

namespace DataPipe.Core.Formats.Toml;

/// <summary>TOML's four kinds of date and time, read with no regard to the machine's zone.</summary>
internal static partial class TomlDates
{
    private const int TickDigits = 7;

    /// <param name="cut">True if the fraction of a second has digits finer than a tick.</param>
    public static bool TryParse(string text, out Value value, out bool cut)
    {
        var match = Pattern().Match(text);
        var date = Part("date");
        var time = Part("time");
        var zone = Part("zone");
        var fraction = Part("fraction").PadRight(TickDigits, '0');
        value = default;
        cut = fraction.AsSpan(TickDigits).ContainsAnyExcept('0');
        var clock =
            time.Length == 0 ? "00:00:00"
            : time.Length == 5 ? time + ":00"
            : time;
        var full =
            $"{(date.Length == 0 ? "0001-01-01" : date)}T{clock}.{fraction[..TickDigits]}{(zone.Length > 1 ? zone : "+00:00")}";
        if (
            !match.Success
            || !DateTimeOffset.TryParseExact(
                full,
                "o",
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out var parsed
            )
        )
            return false;
        var form =
            time.Length == 0 ? DateForm.Date
            : date.Length == 0 ? DateForm.Time
            : zone.Length switch
            {
                0 => DateForm.Local,
                1 => DateForm.Utc,
                _ => DateForm.Offset,
            };
        value = Value.Date(parsed.DateTime, form, parsed.Offset);
        return true;

        string Part(string name) => match.Groups[name].Value;
    }

    [GeneratedRegex(
        """
            ^( (?<date>[0-9]{4}-[0-9]{2}-[0-9]{2}) ([Tt\x20](?=[0-9])|\z) | (?=[0-9]) )
            ( (?<time>[0-9]{2}:[0-9]{2}(?<seconds>:[0-9]{2})?) (?(seconds)(\.(?<fraction>[0-9]+))?) (?(date)(?<zone>[Zz]|[+-][0-9]{2}:[0-5][0-9])?) )? \z
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.ExplicitCapture
    )]
    private static partial Regex Pattern();
}
