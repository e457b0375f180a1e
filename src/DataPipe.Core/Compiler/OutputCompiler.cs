using DataPipe.Core.Connectors;
using DataPipe.Core.Connectors.Http;
using DataPipe.Core.Connectors.Sql;
using DataPipe.Core.Expressions;
using DataPipe.Core.Formats;
using DataPipe.Core.Plans;
using DataPipe.Core.Settings;
using DataPipe.Core.Steps;
using DataPipe.Core.Templates;

namespace DataPipe.Core.Compiler;

/// <summary>Reads the entries of <c>outputs</c>.</summary>
internal static class OutputCompiler
{
    public const int MaxOutputs = 100;

    private static readonly string[] Places = ["path", "sql", "http"];

    public static IReadOnlyList<OptionDescriptor> Keys =>
        [
            new(
                "name",
                OptionType.Text,
                "Names the output in the run, rejects and tests. By default its sheet, file or table."
            ),
            new("when", OptionType.Any, "An expression; only the records for which it is true come here."),
            new("steps", OptionType.List, "Steps that only this output's records pass."),
            new("expect", OptionType.Map, "What must hold of this output's records before anything is changed.")
            {
                Keys = Expectations.Keys,
            },
            new(
                "path",
                OptionType.Text,
                "The file to write. Entries with one workbook's path and different sheets make one workbook."
            ),
            new("sql", OptionType.Map, "The database table to change.") { Keys = TableTarget.Keys },
            new("http", OptionType.Map, "The request to send for each record.") { Keys = RequestTarget.Keys },
            .. OptionSettings.WriteKeys,
        ];

    /// <summary>Checks the outputs. The result builds them, as <see cref="ChainCompiler.Add"/>'s does.</summary>
    /// <param name="inherited">The outputs of the pipeline that is being extended.</param>
    public static Func<List<PlanOutput>> Compile(
        PlanSource source,
        ChainCompiler chains,
        Catalogs catalogs,
        IReadOnlyList<PlanOutput> inherited
    )
    {
        var outputs = source.Settings["outputs"];
        var items = outputs.Items();
        if (inherited.Count + items.Count > MaxOutputs)
        {
            outputs.Error($"The pipeline has more than {MaxOutputs} outputs, which is the limit.", "LimitExceeded");
            items = [];
        }

        List<string> names = [.. inherited.Select(output => output.Name)];
        foreach (var name in items.Select(item => item["name"]).Where(name => name.Text() is not null))
        {
            if (names.Contains(name.Text()!, StringComparer.OrdinalIgnoreCase))
                name.Error($"Two outputs are named '{name.Text()}'.", "DuplicateOutput");
            names.Add(name.Text()!);
        }

        var builders = items
            .Select(item => CompileOne(item, source.Folder, chains, catalogs, names))
            .OfType<Func<int, PlanOutput>>()
            .ToList();
        return () => [.. inherited, .. builders.Select((build, index) => build(inherited.Count + index))];
    }

    private static Func<int, PlanOutput>? CompileOne(
        Setting item,
        string folder,
        ChainCompiler chains,
        Catalogs catalogs,
        List<string> names
    )
    {
        item.CheckKeys(Keys, "an output");
        if (Places.Where(place => item[place].Exists).ToList() is not [var place])
        {
            if (item.IsMap)
                item.Error("An output needs exactly one of 'path', 'sql' and 'http'.", "MissingKey");
            return null;
        }

        var formatKeys = item.Only(name => OptionSettings.WriteKeys.Any(key => FieldNames.Same(key.Name, name)));
        foreach (var entry in place == "path" ? [] : formatKeys.Entries())
            entry.Error(
                $"'{entry.Key}' is an option of files, and this output has no 'path'.{(item[place].IsMap ? $" Does it belong under '{place}'?" : "")}",
                "UnknownKey"
            );

        var path = Template.Compile(item["path"]);
        ChangeTarget? change = place switch
        {
            "sql" => TableTarget.Compile(item["sql"], catalogs.SqlProviders),
            "http" => RequestTarget.Compile(item["http"]),
            _ => null,
        };
        var receipts = (change as RequestTarget)?.Receipts;
        var when = Expression.Compile(item["when"]);
        if (when is { ReadsItem: true })
            StepBuilder.RefuseAnswer(item["when"]);

        var options = OptionSettings.ForWriting(formatKeys);
        var expect = Expectations.Compile(item["expect"], isOfOutput: true);
        var steps = chains.Add(item["steps"], folder);
        var name = item["name"].Text()
            ?? ChainCompiler.TakeFreeName(
                options.Sheet ?? PlanCompiler.StemOf(path) ?? item["sql"]["table"].Text() ?? place,
                names
            );
        string[] parameters =
        [
            .. when?.Parameters ?? [],
            .. path?.Parameters ?? [],
            .. change?.Parameters ?? [],
            .. receipts?.Parameters ?? [],
        ];
        return number => new PlanOutput
        {
            Number = number,
            Name = name,
            Setting = item,
            Folder = folder,
            When = when,
            Chain = StepOrder.Of(steps(), item.Findings),
            Expect = expect,
            Path = path,
            Options = options,
            Change = change,
            Receipts = receipts,
            WhenReads = when is null ? [] : [.. FieldUse.In(when, item["when"])],
            Reads =
            [
                .. (change?.Fields ?? [])
                    .Union(change?.KeyFields ?? [])
                    .Select(field => new FieldUse(field, item[place])),
            ],
            Parameters = [.. parameters.Select(parameter => new ParameterUse(parameter, item))],
        };
    }
}
