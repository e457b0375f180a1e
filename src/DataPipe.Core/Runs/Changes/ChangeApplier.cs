using DataPipe.Core.Connectors;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Counts;
using DataPipe.Core.Plans;
using DataPipe.Core.Runs.Outputs;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Runs.Changes;

/// <summary>Changes the tables and services of a run's outputs: all are opened first, then all are previewed, then each is applied in turn.</summary>
internal sealed class ChangeApplier : IDisposable
{
    private readonly Delivery _delivery;
    private readonly RunContext _run;
    private readonly OwnedParts _sessions = new();
    private readonly List<Change> _changes = [];

    /// <exception cref="DataPipeException">A table cannot be opened.</exception>
    public ChangeApplier(Delivery delivery, RunContext run)
    {
        _delivery = delivery;
        _run = run;
        Errors = new ErrorLedger(run);
        try
        {
            foreach (var branch in delivery.Branches)
            {
                if (branch.Output.Change is { } target)
                    _changes.Add(
                        new Change(
                            branch,
                            _sessions.Add(target.Open(run.SourceContextFor(branch.Output.Name, branch.Output.Folder)))
                        )
                    );
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>What the tables and services refused.</summary>
    public ErrorLedger Errors { get; }

    /// <summary>Called often with what is being done, and how many of its records are done and due. It throws to stop.</summary>
    public Action<string, long, long> Progress { get; init; } = (_, _, _) => { };

    /// <summary>Takes up the computed records.</summary>
    /// <param name="columnsOf">The fields that an output's records have.</param>
    public void Load(PipelineRun run, Func<OutputBranch, IReadOnlyList<string>> columnsOf)
    {
        foreach (var change in _changes)
        {
            change.Records = ChangeInputs.Of(
                change.Branch,
                _delivery.KeptRejects!,
                columnsOf(change.Branch),
                run.Id,
                _run
            );
            change.Summary = run.Outputs[change.Branch.Output.Number];
            change.Summary.Target = _run.Environment.Secrets.Redact(change.Session.Description);
        }
    }

    /// <summary>Works out every change, and writes the file of -PlanPath. A guard that fails throws here, before the first change.</summary>
    public void Preview()
    {
        var check = new ExpectationCheck(_run.Warn);
        foreach (var change in _changes)
        {
            CheckFields(change);
            using var report = new ChangeReport(change.Branch, _run, (done, _) => Show(change, "Planning", done))
            {
                Preview = _delivery.Files!.Preview,
                Errors = new ErrorLedger(_run),
            };
            change.Previewed = change.Session.Preview(change.Records, report);
            change.ForeseenErrors = report.Errors;
            report.Write();
            if (change.Previewed.Failed > 0)
                check.AddRejects(change.Branch, change.Branch.Rejects.Count + change.Previewed.Failed);
        }

        check.ThrowIfFailed();
    }

    /// <summary>Makes the preview's counts the run's, for a run that ends without applying it.</summary>
    public void ReportPreview(RunTotals totals)
    {
        foreach (var change in _changes)
        {
            Count(change, change.Previewed!);
            totals.AddErrors(change.ForeseenErrors!.Summaries);
        }
    }

    /// <summary>A line for each output that is changed, for the question before the apply.</summary>
    public string Describe(PlanOutput output)
    {
        var change = _changes.Find(change => change.Branch.Output == output)!;
        var what = change.Previewed switch
        {
            null => $"{change.Records.Count} planned, of which an earlier attempt has done some",
            { Inserted: null } requests => $"{requests.Written} to send",
            var rows => $"{rows.Inserted} to insert, {rows.Updated ?? 0} to update, {rows.Deleted ?? 0} to delete",
        };
        return $"{change.Summary.Target}: {what}";
    }

    /// <param name="logOf">Gives an output's notes in the checkpoint.</param>
    public void Apply(Func<PlanOutput, IChangeLog> logOf)
    {
        foreach (var change in _changes)
        {
            var output = change.Branch.Output;
            var files = _delivery.Files!;
            using var report = new ChangeReport(change.Branch, _run, (done, soFar) => ShowApply(change, done, soFar))
            {
                Receipts = files.ReceiptsOf(output),
                Rejects = files.Rejects,
                Errors = Errors,
            };
            try
            {
                Count(change, change.Session.Apply(change.Records, logOf(output), report));
            }
            catch
            {
                Count(change, report.SoFar);
                throw;
            }
            finally
            {
                report.Write();
            }

            // A table's locks and staging are freed before the next output, which may use the same database.
            _sessions.Release(change.Session);
        }
    }

    public void Dispose() => _sessions.Dispose();

    private static void Count(Change change, ChangeCounts counts)
    {
        var summary = change.Summary;
        summary.Written = counts.Written;
        summary.Failed = change.Branch.Rejects.Count + counts.Failed;
        summary.Unknown = counts.Unknown;
        summary.Inserted = counts.Inserted;
        summary.Updated = counts.Updated;
        summary.Deleted = counts.Deleted;
        summary.Unchanged = counts.Unchanged;
    }

    // Input with no header was not checked beforehand, and a slip in a body would send null over every good value.
    private void CheckFields(Change change)
    {
        var output = change.Branch.Output;
        var columns = change.Records.Columns;
        var named = output.Change!.Fields;
        var unused = columns.Where(column => !named.Any(field => FieldNames.Overlap(field, column))).ToList();
        var absent = named.Where(field =>
            !columns.Any(column => FieldNames.Overlap(field, column)) && !_run.Fields.IsOptional(field)
        );
        foreach (var field in change.Records.Count > 0 ? absent : [])
        {
            var fact = $"No record for the output '{output.Name}' has the field '{field}'.";
            var advice = ColumnSet.OptionalAdvice(field);
            if (Spelling.Nearest(field, unused) is { } nearest)
                throw new DataPipeException("UnknownColumn", $"{fact} Did you mean '{nearest}'? {advice}")
                {
                    File = output.Setting.File,
                    Line = output.Setting.Line,
                };
            _run.Warn($"{fact} {advice}");
        }
    }

    // The history's heartbeat saves the run as it stands, which after a kill is all that it knows.
    private void ShowApply(Change change, long done, ChangeCounts soFar)
    {
        Count(change, soFar);
        Show(change, "Applying", done);
    }

    private void Show(Change change, string verb, long done) =>
        Progress($"{verb} '{change.Branch.Output.Name}'", done, change.Records.Count);

    private sealed class Change(OutputBranch branch, ChangeSession session)
    {
        public OutputBranch Branch => branch;

        public ChangeSession Session => session;

        public PlannedChanges Records { get; set; } = null!;

        public OutputSummary Summary { get; set; } = null!;

        public ErrorLedger? ForeseenErrors { get; set; }

        public ChangeCounts? Previewed { get; set; }
    }
}
