using DataPipe.Core.Settings;

namespace DataPipe.Core.Plans;

internal sealed record Bounds(Amount? Min, Amount? Max);

internal sealed record FieldExpectation(string Name, Setting Place, Amount? Filled, bool Unique);

/// <summary>What <c>expect:</c> demands of a run or an output before anything is changed.</summary>
internal sealed record Expectations(
    Bounds Rows,
    Bounds Rejected,
    IReadOnlyList<FieldExpectation> Fields,
    bool OnlyWarns
)
{
    private static readonly OptionDescriptor[] BoundKeys =
    [
        new("min", OptionType.Any, "The least: a number, or a share such as 2%."),
        new("max", OptionType.Any, "The most: a number, or a share such as 2%."),
    ];

    public static IReadOnlyList<OptionDescriptor> FieldKeys { get; } =
    [
        new(
            "filled",
            OptionType.Any,
            "In how many of the written records it is not blank, at least: a number or a share."
        ),
        new("unique", OptionType.Boolean, "No two written records have the same value. Blanks do not count."),
    ];

    public static IReadOnlyList<OptionDescriptor> Keys { get; } =
    [
        new("rows", OptionType.Map, "How many records are read; on an output, how many it gets.") { Keys = BoundKeys },
        new("rejected", OptionType.Map, "How many records are rejected.") { Keys = BoundKeys },
        new("fields", OptionType.Map, "What holds for single fields of the written records."),
        new("warn", OptionType.Boolean, "Only warns when an expectation is not met.") { Default = false },
    ];

    /// <summary>Null if the setting is absent.</summary>
    /// <param name="isOfOutput">True where <c>rows</c> has a total that a share can be of.</param>
    public static Expectations? Compile(Setting expect, bool isOfOutput)
    {
        if (!expect.Exists)
            return null;

        expect.CheckKeys(Keys, "'expect'");
        var rows = CompileBounds(expect["rows"]);
        foreach (var amount in new[] { rows.Min, rows.Max })
        {
            if (amount is { IsShare: true } && !isOfOutput)
                amount.Place.Error("The rows that are read are no share of anything. Give a number.");
        }

        List<FieldExpectation> fields = [];
        foreach (var field in expect["fields"].Entries())
        {
            field.CheckKeys(FieldKeys, $"the expectation of '{field.Key}'");
            var filled = Amount.Compile(field["filled"]);
            fields.Add(new FieldExpectation(field.Key, field, filled, field["unique"].Boolean() ?? false));
        }

        return new Expectations(rows, CompileBounds(expect["rejected"]), fields, expect["warn"].Boolean() ?? false);
    }

    private static Bounds CompileBounds(Setting setting)
    {
        setting.CheckKeys(BoundKeys, $"'{setting.Key}'");
        var bounds = new Bounds(Amount.Compile(setting["min"]), Amount.Compile(setting["max"]));
        if (bounds is { Min: { } min, Max: { } max } && min.IsShare == max.IsShare && min.Number > max.Number)
            setting.Error($"'min' is above 'max', so no run could meet '{setting.Key}'.");
        return bounds;
    }
}
