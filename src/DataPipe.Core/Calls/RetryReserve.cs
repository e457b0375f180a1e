namespace DataPipe.Core.Calls;

/// <summary>
/// Keeps new sends from racing those under way for the last of the budget. A send starts only if the money covers
/// every retry of them all, or else once it is alone. So the budget runs out at the same record at any concurrency.
/// </summary>
internal sealed class RetryReserve(IBudget budget)
{
    private readonly object _gate = new();
    private decimal _retries;
    private int _sends;

    /// <summary>True if a send of this many calls may start. If not, it waits for a send to end, and the caller asks again.</summary>
    public bool WaitForRoom(CallStep step, int calls, TimeSpan timeout)
    {
        if (!Matters(step))
            return true;
        lock (_gate)
        {
            if (_sends == 0 || budget.Limit - budget.Spent >= _retries + (step.Price * calls) + RetriesOf(step, calls))
                return true;
            Monitor.Wait(_gate, timeout);
            return false;
        }
    }

    public void Enter(CallStep step, int calls) => Count(step, calls, 1);

    public void Leave(CallStep step, int calls) => Count(step, calls, -1);

    private static decimal RetriesOf(CallStep step, int calls) => step.Price * calls * (step.Source.MaxAttempts - 1);

    private bool Matters(CallStep step) => step.Price > 0 && budget.Limit is not null;

    private void Count(CallStep step, int calls, int sign)
    {
        if (!Matters(step))
            return;
        lock (_gate)
        {
            _sends += sign;
            _retries += sign * RetriesOf(step, calls);
            Monitor.PulseAll(_gate);
        }
    }
}
