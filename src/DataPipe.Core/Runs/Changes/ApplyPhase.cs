using DataPipe.Core.Engine.Counts;
using DataPipe.Core.Runs.Execution;
using DataPipe.Core.Runs.Outputs;
using DataPipe.Core.Runs.Resume;

namespace DataPipe.Core.Runs.Changes;

/// <summary>
/// The second half of a run, when all is computed and checked: previews the changes, asks, applies them and commits the files.
/// What the first half found is sealed into the checkpoint before the first change, so that a later run can take over here.
/// </summary>
/// <param name="changes">Null if the outputs are only files.</param>
/// <param name="stored">The plan in the checkpoint; null if the run changes no table or service, or is a dry run.</param>
internal sealed class ApplyPhase(
    RunRequest request,
    PipelineRun run,
    Delivery delivery,
    ChangeApplier? changes,
    StoredChangePlan? stored
)
{
    /// <summary>False if it ended with the plan, as a dry run does.</summary>
    /// <param name="totals">The counts of the first half.</param>
    public bool Run(RunTotals totals, ResultColumns? columns)
    {
        delivery.Stage();
        run.Outputs = delivery.Summarize();
        changes?.Load(run, branch => FieldsOf(branch, columns));
        // A resumed apply leaves the file of -PlanPath as the first attempt wrote it.
        if (stored?.Seal is null)
        {
            changes?.Preview();
            delivery.Files?.Preview?.Commit();
        }

        if (request.DryRun || request.Confirm?.Invoke(RunWords.Question(run, request.Plan, changes)) == false)
        {
            if (stored?.Seal is null)
                changes?.ReportPreview(totals);
            delivery.CountFilesAsWritten(run);
            totals.CopyTo(run);
            return false;
        }

        if (changes is not null)
            Apply(changes, totals, columns);
        // A file that is appended to must not get its records again.
        if (stored is { IsFinished: true })
            delivery.CountAsCommitted(run);
        else
            delivery.Commit(run);
        stored?.Finish();
        return true;
    }

    private IReadOnlyList<string> FieldsOf(OutputBranch branch, ResultColumns? columns)
    {
        if (stored?.Seal is { } seal)
            return seal.Fields[branch.Output.Number];
        return branch.Delivered > 0 ? branch.Columns : columns?.Outputs[branch.Output.Number].Names ?? [];
    }

    private void Apply(ChangeApplier applier, RunTotals totals, ResultColumns? columns)
    {
        delivery.Files!.CheckResults();
        if (stored!.Seal is null)
            stored.SealWith(SealOf(totals, columns), request.Secrets);

        try
        {
            applier.Apply(stored.LogOf);
        }
        catch
        {
            KeepRecordOfApply();
            throw;
        }
        finally
        {
            totals.AddErrors(applier.Errors.Summaries);
            totals.CopyTo(run);
        }
    }

    // The error that stopped the apply matters more than one in writing down how far it got.
    private void KeepRecordOfApply()
    {
        try
        {
            run.RejectPath = delivery.Files!.CommitRecordOfApply(Delivery.HasRejects(run))
                ? delivery.Files.Paths.Rejects
                : null;
        }
        catch (DataPipeException error)
        {
            delivery.Warn($"The rejects and receipts so far could not be written. {error.Message}");
        }
    }

    private PlanSeal SealOf(RunTotals totals, ResultColumns? columns) =>
        new()
        {
            Totals = totals,
            Inputs = run.Inputs,
            Columns = columns,
            Fields = [.. delivery.Branches.Select(branch => FieldsOf(branch, columns))],
            Read = delivery.Read!,
            ReadsRejects = delivery.ReadsRejects,
            HasOutputPath = request.OutputPath is not null,
            Appends = request.Output.Append,
        };
}
