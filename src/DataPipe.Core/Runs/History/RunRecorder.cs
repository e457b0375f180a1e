using DataPipe.Core.Hosting;
using DataPipe.Core.Store;

namespace DataPipe.Core.Runs.History;

/// <summary>
/// Keeps one run in the history. The run's thread calls the methods; a thread of the recorder's own opens the store and does all
/// writing, so a slow store delays nothing and a broken one costs one warning.
/// </summary>
internal sealed class RunRecorder : IDisposable
{
    public static readonly TimeSpan HeartbeatInterval = TimeSpan.FromSeconds(2);

    /// <summary>How long the run waits for one write. More than SQLite waits for a lock, so that its own error is the one reported.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(35);
    private static readonly TimeSpan PatienceAfterStop = TimeSpan.FromSeconds(1);

    /// <summary>Past this many unwritten records the run waits, so that memory stays flat.</summary>
    private const int MaxWaiting = 4096;

    private readonly string? _location;
    private readonly RunEnvironment _environment;
    private readonly PipelineRun _run;
    private readonly Action<string> _warn;

    // Shared by the two threads, under the lock, which is pulsed on each change.
    private readonly object _gate = new();
    private List<ValueMap> _waiting = [];
    private PipelineRun? _ended;
    private string? _failure;
    private bool _beatDue;
    private bool _finished;

    // The writing thread's own.
    private DataStore? _store;
    private long _position;
    private bool _savedBefore;

    private bool _warned;

    private RunRecorder(string? location, RunEnvironment environment, PipelineRun run, Action<string> warn)
    {
        _location = location;
        _environment = environment;
        _run = run;
        _warn = warn;
        _position = run.Read;
    }

    /// <summary>Starts to record. A resumed run has its old id; of its earlier records, the first <see cref="PipelineRun.Read"/> stay.</summary>
    /// <param name="warn">Called at most once, from <see cref="Add"/> or <see cref="End"/>.</param>
    public static RunRecorder Begin(string? store, RunEnvironment environment, PipelineRun run, Action<string> warn)
    {
        run.Machine = Environment.MachineName;
        run.ProcessId = Environment.ProcessId;
        run.Store = store;
        var recorder = new RunRecorder(store, environment, run, warn);
        new Thread(recorder.Work) { IsBackground = true, Name = "DataPipe history" }.Start();
        return recorder;
    }

    /// <summary>Keeps records, which are already masked. Once the store has failed, they are dropped.</summary>
    public void Add(IReadOnlyList<ValueMap> records)
    {
        lock (_gate)
        {
            WaitUntil(() => _waiting.Count < MaxWaiting || _failure is not null);
            if (_failure is null && _ended is null)
                _waiting.AddRange(records.Select(record => ((Value)record).Detach().AsMap));
            Monitor.PulseAll(_gate);
        }

        WarnOnce();
    }

    /// <summary>Saves the finished run, and waits for that.</summary>
    public void End()
    {
        lock (_gate)
        {
            if (_ended is not null)
                return;
            _ended = _run.Status == RunStatus.Running ? Interrupted() : _run.Copy();
            Monitor.PulseAll(_gate);
            WaitUntil(() => _finished);
        }

        WarnOnce();
    }

    // The process lives on after an exception, so nothing else would take this run out of Running.
    public void Dispose() => End();

    private PipelineRun Interrupted()
    {
        var run = SoFar();
        run.Status = _environment.Cancellation.IsCancellationRequested ? RunStatus.Stopped : RunStatus.Failed;
        run.Error ??= run.Status == RunStatus.Failed ? "The run was interrupted." : null;
        return run;
    }

    // Taken while the run goes on, so the counts may be a batch apart from each other.
    private PipelineRun SoFar()
    {
        var run = _run.Copy();
        run.Status = RunStatus.Running;
        run.Duration = TimeSpan.FromTicks(
            Math.Max(run.Duration.Ticks, (_environment.Clock.GetUtcNow() - run.StartedAt).Ticks)
        );
        return run;
    }

    private void WaitUntil(Func<bool> ready)
    {
        var slice = TimeSpan.FromMilliseconds(100);
        for (var left = Patience; !ready(); left -= Monitor.Wait(_gate, slice) ? TimeSpan.Zero : slice)
        {
            if (_environment.Cancellation.IsCancellationRequested && left > PatienceAfterStop)
                left = PatienceAfterStop;
            if (left <= TimeSpan.Zero)
            {
                _failure ??= "The store did not answer in time.";
                return;
            }
        }
    }

    private void WarnOnce()
    {
        if (_warned || Volatile.Read(ref _failure) is not { } failure)
            return;
        _warned = true;
        _warn(
            $"The history of this run is missing or incomplete; its output is not affected. {_environment.Secrets.Redact(failure)}"
        );
    }

    private void Work()
    {
        using (
            _environment.Clock.CreateTimer(
                _ => Signal(() => _beatDue = true),
                null,
                HeartbeatInterval,
                HeartbeatInterval
            )
        )
        {
            Attempt(() => Write(SoFar(), []));
            for (PipelineRun? ended = null; ended is null; )
            {
                List<ValueMap> records;
                lock (_gate)
                {
                    while (_ended is null && _waiting.Count == 0 && !_beatDue)
                        Monitor.Wait(_gate);
                    ended = _ended;
                    records = _waiting;
                    _waiting = [];
                    _beatDue = false;
                    Monitor.PulseAll(_gate);
                }

                // After a failure the summary is still tried: the store may be back, or only the records too much for it.
                if (!Attempt(() => Write(ended ?? SoFar(), records)) && records.Count > 0 && ended is not null)
                    Attempt(() => Write(ended, []));
            }
        }

        Attempt(() => _store?.Dispose());
        Signal(() => _finished = true);
    }

    private void Write(PipelineRun run, List<ValueMap> records)
    {
        _store ??= DataStore.Open(_location, _environment);
        _run.Store = _store.Location;
        var before = _position;
        _position += records.Count;
        _store.Write(session =>
        {
            new RunHistory(_store).Save(session, run, RunOwner.ThisProcess(_environment.Clock.GetUtcNow()));
            if (!_savedBefore)
                RecordRows.RemoveAfter(session, run.Id, before);
            if (records.Count > 0)
                RecordRows.Write(session, run.Id, before, records);
        });
        _savedBefore = true;
    }

    private bool Attempt(Action work)
    {
        try
        {
            work();
            return true;
        }
        catch (Exception error)
        {
            // Whatever it is, such as a driver that cannot load: unhandled on this thread, it would end the user's shell.
            Signal(() => _failure ??= (error is DataPipeException ? error : error.GetBaseException()).Message);
            return false;
        }
    }

    private void Signal(Action change)
    {
        lock (_gate)
        {
            change();
            Monitor.PulseAll(_gate);
        }
    }
}
