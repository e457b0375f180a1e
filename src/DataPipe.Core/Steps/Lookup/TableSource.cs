using DataPipe.Core.Engine;
using DataPipe.Core.Formats;
using DataPipe.Core.Settings;
using DataPipe.Core.Steps.Http;
using DataPipe.Core.Templates;

namespace DataPipe.Core.Steps.Lookup;

/// <summary>Where a look-up's rows come from: exactly one of a file, the settings themselves and a paged URL.</summary>
internal sealed class TableSource(Step step, Template? path, ReadOptions options, Setting data, PagedTable? pages)
{
    /// <summary>Null if the settings have a mistake, which goes to them.</summary>
    public static TableSource? Compile(StepBuilder builder, Setting lookup)
    {
        var (path, data, url) = (lookup["path"], lookup["data"], lookup["url"]);
        if (new[] { path, data, url }.Count(source => source.Exists) != 1)
        {
            lookup.Error("A look-up takes its table from exactly one of 'path', 'data' and 'url'.", "MissingKey");
            return null;
        }

        if (data.Items().FirstOrDefault(row => !row.IsMap) is { } stray)
            stray.Error($"Expected a row with named columns, found {stray.Value.KindName}.");
        if (lookup["records"].Exists && !url.Exists)
            lookup["records"].Error("For a file, 'records' goes under 'input', as in input: { records: items }.");
        var template = Template.Compile(path);
        var pages = url.Exists ? PagedTable.Compile(lookup) : null;
        builder.UseParameters(template?.Parameters ?? pages?.Parameters ?? [], lookup);
        return new TableSource(builder.Step, template, OptionSettings.ForReading(lookup["input"]), data, pages);
    }

    /// <summary>The table's file; null when it has none.</summary>
    public InputFile? OpenFile(RunContext run)
    {
        if (path is null)
            return null;
        var file = Path.GetFullPath(path.Expand(run.Environment), step.Folder);
        if (!File.Exists(file))
            throw path.Error("FileNotFound", $"The table {file} does not exist.");
        run.FilesRead.Add(file);
        return InputFile.Open(file, options with { Warn = run.Warn, Cancellation = run.Environment.Cancellation }, run.Formats);
    }

    public IEnumerable<Value> Rows(RunContext run) =>
        pages?.Read(run.SourceContextFor(step)) ?? (data.Value.Kind == ValueKind.List ? data.Value.AsList : [data.Value]);
}
