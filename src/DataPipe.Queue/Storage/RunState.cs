using DataPipe.Core.Plans;
using DataPipe.Core.Store;

namespace DataPipe.Queue.Storage;

/// <summary>Where a queued run stands. Phase 0 is the submit, and the parts of a phase are what it puts out.</summary>
/// <param name="Phases">A letter for each phase from 1: <see cref="Serial"/> or <see cref="Parallel"/>.</param>
/// <param name="Rejected">The rejects in the finished parts of this phase, which include those of earlier phases.</param>
internal sealed record RunState(
    string Id,
    RunStatus Status,
    string Queue,
    string Phases,
    int Phase,
    int Epoch,
    int Tasks,
    int TasksLeft,
    long Rejected,
    long? MaxRejects,
    string? ErrorId
)
{
    public const char Serial = 's';
    public const char Parallel = 'p';

    public bool IsActive => Status is RunStatus.Queued or RunStatus.Running;

    public bool IsComplete => Status is RunStatus.Completed or RunStatus.CompletedWithErrors;

    public int LastPhase => Phases.Length;

    public double Fraction => (Phase - ((double)TasksLeft / Math.Max(1, Tasks))) / LastPhase;

    /// <summary>Null if the run is not, or no longer, on the queue.</summary>
    public static RunState? Read(StoreSession session, string runId) =>
        session
            .Query(
                """
                select status, queue, phases, phase, epoch, tasks, tasks_left, rejected, coalesce(max_rejects, -1) as max_rejects, error_id
                from queue_runs join pipeline_runs on id = run_id where run_id = @run
                """,
                row => new RunState(
                    runId,
                    row.Choice<RunStatus>("status"),
                    row.Text("queue")!,
                    row.Text("phases")!,
                    (int)row.Number("phase"),
                    (int)row.Number("epoch"),
                    (int)row.Number("tasks"),
                    (int)row.Number("tasks_left"),
                    row.Number("rejected"),
                    row.Number("max_rejects") is >= 0 and var limit ? limit : null,
                    row.Text("error_id")
                ),
                ("run", runId)
            )
            .SingleOrDefault();

    /// <summary>A segment whose records depend on each other, or are cut anew, is one task that takes all parts in order.</summary>
    public static char LetterOf(Segment segment) => segment.Flow == StepFlow.EachRecord ? Parallel : Serial;

    public bool Wants(TaskId task) => IsActive && task.Epoch == Epoch && task.Phase == Phase;
}
