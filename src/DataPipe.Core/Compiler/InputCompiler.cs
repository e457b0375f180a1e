using DataPipe.Core.Plans;
using DataPipe.Core.Settings;
using DataPipe.Core.Steps;
using DataPipe.Core.Steps.Tables;

namespace DataPipe.Core.Compiler;

/// <summary>Reads the table of <c>input</c>, or the entries of <c>inputs</c>.</summary>
internal static class InputCompiler
{
    public const int MaxInputs = 100;

    private static readonly OptionDescriptor[] OwnKeys =
    [
        new("name", OptionType.Text, "Names the input in explanations, rejects and tests. By default its file's name."),
        new("steps", OptionType.List, "Steps that bring this input's records to the common shape."),
        new(
            "confidence",
            OptionType.Number,
            "The confidence of this input's values, from 0 to 1. Give it for all inputs or none."
        ),
    ];

    public static IReadOnlyList<OptionDescriptor> Keys => [.. OwnKeys, .. TableCompiler.Keys];

    /// <summary>Checks the inputs. The result builds them, as <see cref="ChainCompiler.Add"/>'s does.</summary>
    public static Func<List<PlanInput>> Compile(PlanSource source, ChainCompiler chains, Catalogs catalogs)
    {
        var input = source.Settings["input"];
        var inputs = source.Settings["inputs"];
        if (TableCompiler.NamesTable(input))
        {
            if (inputs.Exists)
                inputs.Error("A pipeline has either a table in 'input' or a list in 'inputs'.");
            var table = TableCompiler.Compile(input, [], "'input'", "input/0", source.Folder, catalogs);
            return () =>
                table is null
                    ? []
                    :
                    [
                        new PlanInput
                        {
                            Number = 0,
                            Name = Step.InputName,
                            Table = table,
                        },
                    ];
        }

        var items = inputs.Items();
        if (inputs.Exists && items.Count is 0 or > MaxInputs)
        {
            inputs.Error(
                $"'inputs' takes from 1 to {MaxInputs} tables. Use * in a path for more files.",
                "LimitExceeded"
            );
            return () => [];
        }

        if (
            items.Any(item => item["confidence"].Exists)
            && items.FirstOrDefault(item => !item["confidence"].Exists) is { } unrated
        )
            unrated.Error(
                "Give 'confidence' to all inputs or to none: one without it would count as sure, and always win.",
                "MissingKey"
            );
        if (inputs.Exists && input.Exists)
            input.Warning(
                "With 'inputs', these options count only for files given with -Path. Put format options into each entry.",
                "IgnoredKey"
            );

        var builders = items
            .Select((item, number) => CompileOne(item, number, source.Folder, chains, catalogs))
            .ToList();
        return () => [.. builders.Select(build => build()).OfType<PlanInput>()];
    }

    private static Func<PlanInput?> CompileOne(
        Setting item,
        int number,
        string folder,
        ChainCompiler chains,
        Catalogs catalogs
    )
    {
        var table = TableCompiler.Compile(item, OwnKeys, "an input", $"input/{number}", folder, catalogs);
        var name = item["name"].Text()?.Trim();
        if (!string.IsNullOrEmpty(name))
            chains.Claim(name, item["name"]);

        var confidence = (double)(item["confidence"].Number(0, 1) ?? 1);
        var steps = chains.Add(item["steps"], folder);
        return () =>
            table is null
                ? null
                : new PlanInput
                {
                    Number = number,
                    Name = string.IsNullOrEmpty(name)
                        ? chains.NewName(PlanCompiler.StemOf(table.Path) ?? $"input_{number + 1}")
                        : name,
                    Table = table,
                    Chain = StepOrder.Of(steps(), item.Findings),
                    Confidence = confidence,
                };
    }
}
