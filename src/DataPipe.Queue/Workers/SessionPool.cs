using DataPipe.Queue.Storage;

namespace DataPipe.Queue.Workers;

/// <summary>A worker's open sessions. Its thread keeps their claims alive, stops those whose run has ended, and closes those that lie idle.</summary>
internal sealed class SessionPool : IDisposable
{
    private const long IdleMilliseconds = 60_000;

    private static readonly TimeSpan WatchInterval = TimeSpan.FromSeconds(1);

    private readonly List<Entry> _entries = [];
    private readonly CancellationTokenSource _closing = new();
    private readonly QueueStore _store;
    private readonly WorkerOptions _options;
    private readonly CancellationToken _abort;
    private readonly Thread _watcher;

    public SessionPool(QueueStore store, WorkerOptions options, CancellationToken abort)
    {
        _store = store;
        _options = options;
        _abort = abort;
        _watcher = new Thread(Watch) { IsBackground = true, Name = "DataPipe queue watcher" };
        _watcher.Start();
    }

    /// <param name="alone">True if no other task may use the session meanwhile.</param>
    public PhaseSession Rent(TaskId task, bool alone)
    {
        lock (_entries)
        {
            var entry = _entries.Find(entry =>
                !entry.IsRetired
                && entry.Session.First with { Part = task.Part } == task
                && (entry.Users == 0 || !alone)
            );
            if (entry is null)
                _entries.Add(entry = new Entry(new PhaseSession(_store, _options, task, _abort)));
            entry.Users++;
            return entry.Session;
        }
    }

    /// <param name="retire">True if no further task may use it.</param>
    public void Return(PhaseSession session, bool retire)
    {
        lock (_entries)
        {
            var entry = _entries.Find(entry => entry.Session == session)!;
            entry.Users--;
            entry.IsRetired |= retire;
            entry.UsedAt = Environment.TickCount64;
        }

        Close(entry => entry.IsRetired);
    }

    public void Dispose()
    {
        _closing.Cancel();
        _watcher.Join(WatchInterval);
        Close(_ => true);
    }

    private void Close(Func<Entry, bool> isDue)
    {
        List<Entry> due;
        lock (_entries)
        {
            due = _entries.FindAll(entry => entry.Users == 0 && isDue(entry));
            _entries.RemoveAll(due.Contains);
        }

        due.ForEach(entry => entry.Session.Dispose());
    }

    private void Watch()
    {
        while (!_closing.Token.WaitHandle.WaitOne(WatchInterval))
        {
            List<Entry> entries;
            lock (_entries)
                entries = [.. _entries];
            entries.ForEach(entry => Attempt(() => Check(entry)));
            Attempt(() => Close(entry => entry.IsRetired || Environment.TickCount64 - entry.UsedAt > IdleMilliseconds));
        }
    }

    private void Check(Entry entry)
    {
        var session = entry.Session;
        if (
            _store.Read(store => RunState.Read(store, session.First.RunId), _closing.Token)?.Wants(session.First)
            == true
        )
        {
            session.Journal?.Beat();
            session.Journal?.Flush();
            return;
        }

        lock (_entries)
            entry.IsRetired = true;
        session.Cancel();
    }

    private void Attempt(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            // Whatever it is: unhandled on this thread, it would end the process.
            if (error is not OperationCanceledException)
                _options.Warn(error.Message);
        }
    }

    /// <summary>Changed only under the pool's lock.</summary>
    private sealed class Entry(PhaseSession session)
    {
        public PhaseSession Session => session;

        public int Users { get; set; }

        public bool IsRetired { get; set; }

        public long UsedAt { get; set; }
    }
}
