namespace DataPipe.Core.Calls;

/// <summary>
/// Holds one source to its concurrency, across threads. The first send goes alone: if the credentials are
/// wrong, one refused login is better than eight, which can lock an account.
/// </summary>
internal sealed class SendGate : IDisposable
{
    /// <summary>How long the first send may hold the others back.</summary>
    private static readonly TimeSpan LongestProbe = TimeSpan.FromSeconds(5);

    private readonly SemaphoreSlim _slots = new(1);
    private readonly ITimer _timer;
    private int _withheld;

    public SendGate(int concurrency, TimeProvider clock)
    {
        _withheld = concurrency - 1;
        _timer = clock.CreateTimer(_ => Open(), null, LongestProbe, Timeout.InfiniteTimeSpan);
    }

    public bool TryEnter(TimeSpan timeout, CancellationToken cancellation) => _slots.Wait(timeout, cancellation);

    /// <param name="sent">False if the place was taken but not used.</param>
    public void Leave(bool sent)
    {
        _slots.Release();
        if (sent)
            Open();
    }

    // The semaphore holds no handle, and a cancelled send may still come to leave.
    public void Dispose() => _timer.Dispose();

    private void Open()
    {
        if (Interlocked.Exchange(ref _withheld, 0) is > 0 and var withheld)
            _slots.Release(withheld);
    }
}
