using DataPipe.Core.Engine;
using DataPipe.Core.Plans;
using DataPipe.Core.Settings;
using DataPipe.Core.Steps.Tables;

namespace DataPipe.Core.Steps.Comparing;

/// <summary>Loads the table of a <c>compare</c>, with the columns that anybody will see, and warns of what looks wrong.</summary>
internal static class CompareTable
{
    public static HeldTable Load(Step step, RunContext run, CompareStep settings)
    {
        var table = new HeldTable(step, run, settings.Match)
        {
            HasUniqueKeys = true,
            Kept = ColumnsSeen(step, run, settings),
            Needs =
            [
                .. (settings.Fields ?? []).Select(pair => pair.ColumnUse),
                .. CompareStep.ColumnsIn(settings.RemoveWhenReads).Where(use => !use.MayBeAbsent),
            ],
        }.Load();

        if (table.LeftOut is { Count: > 0, First: var first })
        {
            var rows = table.LeftOut.Count == 1 ? "1 row whose key is" : $"{table.LeftOut.Count} rows whose key is";
            run.Warn(
                $"{table.Source.Name} of step '{step.Name}' has {rows} blank, first in {(first.File is null ? "row" : "line")} {first.Line}. Such rows are left out."
            );
        }

        WarnOfUnknownColumns(step, run, table);
        return table;
    }

    // Null unless the steps right after it only read some columns of 'current' and then drop it.
    private static List<string>? ColumnsSeen(Step step, RunContext run, CompareStep settings)
    {
        if (run.IsWatched || settings.Fields is null)
            return null;

        List<FieldUse> reads = [.. settings.RemoveWhenReads];
        foreach (var later in run.Plan.ChainOf(step).Steps.SkipWhile(other => other != step).Skip(1))
        {
            if (later is not { Flow: StepFlow.EachRecord, NeedsCallerThread: false, TreatsFieldsApart: false })
                return null;
            reads.AddRange(later.Reads);
            if (reads.Exists(use => use.Name == FieldNames.All || FieldNames.Same(use.Name, CompareStep.CurrentField)))
                return null;
            if (later is { KeptFields: not null, When: null })
                return
                [
                    .. settings.Match.Pairs.Concat(settings.Fields).Select(pair => pair.Column),
                    .. CompareStep.ColumnsIn(reads).Select(use => use.Name),
                ];
        }

        return null;
    }

    // A misspelt $current.name is null in every record. Which step's 'current' is meant is sure only if there is one.
    private static void WarnOfUnknownColumns(Step step, RunContext run, HeldTable table)
    {
        var writers = run.Plan.Steps.Count(other =>
            other.Writes.Any(name => FieldNames.Within(name, CompareStep.CurrentField))
        );
        if (writers > 1 || table.Source.Columns.Count == 0 || !run.Mode.UsesRealSources)
            return;

        var reads = run
            .Plan.Steps.Where(other => other.Index > step.Index)
            .SelectMany(other => other.Reads)
            .Concat(run.Plan.Outputs.SelectMany(output => output.WhenReads.Concat(output.Reads)));
        foreach (var use in CompareStep.ColumnsIn(reads).Where(use => !use.MayBeAbsent))
        {
            if (table.Source.Columns.Any(column => FieldNames.Overlap(use.Name, column)))
                continue;
            var message =
                $"{table.Source.Name} of step '{step.Name}' has no column '{use.Name}', so current.{use.Name} is always null.{Spelling.Suggest(use.Name, table.Source.Columns)}";
            run.Warn(use.Place.Finding(FindingSeverity.Warning, "UnknownColumn", message).ToString());
        }
    }
}
