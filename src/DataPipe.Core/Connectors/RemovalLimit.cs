using System.Globalization;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Connectors;

/// <summary>The setting <c>maxRemoved</c>: how many of a table's rows one run may remove.</summary>
internal sealed class RemovalLimit
{
    private const int DefaultRows = 10;
    private const int DefaultPercent = 20;

    private readonly decimal _rows;
    private readonly decimal _percent;

    private RemovalLimit(decimal rows, decimal percent)
    {
        _rows = rows;
        _percent = percent;
    }

    public static OptionDescriptor Key { get; } =
        new(
            "maxRemoved",
            OptionType.Any,
            "The most rows that may go: a number or a share. By default the larger of 10 and 20%."
        );

    public static OptionDescriptor DespiteRejectsKey { get; } =
        new("despiteRejects", OptionType.Boolean, "Removes rows even where a rejected record may stand for them.")
        {
            Default = false,
        };

    /// <summary>True for 100%, which alone lets a run with no records empty the table.</summary>
    public bool AllowsAll => _percent == 100;

    /// <summary>The default if the setting is absent or has a mistake, which goes to it.</summary>
    public static RemovalLimit Compile(Setting setting)
    {
        if (setting.Text()?.Trim() is { } text)
        {
            var isShare = text.EndsWith('%');
            var isNumber = decimal.TryParse(
                text.TrimEnd('%', ' '),
                NumberStyles.AllowDecimalPoint,
                CultureInfo.InvariantCulture,
                out var number
            );
            if (isNumber && isShare && number <= 100)
                return new RemovalLimit(0, number);
            if (isNumber && !isShare && decimal.IsInteger(number) && number <= long.MaxValue)
                return new RemovalLimit(number, 0);
            setting.Error($"Expected a whole number, or a share from 0% to 100%, for '{setting.Key}'.");
        }

        return new RemovalLimit(DefaultRows, DefaultPercent);
    }

    /// <summary>The end of the warning that no row is removed.</summary>
    public static string BecauseKeysAreUnknown(long rejects) =>
        $"because the key of {RejectedRecords(rejects)} is not known for sure. Mend the rejects, or write despiteRejects: true.";

    public static string RejectedRecords(long count) => count == 1 ? "1 rejected record" : $"{count} rejected records";

    /// <summary>The most that may go from a table of this many rows.</summary>
    public long Of(long rows) => (long)Math.Max(_rows, rows * _percent / 100);
}
