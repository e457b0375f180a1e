using System.Globalization;

namespace DataPipe.Core.Expressions;

/// <summary>Dates in expressions. Only ISO 8601 text reads as a date, since any other form is a guess.</summary>
internal static class Dates
{
    private static readonly string[] TimeFormats = ["yyyy-MM-ddTHH:mm:ss.FFFFFFFK", "yyyy-MM-dd HH:mm:ss.FFFFFFFK", "yyyy-MM-ddTHH:mmK", "yyyy-MM-dd HH:mmK"];

    private static readonly Shape Span = new("Days", "Hours", "Minutes", "Seconds", "TotalDays", "TotalHours", "TotalMinutes", "TotalSeconds");

    public static bool TryRead(in Value value, out Value date)
    {
        date = value;
        if (!value.IsText)
            return value.Kind == ValueKind.DateTime;
        var text = value.Span.Trim();
        if (text.Length is < 10 or > 64 || text[4] != '-' || text[7] != '-')
            return false;
        if (text.Length == 10)
        {
            var valid = DateOnly.TryParseExact(text, "O", CultureInfo.InvariantCulture, DateTimeStyles.None, out var day);
            date = Value.Date(day);
            return valid;
        }

        // Go and Java write nanoseconds; .NET reads seven places.
        const int FractionEnd = 27;
        if (text.Length > FractionEnd && text[19] == '.' && !text[20..(FractionEnd + 1)].ContainsAnyExceptInRange('0', '9'))
            text = string.Concat(text[..FractionEnd], text[FractionEnd..].TrimStart("0123456789"));
        if (!DateTimeOffset.TryParseExact(text, TimeFormats, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time))
            return false;
        date = Value.Date(time.DateTime, text[^1] == 'Z' ? DateForm.Utc : text[10..].ContainsAny('+', '-') ? DateForm.Offset : DateForm.Local, time.Offset);
        return true;
    }

    /// <summary>Reads text in a .NET format. The format decides whether the date has a time and a zone.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, string format, out Value date)
    {
        date = default;

        // Without a year .NET would take today's, and the result would change with the day of the run.
        if (!format.Contains('y') || !DateTimeOffset.TryParseExact(text.Trim(), format, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal, out var time))
            return false;
        date = Value.Date(time.DateTime, format.AsSpan().ContainsAny('z', 'K') ? DateForm.Offset : format.AsSpan().ContainsAny('H', 'h') ? DateForm.Local : DateForm.Date, time.Offset);
        return true;
    }

    /// <summary>The time between two dates, as a map with the members of a TimeSpan.</summary>
    public static Value Between(in Value earlier, in Value later)
    {
        var span = later.AsInstant - earlier.AsInstant;
        decimal ticks = span.Ticks;
        return new ValueMap(Span,
        [
            span.Days, span.Hours, span.Minutes, span.Seconds,
            ticks / TimeSpan.TicksPerDay, ticks / TimeSpan.TicksPerHour, ticks / TimeSpan.TicksPerMinute, ticks / TimeSpan.TicksPerSecond,
        ]);
    }
}
