using System.Diagnostics;
using DataPipe.Core.Connectors.Sql;
using DataPipe.Core.Hosting;
using DataPipe.Core.Runs.Execution;
using DataPipe.Core.Runs.History;
using DataPipe.Core.Store;
using DataPipe.Queue.Storage;

namespace DataPipe.Queue.Client;

/// <summary>A run on the queue, as those see it who wait for it, stop it or resume it.</summary>
internal sealed class QueuedRun : IDisposable
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(200);

    /// <summary>How often a wait looks whether there is any worker for the run.</summary>
    private static readonly TimeSpan WorkerCheckInterval = TimeSpan.FromSeconds(10);

    private readonly CancellationToken _cancellation;

    private QueuedRun(QueueStore store, string id, CancellationToken cancellation)
    {
        Store = store;
        Id = id;
        _cancellation = cancellation;
    }

    public QueueStore Store { get; }

    public string Id { get; }

    /// <summary>The run as it stands now.</summary>
    public PipelineRun Run => Store.Persist(() => Store.History.Get(Id), _cancellation);

    public RunState State => Store.Read(StateIn, _cancellation);

    public string HowToResume => $"Submit-DataPipeline -Resume {Id}";

    /// <param name="id">An id, or as much of one as tells the run from all others.</param>
    /// <exception cref="DataPipeException">There is no such run, or it is not one on the queue.</exception>
    public static QueuedRun Open(string? location, string id, RunEnvironment environment, Action<string> warn)
    {
        location = QueueStore.Locate(location, environment);
        var store = QueueStore.Over(
            DataStore.OpenExisting(location, environment)
                ?? throw RunHistory.NotFound(id, PostgresUrl.Describe(location)),
            QueueStore.CommandPatience,
            warn
        );
        try
        {
            var run = new QueuedRun(store, store.History.Get(id).Id, environment.Cancellation);
            store.Data.Read(run.StateIn);
            return run;
        }
        catch
        {
            store.Dispose();
            throw;
        }
    }

    /// <summary>Waits for the run's end, however it ends.</summary>
    /// <param name="used">How much of the timeout went into waiting for other runs.</param>
    /// <exception cref="DataPipeException">The time is up.</exception>
    public PipelineRun Wait(TimeSpan? timeout, TimeSpan used, IRunObserver observer)
    {
        var started = Stopwatch.GetTimestamp();
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(_cancellation);
        if (timeout - used is { } left)
            limit.CancelAfter(left > TimeSpan.Zero ? left : TimeSpan.Zero);
        TimeSpan? checkAt = WorkerCheckInterval;
        try
        {
            while (Store.Read(StateIn, limit.Token) is { IsActive: true } state)
            {
                observer.OnProgress(Store.Read(session => ProgressIn(session, state), limit.Token));
                if (Stopwatch.GetElapsedTime(started) >= checkAt)
                    checkAt = WarnIfUnserved(state, observer, limit.Token) ? null : checkAt + WorkerCheckInterval;
                limit.Token.WaitHandle.WaitOne(PollInterval);
                limit.Token.ThrowIfCancellationRequested();
            }
        }
        catch (OperationCanceledException) when (!_cancellation.IsCancellationRequested)
        {
            throw new DataPipeException(
                "WaitTimedOut",
                FormattableString.Invariant(
                    $"Run {Id} did not end within {timeout!.Value.TotalSeconds} s. It goes on; Stop-DataPipeRun would stop it."
                )
            );
        }

        return Run;
    }

    /// <exception cref="PipelineRunException">The run failed.</exception>
    public void ThrowIfFailed()
    {
        if (State is { Status: RunStatus.Failed } state && Run is var run)
            throw new PipelineRunException(
                new DataPipeException(state.ErrorId ?? "PartFailed", run.Error ?? ""),
                $"Run {Id} failed. {run.Error} Once the cause is mended, {HowToResume} carries on.",
                run
            );
    }

    /// <summary>Does nothing to a run that has ended.</summary>
    public void Stop() =>
        Store.Change(
            Id,
            session => StateIn(session).IsActive ? new RunLedger(Store, session, Id).End(RunStatus.Stopped) : null,
            _cancellation
        );

    /// <exception cref="DataPipeException">The run is under way, or has nothing left to do.</exception>
    public void Resume(decimal? budget, long? maxRejects)
    {
        var before = State;
        Store.Change(
            Id,
            session =>
            {
                var state = StateIn(session);
                var ledger = new RunLedger(Store, session, Id);
                if (state.Epoch != before.Epoch)
                    return false;
                if (state.IsActive || (state.IsComplete && !ledger.IsShortOfBudget()))
                    throw new DataPipeException(
                        "CannotResume",
                        $"Run {Id} is {state.Status}. Only a run that failed, was stopped or ran out of budget can be resumed."
                    );
                ledger.Resume(budget, maxRejects);
                return true;
            },
            _cancellation
        );
    }

    public void Dispose() => Store.Dispose();

    private RunState StateIn(StoreSession session) =>
        RunState.Read(session, Id)
        ?? throw new DataPipeException(
            "RunNotQueued",
            $"Run {Id} is not on the queue: it was not started with Submit-DataPipeline, or has been removed."
        )
        {
            File = Store.Data.Name,
        };

    private RunProgress ProgressIn(StoreSession session, RunState state) =>
        session
            .Query(
                "select records_read, spent, greatest(0, extract(epoch from now() - started_at) * 1000)::float8 as elapsed from pipeline_runs join queue_budgets on run_id = id where id = @run",
                row => new RunProgress(
                    Math.Max(0, row.Number("records_read")),
                    state.Rejected,
                    row.Money("spent") ?? 0,
                    state.Fraction,
                    row.Milliseconds("elapsed")
                ),
                ("run", Id)
            )
            .SingleOrDefault();

    private bool WarnIfUnserved(RunState state, IRunObserver observer, CancellationToken cancellation)
    {
        if (Store.Persist(() => Store.Jobs.HasWorker(state.Queue), cancellation))
            return false;
        observer.Warn(
            $"No worker can take run {Id}. Start one with Start-DataPipeWorker -Queue {JobQueue.Describe(state.Queue)}{(JobQueue.IsForScripts(state.Queue) ? " -AllowScript" : "")}."
        );
        return true;
    }
}
