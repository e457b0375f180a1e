using DataPipe.Queue.Plans;
using DataPipe.Queue.Storage;

namespace DataPipe.Queue.Workers;

/// <summary>Enqueues the tasks of a run's present phase or, once the run has ended, tells its notifiers and frees what it no longer needs.</summary>
internal sealed class RunAdvancer(QueueStore store, WorkerOptions options, CancellationToken abort)
{
    private const int TasksAtOnce = 50;
    private const int RowsAtOnce = 500;

    public void Advance(string runId, string jobId)
    {
        // Under the lock, to wait for the transaction that enqueued this job.
        if (store.Change(runId, session => RunState.Read(session, runId), abort) is not { } state)
            return;
        if (state.IsActive)
        {
            Dispatch(state);
            return;
        }

        Notify(state, jobId);
        if (state.IsComplete && !store.Read(session => new RunLedger(store, session, runId).IsShortOfBudget(), abort))
            Tidy(state);
    }

    // The marks are committed after the jobs exist. A crash between the two makes a second job, which finds the task done or loses the commit.
    private void Dispatch(RunState state)
    {
        var queue = state.Queue;
        var runId = state.Id;
        var epoch = state.Epoch;
        var phase = state.Phase;
        for (var after = -1; after < int.MaxValue; )
        {
            abort.ThrowIfCancellationRequested();
            after = store.Change(
                runId,
                session =>
                {
                    if (RunState.Read(session, runId)?.Wants(new TaskId(runId, epoch, phase, 0)) != true)
                        return int.MaxValue;
                    var parts = session.Query(
                        $"""
                        update queue_tasks set dispatched = true where run_id = @run and phase = @phase and part = any (array(
                            select part from queue_tasks where run_id = @run and phase = @phase and part > @after and not dispatched order by part limit {TasksAtOnce}))
                        returning part
                        """,
                        row => (int)row.Number("part"),
                        ("run", runId),
                        ("phase", phase),
                        ("after", after)
                    );
                    foreach (var part in parts.Order())
                        store.Jobs.Enqueue(queue, jobs => jobs.Work(queue, runId, epoch, phase, part));
                    return parts.Count < TasksAtOnce ? int.MaxValue : parts.Max();
                },
                abort
            );
        }
    }

    // The first job to come has the duty, and keeps it if its worker dies and it is run again.
    private void Notify(RunState state, string jobId)
    {
        (string, object?)[] parameters = [("run", state.Id), ("epoch", state.Epoch), ("job", jobId)];
        const string IsDue =
            "run_id = @run and epoch = @epoch and not notified and coalesce(notifying_job, @job) = @job";
        if (
            store.Read(
                session => session.Execute($"update queue_runs set notifying_job = @job where {IsDue}", parameters),
                abort
            ) == 0
            || store.Persist(() => store.History.Find(state.Id), abort) is not { } run
            || run.Status != state.Status
        )
            return;

        options.Trace($"Run {run.Id}, {run}.");
        try
        {
            Fire(run);
        }
        catch (DataPipeException error)
        {
            options.Warn($"The notifiers of run {run.Id} could not be told; the run is not affected. {error.Message}");
        }

        store.Read(
            session => session.Execute($"update queue_runs set notified = true where {IsDue}", parameters),
            abort
        );
    }

    private void Fire(PipelineRun run)
    {
        var spec = RunSpec.Load(store, run.Id, abort);
        var plan = StoredPlan.Decode(spec.Plan, options.SqlProviders);
        using var shell = plan.Notify.Any(notify => notify.Notifiers.HasScripts) ? options.CreateShell?.Invoke() : null;
        var environment = options.EnvironmentFor(spec, shell, abort);
        void FireAll()
        {
            foreach (var (notifiers, source) in plan.Notify)
                notifiers.Fire(run, environment, source.Folder, warning => options.Warn($"Run {run.Id}: {warning}"));
        }

        if (shell is null)
        {
            FireAll();
            return;
        }

        new StoredFiles(store, run.Id, abort)
            .NotifierScripts(plan, environment)
            .ForEach(script => shell.Define(script.Path, script.Text));
        shell.Run(FireAll, abort);
    }

    private void Tidy(RunState state)
    {
        foreach (
            var (table, condition, rows) in new[]
            {
                ("queue_parts", "phase < @last", RowsAtOnce),
                ("queue_answers", "true", RowsAtOnce * 100),
                ("queue_files", "name like 'table/%'", 1),
            }
        )
        {
            var sql =
                $"delete from {table} where ctid = any (array(select ctid from {table} where run_id = @run and {condition} limit {rows}))";
            while (store.Read(session => session.Execute(sql, ("run", state.Id), ("last", state.LastPhase)), abort) > 0)
                abort.ThrowIfCancellationRequested();
        }
    }
}
