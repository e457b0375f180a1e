using DataPipe.Core.Files;
using DataPipe.Core.Formats;
using DataPipe.Core.Formats.Parquet;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine.Sources;

/// <summary>Opens a table at its source.</summary>
internal static class TableOpener
{
    /// <param name="owner">The name of the step or input that has the table.</param>
    public static RowSource Open(TableSpec table, string owner, RunContext run)
    {
        if (table.Remote is { } remote)
            return new ReaderRows(() => remote.Open(run.SourceContextFor(owner, table.Folder)));
        return table.Data is { } data
            ? ReaderRows.Of(data)
            : new FileRows(Locate(table, run), OptionsOf(table, run), run.Formats);
    }

    /// <summary>The rows of a step's table, from wherever this run takes them.</summary>
    public static RowSource OpenFor(Step step, RunContext run)
    {
        var rows = run.Mode.OpenTable(step.Table!, step.Name, run);
        run.FilesRead.AddRange(rows.Paths);
        return rows;
    }

    public static ReadOptions OptionsOf(TableSpec table, RunContext run) =>
        table.Options with
        {
            Warn = run.Warn,
            Cancellation = run.Environment.Cancellation,
        };

    /// <summary>A list's items, or a single value as a list of one. Null has none.</summary>
    public static IReadOnlyList<Value> ItemsOf(Value rows) => rows.IsNull ? [] : rows.AsItems();

    /// <summary>The full paths of a table's files, in the order of their names.</summary>
    public static IReadOnlyList<string> Locate(TableSpec table, RunContext run)
    {
        var path = Path.GetFullPath(table.Path!.Expand(run.Environment), table.Folder);

        var portable = PlanSource.FullPath(path, table.Folder);
        if (Array.Find([path, portable], Path.Exists) is { } found)
            return Directory.Exists(found) ? ParquetFolder.Files(found) : [found];

        var hasWildcard = HasWildcard(portable[Path.GetPathRoot(portable)!.Length..]);
        List<string> matches = hasWildcard
            ?
            [
                .. Match(portable)
                    .Where(File.Exists)
                    .Except(run.FilesWritten, RealPath.Comparer)
                    .Order(StringComparer.Ordinal),
            ]
            : [];
        if (matches.Count > 0)
            return matches;

        FileErrors.ThrowIfDenied(path);
        return table.IsOptional
            ? []
            : throw table.Path.Error(
                "FileNotFound",
                hasWildcard ? $"No file matches {path}." : $"The table {path} does not exist."
            );
    }

    private static bool HasWildcard(string text) => text.AsSpan().ContainsAny('*', '?');

    private static IEnumerable<string> Match(string pattern)
    {
        if (Path.GetDirectoryName(pattern) is not { } folder || Path.Exists(pattern))
            return [pattern];

        var name = Path.GetFileName(pattern);
        var options = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive, IgnoreInaccessible = false };
        return Match(folder)
            .Where(Directory.Exists)
            .SelectMany(found =>
                HasWildcard(name)
                    ? Directory.EnumerateFileSystemEntries(found, name, options)
                    : [Path.Combine(found, name)]
            )
            // Excel keeps a lock file such as ~$hr.xlsx beside a workbook that is open.
            .Where(found => !HasWildcard(name) || !Path.GetFileName(found).StartsWith("~$", StringComparison.Ordinal));
    }
}
