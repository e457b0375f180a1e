using DataPipe.Core.Connectors;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;
using DataPipe.Core.Steps.Tables;

namespace DataPipe.Core.Steps.Comparing;

/// <summary>Finds the rows that a <c>compare</c> calls removed, and refuses too many.</summary>
internal sealed class Removals(Step step, RunContext run, CompareStep settings, HeldTable table)
{
    private readonly FieldPath _current = new(CompareStep.CurrentField);

    /// <param name="isKept">True for a row that a record matched, or that a reject protects.</param>
    public List<int> FindUnmatched(RowRecords records, Func<int, bool> isKept)
    {
        if (settings.FindUnfilledRead(records.Fills) is { } use)
            throw new InvalidSettingsException("UnknownColumn", [use]);

        var rows = new List<int>();
        var batch = new RecordBatch(run);
        for (var row = 0; row < table.Rows.Count; row++)
        {
            if (isKept(row))
                continue;
            if (settings.RemoveWhen is null || MeetsRemoveWhen(records, row, batch))
                rows.Add(row);
        }

        return rows;
    }

    private bool MeetsRemoveWhen(RowRecords records, int row, RecordBatch batch)
    {
        run.Environment.Cancellation.ThrowIfCancellationRequested();
        batch.Clear();
        var record = batch.Add();
        var cells = records.Begin(record, row, batch);
        _current.Set(record.Current, cells);
        return IsRemovable(record, batch);
    }

    public bool IsRemovable(RecordState record, RecordBatch batch)
    {
        try
        {
            batch.Focus(record);
            return settings.RemoveWhen?.Test(batch.Scope) != false;
        }
        catch (DataPipeException error)
        {
            var reason = run.MaskFor(record).Text(error.Reason);
            throw new RunFailure(
                "StepFailed",
                $"'removeWhen' of step '{step.Name}' failed for a row of its table. {reason}",
                record
            );
        }
    }

    /// <summary>What the rows with no record are.</summary>
    /// <param name="unknownKeys">See <see cref="RemovalDoubts.UnknownKeys"/>.</param>
    public Change Decide(int unmatched, long unknownKeys)
    {
        if (unmatched > 0 && unknownKeys > 0 && !settings.DespiteRejects)
        {
            var rows = unmatched == 1 ? "1 row" : $"{unmatched} rows";
            run.Warn(
                $"Step '{step.Name}' calls {rows} unknown rather than removed, {RemovalLimit.BecauseKeysAreUnknown(unknownKeys)}"
            );
            return Change.Unknown;
        }

        var most = settings.MaxRemoved.Of(table.Rows.Count);
        if (unmatched > most)
            Refuse(
                $"Step '{step.Name}' would remove {unmatched} of its table's {table.Rows.Count} rows, and maxRemoved allows {most}. Check that the input is whole, or raise maxRemoved."
            );
        return Change.Removed;
    }

    /// <summary>Fails the run. A forecast may lack records or values that a real run has, so it only warns.</summary>
    public void Refuse(string reason)
    {
        if (run.Mode.DeliversRecords)
            throw new RunFailure("TooManyRemovals", reason) { File = step.Setting.File, Line = step.Setting.Line };
        run.Warn(reason);
    }
}
