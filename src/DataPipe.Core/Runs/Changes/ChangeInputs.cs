using DataPipe.Core.Connectors;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Runs.Outputs;

namespace DataPipe.Core.Runs.Changes;

/// <summary>An output's stored records as its table or service reads them, with what is known of the rejects before it.</summary>
internal sealed class ChangeInputs(RecordStore records, RunContext run) : PlannedChanges
{
    /// <summary>The rule of a record for which an output's <c>when</c> failed.</summary>
    public const string ConditionRule = "expression";

    /// <param name="pipelineRejects">The rejects of the pipeline's own steps.</param>
    public static ChangeInputs Of(
        OutputBranch branch,
        RecordStore pipelineRejects,
        IReadOnlyList<string> columns,
        string runId,
        RunContext run
    )
    {
        var records = (RecordStore)branch.Target;
        var keys = KeysOfRejects(branch, pipelineRejects, run);
        var removes = branch.Output.Change!.RemovesRows;
        return new ChangeInputs(records, run)
        {
            Id = $"{runId}/{branch.Output.Number}",
            Count = records.Count,
            FollowsOtherChanges = run.Plan.Outputs.Take(branch.Output.Number).Any(output => output.Change is not null),
            Columns = columns,
            ArePart = run.ReadsRejects,
            Rejected = pipelineRejects.Count + branch.Rejects.Count,
            RejectedWithUnknownKey = removes ? keys.LongCount(key => key is null) : 0,
            ProtectedKeys = removes ? keys.OfType<Value[]>() : [],
        };
    }

    public override IEnumerable<RowBatch> Read()
    {
        var rows = new RowBatch();
        var number = 0L;
        foreach (var batch in records.ReadBatches(run))
        {
            for (var next = 0; next < batch.Count; )
            {
                // Rows share one reading of their commas, so records of files that differ in it go in separate batches.
                rows.Clear();
                rows.DecimalComma = batch.Records[next].DecimalComma;
                for (; next < batch.Count && batch.Records[next].DecimalComma == rows.DecimalComma; next++)
                {
                    var row = batch.Records[next].Current;
                    row.Cells.CopyTo(rows.Add(++number).Start(row.Shape));
                }

                yield return rows;
            }
        }
    }

    // The key of each reject; null where it is not known for sure.
    private static IEnumerable<Value[]?> KeysOfRejects(OutputBranch branch, RecordStore pipelineRejects, RunContext run)
    {
        var fields = branch.Output.Change!.KeyFields;
        var ownSteps = branch.Output.Chain.Steps;
        var keys = new RejectedKeys(fields, [.. run.Plan.Chain.Steps, .. ownSteps]);
        FieldPath[] paths = [.. fields.Select(name => new FieldPath(name))];
        Value[] KeyOf(RecordState record) => Array.ConvertAll(paths, path => path.Get(record.Current).Detach());

        foreach (var reject in pipelineRejects.ReadRecords(run))
            yield return keys.IsKnown(reject) ? KeyOf(reject) : null;

        // What the output itself turns away has passed all steps, or with a failed 'when', all but the output's own.
        foreach (var reject in branch.Rejects.ReadRecords(run))
        {
            var isKnown = reject.EndedAt is null
                ? keys.IsKnownBefore(reject.Errors[^1].Rule == ConditionRule ? ownSteps : [], reject)
                : keys.IsKnown(reject);
            yield return isKnown ? KeyOf(reject) : null;
        }
    }
}
