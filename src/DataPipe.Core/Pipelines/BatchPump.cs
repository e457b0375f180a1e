using System.Runtime.ExceptionServices;

namespace DataPipe.Core.Pipelines;

/// <summary>
/// Moves batches through three stages: filled one at a time, processed on all workers, and delivered on the
/// calling thread in the order in which they were filled. A fixed number of batches circulate, which bounds memory.
/// A failure surfaces in its batch's turn, so what comes out never depends on timing.
/// </summary>
/// <param name="workers">With none, all three stages run on the calling thread.</param>
internal sealed class BatchPump<TWork>(int workers, Func<TWork> create, Func<TWork, bool> fill, Action<TWork> process)
    where TWork : class
{
    private static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(100);
    private static readonly TimeSpan Patience = TimeSpan.FromMilliseconds(500);

    private readonly Slot[] _ring = [.. Enumerable.Range(0, (workers * 2) + 2).Select(_ => new Slot())];
    private readonly object _filling = new();

    // Guards _delivered, _stopped and each slot's IsDone.
    private readonly object _state = new();
    private long _filled;
    private long _delivered;
    private bool _ended;
    private bool _stopped;

    /// <summary>Runs until <c>fill</c> returns false.</summary>
    /// <param name="tick">Called on the calling thread while it waits, about ten times a second. It may throw to stop.</param>
    /// <param name="abort">Called on any failure, to make work in progress end soon.</param>
    public void Run(Action<TWork> deliver, Action tick, Action abort)
    {
        if (workers == 0)
        {
            RunHere(deliver, tick);
            return;
        }

        var threads = Enumerable.Range(0, workers).Select(_ => new Thread(Work, 8 << 20) { IsBackground = true, Name = "DataPipe worker" }).ToList();
        threads.ForEach(thread => thread.Start());
        var drained = false;
        try
        {
            while (Next(tick) is { IsEnd: false } slot)
            {
                deliver(slot.Work!);
                lock (_state)
                {
                    slot.IsDone = false;
                    _delivered++;
                    Monitor.PulseAll(_state);
                }
            }

            drained = true;
        }
        finally
        {
            lock (_state)
            {
                _stopped = true;
                Monitor.PulseAll(_state);
            }

            if (!drained)
                abort();

            // A worker stuck in a read of a pipe is left behind rather than hold up Ctrl+C.
            _ = threads.TrueForAll(thread => thread.Join(Patience));
        }
    }

    private void RunHere(Action<TWork> deliver, Action tick)
    {
        for (var work = create(); fill(work); tick())
        {
            process(work);
            deliver(work);
        }
    }

    private Slot Next(Action tick)
    {
        var slot = _ring[_delivered % _ring.Length];
        while (true)
        {
            lock (_state)
            {
                if (slot.IsDone || (Monitor.Wait(_state, TickInterval) && slot.IsDone))
                    break;
            }

            tick();
        }

        slot.Failure?.Throw();
        return slot;
    }

    private void Work()
    {
        while (Take() is { } slot)
        {
            try
            {
                if (!slot.IsEnd)
                    process(slot.Work!);
            }
            catch (Exception error)
            {
                slot.Failure = ExceptionDispatchInfo.Capture(error);
                Volatile.Write(ref _ended, true);
            }

            lock (_state)
            {
                slot.IsDone = true;
                Monitor.PulseAll(_state);
            }
        }
    }

    private Slot? Take()
    {
        lock (_filling)
        {
            lock (_state)
            {
                while (!_stopped && _filled - _delivered == _ring.Length)
                    Monitor.Wait(_state);
                if (_stopped || Volatile.Read(ref _ended))
                    return null;
            }

            var slot = _ring[_filled++ % _ring.Length];
            try
            {
                slot.IsEnd = !fill(slot.Work ??= create());
            }
            catch (Exception error)
            {
                slot.Failure = ExceptionDispatchInfo.Capture(error);
                slot.IsEnd = true;
            }

            if (slot.IsEnd)
                Volatile.Write(ref _ended, true);
            return slot;
        }
    }

    private sealed class Slot
    {
        public TWork? Work { get; set; }

        public bool IsDone { get; set; }

        public bool IsEnd { get; set; }

        public ExceptionDispatchInfo? Failure { get; set; }
    }
}
