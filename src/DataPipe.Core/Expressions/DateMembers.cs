namespace DataPipe.Core.Expressions;

/// <summary>Members of dates. They work on the clock as written, and keep its offset.</summary>
internal static class DateMembers
{
    public static Member[] Create() =>
        [
            new(Receiver.Date, "Year", call => call.Target.AsClock.Year),
            new(Receiver.Date, "Month", call => call.Target.AsClock.Month),
            new(Receiver.Date, "Day", call => call.Target.AsClock.Day),
            new(Receiver.Date, "Hour", call => call.Target.AsClock.Hour),
            new(Receiver.Date, "Minute", call => call.Target.AsClock.Minute),
            new(Receiver.Date, "Second", call => call.Target.AsClock.Second),
            new(Receiver.Date, "DayOfWeek", call => call.Target.AsClock.DayOfWeek.ToString()),
            new(Receiver.Date, "DayOfYear", call => call.Target.AsClock.DayOfYear),
            new(Receiver.Date, "Date", call => Value.Date(call.Target.AsClock.Date, DateForm.Date)),
            new(Receiver.Date, "AddYears(years)", call =>
                Move(call, (date, years) => date.AddYears((int)years), whole: true)
            ),
            new(Receiver.Date, "AddMonths(months)", call =>
                Move(call, (date, months) => date.AddMonths((int)months), whole: true)
            ),
            new(Receiver.Date, "AddDays(days)", call =>
                Move(call, (date, days) => date.AddTicks((long)(days * TimeSpan.TicksPerDay)))
            ),
            new(Receiver.Date, "AddHours(hours)", call =>
                Move(call, (date, hours) => date.AddTicks((long)(hours * TimeSpan.TicksPerHour)))
            ),
            new(Receiver.Date, "AddMinutes(minutes)", call =>
                Move(call, (date, minutes) => date.AddTicks((long)(minutes * TimeSpan.TicksPerMinute)))
            ),
            new(Receiver.Date, "AddSeconds(seconds)", call =>
                Move(call, (date, seconds) => date.AddTicks((long)(seconds * TimeSpan.TicksPerSecond)))
            ),
            new(Receiver.Date, "ToUniversalTime()", call => Value.Date(call.Target.AsInstant.UtcDateTime)),
            new(Receiver.Date, "ToUnixTimeSeconds()", call => call.Target.AsInstant.ToUnixTimeSeconds()),
        ];

    private static Value Move(
        in Invocation call,
        Func<DateTimeOffset, decimal, DateTimeOffset> move,
        bool whole = false
    )
    {
        var node = call.Arguments[0];
        var given = call.Argument(0);
        if (given.IsBlank)
            return default;
        var amount = whole ? node.ToInteger(given, call.Scope) : node.ToDecimal(given, call.Scope);
        try
        {
            var moved = move(call.Target.AsInstant, amount);
            var form = call.Target.DateForm;
            return Value.Date(
                moved.DateTime,
                form == DateForm.Date && moved.TimeOfDay != TimeSpan.Zero ? DateForm.Local : form,
                moved.Offset
            );
        }
        catch (Exception fault) when (fault is ArgumentOutOfRangeException or OverflowException)
        {
            throw call.Owner.Fail("The result is outside the years 1 to 9999.");
        }
    }
}
