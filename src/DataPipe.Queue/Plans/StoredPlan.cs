using DataPipe.Core.Compiler;
using DataPipe.Core.Connectors.Sql;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Plans;
using DataPipe.Core.Rules;
using DataPipe.Core.Settings;
using DataPipe.Core.Steps;
using DataPipe.Core.Store;

namespace DataPipe.Queue.Plans;

/// <summary>A plan as the settings that it was built from, with their lines, so that a worker's errors point into the user's file.</summary>
internal static class StoredPlan
{
    /// <summary>One entry for each of its sources. The first also holds the included files.</summary>
    public static Value Encode(Plan plan)
    {
        var includes = Value.List([.. plan.Includes.Select(source => (Value)Encode(source))]);
        return Value.List([
            .. plan.Sources.Select(
                (source, index) => (Value)(index == 0 ? Encode(source).With("includes", includes) : Encode(source))
            ),
        ]);
    }

    /// <exception cref="InvalidSettingsException">It needs something that this session does not have.</exception>
    public static Plan Decode(Value stored, SqlProviders providers)
    {
        // The compiler meets the includes in the same order as it did at the submit.
        var includes = new Queue<Value>(TableOpener.ItemsOf(stored.AsList[0].AsMap["includes"]));
        var catalogs = new Catalogs(RuleCatalog.BuiltIn, new(), providers)
        {
            ReadInclude = _ => Decode(includes.Dequeue().AsMap),
        };
        Plan? plan = null;
        foreach (var source in stored.AsList.Select(source => Decode(source.AsMap)))
        {
            plan = PlanCompiler.Check(source, catalogs, plan);

            // Scripts come with the run.
            source.Settings.Findings.RemoveAll(finding => finding.Code == "FileNotFound");
            source.Settings.ThrowIfInvalid(PlanCompiler.ErrorId);
        }

        return plan!;
    }

    public static bool HasScripts(Plan plan) =>
        plan.NeedsCallerThread || plan.Notify.Any(notify => notify.Notifiers.HasScripts);

    public static IReadOnlyList<Setting> ChildrenOf(Setting setting) =>
        setting.IsMap ? setting.Entries()
        : setting.Value.Kind == ValueKind.List ? setting.Items()
        : [];

    private static ValueMap Encode(PlanSource source)
    {
        List<Value> lines = [];
        List<Setting> entries =
        [
            .. source
                .Settings.Entries()
                .Where(entry => !FieldNames.Same(entry.Key, "tests") && !PlanCompiler.IsAnchorKey(entry.Key)),
        ];
        NoteLines(entries, lines);
        var settings = ValueMap.Of([.. entries.Select(entry => (entry.Key, entry.Value))]);
        return ValueMap.Of(
            ("settings", settings),
            ("lines", Value.List(lines)),
            ("file", source.Settings.File),
            ("folder", source.Folder)
        );
    }

    private static PlanSource Decode(ValueMap source)
    {
        // Always named as a file, which is trusted less than the caller's own words: whoever submitted it is not this process's user.
        var map = new SourceMap(RunJson.Text(source["file"]) ?? "pipeline");
        RestoreLines(source["settings"], new Queue<Value>(source["lines"].AsList), map);

        // A folder of another operating system means nothing here.
        var folder = source["folder"].AsString;
        return new PlanSource(
            new Setting(source["settings"], map),
            Path.IsPathFullyQualified(folder) ? folder : Environment.CurrentDirectory
        );
    }

    private static void NoteLines(IReadOnlyList<Setting> children, List<Value> lines)
    {
        lines.AddRange(children.Select(child => Value.Number(child.Line)));
        foreach (var child in children)
            NoteLines(ChildrenOf(child), lines);
    }

    private static void RestoreLines(Value value, Queue<Value> lines, SourceMap map)
    {
        if (!value.IsContainer)
            return;
        var children = value.Kind == ValueKind.Map ? value.AsMap.Values.ToArray() : value.AsList;
        map.SetLines(
            value.Kind == ValueKind.Map ? value.AsMap : value.AsList,
            [.. children.Select(_ => (int)lines.Dequeue().Int64OrZero())]
        );
        foreach (var child in children)
            RestoreLines(child, lines, map);
    }
}
