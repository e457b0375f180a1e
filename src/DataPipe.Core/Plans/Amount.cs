using DataPipe.Core.Settings;

namespace DataPipe.Core.Plans;

/// <summary>A number of records, or a share of some total.</summary>
internal sealed record Amount(decimal Number, bool IsShare, Setting Place)
{
    public decimal Of(long total) => IsShare ? total * Number / 100 : Number;

    public override string ToString() => FormattableString.Invariant($"{Number}{(IsShare ? "%" : "")}");

    /// <summary>Reads <c>500</c> or <c>2%</c>. Null if the setting is absent or has a mistake, which goes to it.</summary>
    public static Amount? Compile(Setting setting)
    {
        if (!setting.Exists)
            return null;

        var text = setting.Value.IsContainer ? "" : setting.Value.ToText().Trim();
        var isShare = text.EndsWith('%');
        if (
            Value.TryParseNumber(text.TrimEnd('%', ' '), out var value)
            && value.TryGetDecimal(out var number)
            && number >= 0
        )
        {
            if (isShare ? number <= 1_000_000 : decimal.IsInteger(number))
                return new Amount(number, isShare, setting);
        }

        setting.Error($"Expected a whole number or a share such as 2% for '{setting.Key}'.");
        return null;
    }
}
