using System.Runtime.ExceptionServices;

namespace DataPipe.Core.Values;

internal static class BatchPump
{
    /// <summary>One a core, up to where reading and writing in order become the limit.</summary>
    public static int UsualWorkers => Math.Min(Environment.ProcessorCount, 8);
}

/// <summary>
/// Moves batches through three stages: filled one at a time, processed on all workers, and delivered one at a time in the
/// order in which they were filled. A fixed number of batches circulate, which bounds memory. A failure surfaces in its
/// batch's turn, so what comes out never depends on timing.
/// </summary>
/// <param name="workers">With none, all three stages run on the calling thread.</param>
internal sealed class BatchPump<TWork>(int workers, Func<TWork> create, Func<TWork, bool> fill, Action<TWork> process)
    where TWork : class
{
    private const int TickMilliseconds = 100;
    private const int PatienceMilliseconds = 500;
    private const int ProcessingPatienceMilliseconds = 30_000;

    private readonly object _filling = new();
    private readonly TaskCompletionSource _over = new();

    // Guards all below it, and each slot's IsDone.
    private readonly object _state = new();
    private readonly Queue<Slot> _inOrder = new();

    // A stack, so that a worker gets back the batch that is still in its core's cache.
    private readonly Stack<Slot> _free = new();
    private ExceptionDispatchInfo? _failure;
    private int _processing;
    private bool _isDelivering;
    private bool _ended;

    /// <summary>Lets the workers deliver, which spares each batch a trip to another core. Otherwise the calling thread does.</summary>
    public bool DeliversAnywhere { get; init; }

    /// <summary>Runs until <c>fill</c> returns false.</summary>
    /// <param name="tick">Called on the calling thread, at least ten times a second unless that is delivering. It may throw to stop.</param>
    /// <param name="abort">Called on any failure, to make work in progress end soon.</param>
    public void Run(Action<TWork> deliver, Action tick, Action abort)
    {
        if (workers == 0)
        {
            RunHere(deliver, tick);
            return;
        }

        var threads = new List<Thread>();
        var drained = false;
        try
        {
            while (threads.Count < workers)
            {
                threads.Add(new Thread(() => Work(deliver), 8 << 20) { IsBackground = true, Name = "DataPipe worker" });
                threads[^1].Start();
            }

            while (!(DeliversAnywhere ? _over.Task.Wait(TickMilliseconds) : DeliverHere(deliver)))
                tick();
            _failure?.Throw();
            drained = true;
        }
        finally
        {
            End(null);
            if (!drained)
                abort();

            AwaitWorkers(threads);
        }
    }

    // A worker that is processing uses what the caller is about to dispose, so it is waited for. One that is stuck
    // in reading or writing a pipe is left behind rather than hold up Ctrl+C.
    private void AwaitWorkers(List<Thread> threads)
    {
        SpinWait.SpinUntil(() => Volatile.Read(ref _processing) == 0, ProcessingPatienceMilliseconds);
        var deadline = Environment.TickCount64 + PatienceMilliseconds;
        foreach (var thread in threads)
            thread.Join((int)Math.Max(0, deadline - Environment.TickCount64));
    }

    private void RunHere(Action<TWork> deliver, Action tick)
    {
        for (var work = create(); fill(work); tick())
        {
            process(work);
            deliver(work);
        }
    }

    // True when there is no more to deliver.
    private bool DeliverHere(Action<TWork> deliver)
    {
        lock (_state)
        {
            if (!IsNextDone)
                Monitor.Wait(_state, TickMilliseconds);
        }

        DeliverNext(deliver);
        return _over.Task.IsCompleted;
    }

    private bool IsNextDone => _inOrder.TryPeek(out var next) && next.IsDone;

    // False if the next batch is not ready, or somebody else is at it.
    private bool DeliverNext(Action<TWork> deliver)
    {
        Slot slot;
        lock (_state)
        {
            if (_isDelivering || !IsNextDone || _over.Task.IsCompleted)
                return false;
            slot = _inOrder.Peek();
            _isDelivering = true;
        }

        if (slot.IsEnd || slot.Failure is not null || !Attempt(slot, deliver))
        {
            End(slot.Failure);
            return false;
        }

        lock (_state)
        {
            slot.IsDone = false;
            _isDelivering = false;
            _free.Push(_inOrder.Dequeue());
            Monitor.PulseAll(_state);
        }

        return true;
    }

    private void Work(Action<TWork> deliver)
    {
        while (Take() is { } slot)
        {
            lock (_state)
            {
                if (_over.Task.IsCompleted)
                    return;
                _processing++;
            }

            var isLast = slot.IsEnd || !Attempt(slot, process);
            lock (_state)
            {
                _processing--;
                slot.IsDone = true;
                _ended |= isLast;
                Monitor.PulseAll(_state);
            }

            while (DeliversAnywhere && DeliverNext(deliver)) { }
        }
    }

    private Slot? Take()
    {
        lock (_filling)
        {
            Slot slot;
            lock (_state)
            {
                while (!_ended && _inOrder.Count == (workers * 2) + 2)
                    Monitor.Wait(_state);
                if (_ended)
                    return null;
                _inOrder.Enqueue(slot = _free.Count > 0 ? _free.Pop() : new Slot());
            }

            try
            {
                slot.IsEnd = !fill(slot.Work ??= create());
            }
            catch (Exception error)
            {
                slot.Failure = ExceptionDispatchInfo.Capture(error);
                slot.IsEnd = true;
            }

            lock (_state)
                _ended |= slot.IsEnd;
            return slot;
        }
    }

    private static bool Attempt(Slot slot, Action<TWork> stage)
    {
        try
        {
            stage(slot.Work!);
            return true;
        }
        catch (Exception error)
        {
            slot.Failure = ExceptionDispatchInfo.Capture(error);
            return false;
        }
    }

    private void End(ExceptionDispatchInfo? failure)
    {
        lock (_state)
        {
            _failure ??= failure;
            _ended = true;
            _over.TrySetResult();
            Monitor.PulseAll(_state);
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
