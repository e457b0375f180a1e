namespace DataPipe.Core.Rules.Dates;

/// <summary>The time of day in a typed date, with its zone if it has one.</summary>
internal readonly record struct TypedTime(TimeSpan OfDay, DateForm Form, TimeSpan Offset)
{
    /// <summary>Takes <c>H:mm[:ss[.f]] [AM|PM] [zone]</c> off the front of the text; null if that is no time.</summary>
    public static TypedTime? Read(scoped ref ReadOnlySpan<char> text)
    {
        var hour = Number(ref text, least: 1);
        var minute = Take(ref text, ":") ? Number(ref text) : -1;
        var hasSeconds = Take(ref text, ":");
        var second = hasSeconds ? Number(ref text) : 0;
        var ticks = hasSeconds ? Fraction(ref text) : 0;
        if (
            hour is < 0 or > 23
            || minute is < 0 or > 59
            || second is < 0 or > 59
            || text is [>= '0' and <= '9', ..] or ['.' or ',', >= '0' and <= '9', ..]
        )
            return null;

        text = text.TrimStart();
        var afternoon = TakeWord(ref text, "pm") || TakeWord(ref text, "p.m.");
        if (afternoon || TakeWord(ref text, "am") || TakeWord(ref text, "a.m."))
        {
            if (hour > 12)
                return null;
            hour = (hour % 12) + (afternoon ? 12 : 0);
        }

        var time = new TimeSpan(hour, minute, second) + new TimeSpan(ticks);
        text = text.TrimStart();
        var utc = TakeWord(ref text, "Z") || TakeWord(ref text, "UTC") || TakeWord(ref text, "GMT");
        if (text is not ['+' or '-' or '−', >= '0' and <= '9', ..])
            return new TypedTime(time, utc ? DateForm.Utc : DateForm.Local, default);
        return ReadOffset(ref text) is { } offset ? new TypedTime(time, DateForm.Offset, offset) : null;
    }

    /// <summary>Takes a sign and <c>h</c>, <c>hh</c>, <c>hhmm</c> or <c>hh:mm</c> off the front of the text.</summary>
    public static TimeSpan? ReadOffset(scoped ref ReadOnlySpan<char> text)
    {
        var sign = text[0] == '+' ? 1 : -1;
        text = text[1..];
        var hours = Number(ref text, least: 1);
        var minutes = Take(ref text, ":") || text is [>= '0' and <= '9', ..] ? Number(ref text) : 0;
        return hours >= 0 && minutes is >= 0 and < 60 && (hours * 60) + minutes <= 14 * 60
            ? new TimeSpan(sign * hours, sign * minutes, 0)
            : null;
    }

    // Up to two digits; -1 if there are fewer than wanted.
    private static int Number(scoped ref ReadOnlySpan<char> text, int least = 2)
    {
        var number = 0;
        var length = 0;
        for (; length < Math.Min(text.Length, 2) && char.IsDigit(text[length]); length++)
            number = (number * 10) + (int)char.GetNumericValue(text[length]);
        text = text[length..];
        return length < least ? -1 : number;
    }

    // Digits past the seventh are finer than a tick.
    private static long Fraction(scoped ref ReadOnlySpan<char> text)
    {
        if (text is not ['.' or ',', >= '0' and <= '9', ..])
            return 0;
        var ticks = 0L;
        var worth = TimeSpan.TicksPerSecond;
        for (text = text[1..]; text is [>= '0' and <= '9', ..]; text = text[1..])
            ticks += (text[0] - '0') * (worth /= 10);
        return ticks;
    }

    private static bool TakeWord(scoped ref ReadOnlySpan<char> text, string word) =>
        (text.Length <= word.Length || !char.IsLetter(text[word.Length])) && Take(ref text, word);

    private static bool Take(scoped ref ReadOnlySpan<char> text, string start)
    {
        if (!text.StartsWith(start, StringComparison.OrdinalIgnoreCase))
            return false;
        text = text[start.Length..];
        return true;
    }
}
