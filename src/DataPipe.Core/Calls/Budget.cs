namespace DataPipe.Core.Calls;

/// <summary>The money of one run. Safe between threads.</summary>
internal interface IBudget
{
    /// <summary>Null when there is none; the spend is then only counted.</summary>
    decimal? Limit { get; }

    /// <summary>All that is reserved and not refunded.</summary>
    decimal Spent { get; }

    /// <summary>Adds to the spend, unless that would pass the limit. Nothing is always granted.</summary>
    bool TryReserve(decimal amount);

    void Refund(decimal amount);
}

/// <summary>A budget that one process spends.</summary>
internal sealed class LocalBudget(decimal? limit, decimal spent = 0) : IBudget
{
    private readonly object _gate = new();
    private decimal _spent = spent;

    public decimal? Limit => limit;

    public decimal Spent
    {
        get
        {
            lock (_gate)
                return _spent;
        }
    }

    public bool TryReserve(decimal amount)
    {
        lock (_gate)
        {
            if (amount > 0 && amount > limit - _spent)
                return false;
            _spent += amount;
            return true;
        }
    }

    public void Refund(decimal amount)
    {
        lock (_gate)
            _spent -= amount;
    }
}
