using DataPipe.Core.Engine.Counts;
using DataPipe.Core.Runs.History;
using DataPipe.Core.Store;
using DataPipe.Queue.Parts;

namespace DataPipe.Queue.Storage;

/// <summary>What a task leaves behind.</summary>
/// <param name="Counts">The records that came to their end in it.</param>
/// <param name="Rejected">The rejects among its parts, whichever phase rejected them.</param>
internal sealed record TaskResult(
    PartSpool Parts,
    byte[] Summary,
    RecordCounts Counts,
    long Rejected,
    bool IsOverBudget
)
{
    /// <summary>The story of each record, when the history keeps those.</summary>
    public IReadOnlyList<ValueMap> Stories { get; init; } = [];
}

/// <summary>
/// Every change of a run's state, inside <see cref="QueueStore.Change"/>. Hangfire cannot join that transaction, so the job that
/// follows from a change is enqueued before the commit, and waits for the run's lock: no change is left without its job, and a
/// job whose change was lost finds nothing to do.
/// </summary>
internal sealed class RunLedger(QueueStore store, StoreSession session, string runId)
{
    public RunState? State => RunState.Read(session, runId);

    /// <summary>Stores a task's result, unless one is stored already or the run has no use for it. True if it was this one.</summary>
    public bool Commit(TaskId task, TaskResult result)
    {
        if (
            State?.Wants(task) != true
            || session.Execute(
                $"update queue_tasks set summary = @summary, rejected = @rejected, over_budget = @over where {TaskId.Where} and summary is null",
                [
                    .. task.Parameters,
                    ("summary", result.Summary),
                    ("rejected", result.Rejected),
                    ("over", result.IsOverBudget),
                ]
            ) == 0
        )
            return false;

        result.Parts.Save(session, task, store.Data.Environment.Cancellation);
        if (result.Stories.Count > 0)
            SaveStories(result);
        var counts = result.Counts;
        session.Execute(
            """
            update queue_runs set tasks_left = tasks_left - 1, rejected = rejected + @carried where run_id = @run;
            update pipeline_runs set records_read = records_read + @read, records_written = records_written + @written, records_rejected = records_rejected + @rejected,
                records_filtered = records_filtered + @filtered, records_with_errors = records_with_errors + @errors,
                records_added = records_added + @added, records_merged = records_merged + @merged,
                cost = (select spent from queue_budgets where run_id = @run), duration_ms = greatest(0, extract(epoch from clock_timestamp() - started_at) * 1000)
            where id = @run
            """,
            ("run", runId),
            ("carried", result.Rejected),
            ("read", counts.Settled),
            ("added", counts.Added),
            ("merged", counts.Merged),
            ("written", counts.Written),
            ("rejected", counts.Rejected),
            ("filtered", counts.Filtered),
            ("errors", counts.WithErrors)
        );
        MoveOn();
        return true;
    }

    /// <summary>Ends a run that is under way.</summary>
    public PipelineRun End(RunStatus status, string? errorId = null, Func<PipelineRun, string>? error = null)
    {
        var run = Summarize(out var imbalance);
        if (status == RunStatus.Completed && imbalance is not null)
            return End(RunStatus.Failed, imbalance.ErrorId, _ => imbalance.Message);

        run.Status = status == RunStatus.Completed && run.Errors.Count > 0 ? RunStatus.CompletedWithErrors : status;
        run.Error = error?.Invoke(run);
        store.History.Save(session, run);
        session.Execute(
            "update queue_runs set error_id = @error where run_id = @run",
            ("run", runId),
            ("error", errorId)
        );
        Advance();
        return run;
    }

    public bool IsShortOfBudget() =>
        session.Number("select 1 from queue_tasks where run_id = @run and over_budget limit 1", ("run", runId)) > 0;

    /// <summary>Starts the unfinished tasks again, and those in which the budget ran out, with all that came after them.</summary>
    public void Resume(decimal? budget, long? maxRejects)
    {
        var phase = (int)
            session.Number(
                "select coalesce(min(phase), @now) from queue_tasks where run_id = @run and over_budget",
                ("run", runId),
                ("now", State!.Phase)
            );
        session.Execute(
            """
            delete from pipeline_records where run_id = @run and @phase < @last;
            delete from queue_parts where run_id = @run and (phase > @phase or (phase = @phase and part in (select part from queue_tasks where run_id = @run and phase = @phase and over_budget)));
            delete from queue_tasks where run_id = @run and phase > @phase;
            update queue_tasks set summary = null, over_budget = false, rejected = 0, dispatched = false, starts = 0, failures = 0 where run_id = @run and (summary is null or over_budget);
            update queue_answers set kind = null, answer = null, holder = null where run_id = @run and kind = 'Failed' and cost = 0;
            update queue_budgets set budget = coalesce(@budget::numeric, budget) where run_id = @run;
            update queue_runs set epoch = epoch + 1, max_rejects = coalesce(@rejects::bigint, max_rejects), error_id = null, notifying_job = null, notified = false where run_id = @run
            """,
            ("run", runId),
            ("phase", phase),
            ("last", State!.LastPhase),
            ("budget", budget),
            ("rejects", maxRejects)
        );
        var run = Summarize(out _);
        run.Status = RunStatus.Queued;
        run.Error = null;
        store.History.Save(session, run);
        Enter(phase);
        MoveOn();
    }

    private void MoveOn()
    {
        var state = State!;
        if (state.Rejected > state.MaxRejects)
        {
            End(RunStatus.Failed, "TooManyRejects", run =>
                $"More than {state.MaxRejects} records were rejected, which is the limit set with -MaxRejects.{Commonest(run)}"
            );
        }
        else if (state.TasksLeft == 0 && state.Phase == state.LastPhase)
        {
            End(RunStatus.Completed);
        }
        else if (state.TasksLeft == 0)
        {
            session.Execute(
                "insert into queue_tasks (run_id, phase, part) select run_id, phase + 1, part from queue_parts where run_id = @run and phase = @phase and (part = 0 or @parallel)",
                ("run", runId),
                ("phase", state.Phase),
                ("parallel", state.Phases[state.Phase] == RunState.Parallel)
            );
            Enter(state.Phase + 1);
        }
    }

    private static string Commonest(PipelineRun run) =>
        run.Errors is [var error, ..] ? $" Most often: {error}, such as {error.Samples[0]}"
        : run.Steps.MaxBy(step => step.Rejected) is { Rejected: > 0 } step ? $" Most often by step '{step.Name}'."
        : "";

    private void Enter(int phase)
    {
        session.Execute(
            """
            update queue_runs set (phase, tasks, tasks_left, rejected) =
                (select @phase, count(*), count(*) - count(summary), coalesce(sum(rejected), 0) from queue_tasks where run_id = @run and phase = @phase)
            where run_id = @run
            """,
            ("run", runId),
            ("phase", phase)
        );
        Advance();
    }

    private void Advance()
    {
        var queue = JobQueue.FastLaneOf(State!.Queue);
        var id = runId;
        store.Jobs.Enqueue(queue, jobs => jobs.Advance(queue, id, null));
    }

    // A task that runs again after a resume replaces its own records.
    private void SaveStories(TaskResult result)
    {
        var before = result.Parts.RecordsBefore;
        session.Execute(
            "delete from pipeline_records where run_id = @run and position > @from and position <= @to",
            ("run", runId),
            ("from", before),
            ("to", before + result.Stories.Count)
        );
        RecordRows.Write(session, runId, before, result.Stories);
    }

    private PipelineRun Summarize(out DataPipeException? imbalance)
    {
        var run = session.Query(
            "select * from pipeline_runs where id = @run",
            row => RunRows.ReadRun(row, DateTimeOffset.UtcNow),
            ("run", runId)
        )[0];
        var summary = new RunSummary();
        session.Query(
            "select summary from queue_tasks where run_id = @run and summary is not null order by phase, part",
            row => summary.Add(row.Bytes("summary")!),
            ("run", runId)
        );
        session.Query(
            "select step_name, count(*) filter (where kind <> 'Failed') as answers, sum(attempts) as attempts, sum(cost) as cost from queue_answers where run_id = @run group by step_name",
            row =>
                summary.AddPurchases(
                    row.Text("step_name")!,
                    row.Number("answers"),
                    row.Number("attempts"),
                    row.Money("cost") ?? 0
                ),
            ("run", runId)
        );
        summary.CopyTo(run);
        imbalance = summary.Imbalance;
        (run.Cost, run.Budget, var now) = session.Query(
            "select spent, budget, clock_timestamp() as now from queue_budgets where run_id = @run",
            row => (row.Money("spent")!.Value, row.Money("budget"), row.Time("now")!.Value),
            ("run", runId)
        )[0];
        run.Duration = now > run.StartedAt ? now - run.StartedAt : TimeSpan.Zero;
        return run;
    }
}
