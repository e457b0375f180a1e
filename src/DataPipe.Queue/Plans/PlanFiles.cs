using DataPipe.Core.Compiler;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Files;
using DataPipe.Core.Formats.Parquet;
using DataPipe.Core.Formats.Text;
using DataPipe.Core.Hosting;
using DataPipe.Core.Plans;
using DataPipe.Core.Templates;

namespace DataPipe.Queue.Plans;

/// <summary>The tables and scripts that go with a run, so that workers need no shared disk. Each is named by its place in the plan.</summary>
internal abstract class PlanFiles : ITableKeeper
{
    /// <summary>
    /// A table is kept as a list: of the name and the content of each of its files, or of its rows. One that has
    /// columns and no rows is kept as a map with their names as its keys. Inputs are read by the submit alone.
    /// </summary>
    public RowSource? Open(TableSpec table, string owner, RunContext run)
    {
        if (table.Data is not null || !run.Plan.Steps.Any(step => ReferenceEquals(step.Table, table)))
            return null;

        // Names under table/ are deleted when the workers are done, and an output's steps run later, at the receipt.
        var isOfOutput = run.Plan.Outputs.Any(output =>
            output.Chain.Steps.Any(step => ReferenceEquals(step.Table, table))
        );
        var stored = Take(isOfOutput ? $"output/{table.Key}" : table.Key, () => ReadTable(table, owner, run));
        if (stored.Kind == ValueKind.Map)
            return ReaderRows.Of([], stored.AsMap.Shape);
        var kept = stored.AsList;
        if (kept is not [{ IsText: true }, { Kind: ValueKind.Binary }, ..])
            return ReaderRows.Of(kept);

        // A kept table is loaded in other sessions too, which know no format that was registered in this one.
        return new FileRows(
            [.. kept.Chunk(2).Select(file => (file[0].AsString, file[1].AsBinary))],
            TableOpener.OptionsOf(table, run),
            StandardFormats.Shared
        );
    }

    /// <summary>The path and text of each script of the steps.</summary>
    public List<(string Path, string Text)> StepScripts(Plan plan) =>
        Scripts("script", plan.Steps.SelectMany(step => step.Scripts).Select(script => script.Path!));

    public List<(string Path, string Text)> NotifierScripts(Plan plan, RunEnvironment environment) =>
        Scripts(
            "notifier",
            from notify in plan.Notify
            from item in notify.Source.Settings["notify"].Items()
            let setting = item.IsMap ? item["script"] : item
            where
                setting.Value.IsText
                && ScriptReference.IsPath(setting.Value.AsString.Trim())
                && !setting.Value.AsString.Contains("://", StringComparison.Ordinal)
            select Path.GetFullPath(Template.Compile(setting)!.Expand(environment).Trim(), notify.Source.Folder)
        );

    /// <param name="read">Gets it from its source, which only the submit can.</param>
    protected abstract Value Take(string name, Func<Value> read);

    private static Value ReadTable(TableSpec table, string owner, RunContext run)
    {
        using var rows = TableOpener.Open(table, owner, run);
        run.FilesRead.AddRange(rows.Paths);
        if (rows.Paths.Count > 0)
            return Value.List([.. rows.Paths.SelectMany(ReadFile)]);

        Shape? header = null;
        rows.OnHeader = (names, _) => header = names;
        Value[] all = [.. rows.ReadRows().Select(row => row.Detach())];
        return all.Length == 0 && header is not null ? new ValueMap(header, new Value[header.Count]) : Value.List(all);
    }

    private static Value[] ReadFile(string path)
    {
        using var file = FileErrors.OpenRead(path);
        var content = new byte[
            file.Length <= SubmittedFiles.MaxBytes ? file.Length : throw SubmittedFiles.TooLarge(path)
        ];
        file.ReadExactly(content);

        // Without its folder, which may have come from a variable, but with those that hold Parquet's partition columns.
        return [string.Join('/', Partitions.FoldersOf(path).Append(Path.GetFileName(path))), Value.Binary(content)];
    }

    private List<(string Path, string Text)> Scripts(string kind, IEnumerable<string> paths) =>
        [.. paths.Select((path, index) => (path, Take($"{kind}/{index}", () => TextInput.ReadFile(path)).AsString))];
}
