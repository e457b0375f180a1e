namespace DataPipe.Core.Runs;

/// <summary>Which runs to list. A run must meet every condition that is given.</summary>
internal sealed record RunQuery
{
    public string? IdPrefix { get; init; }

    public Func<string, bool>? Name { get; init; }

    public IReadOnlyCollection<RunStatus>? Statuses { get; init; }

    /// <summary>Started at or after this time.</summary>
    public DateTimeOffset? After { get; init; }

    /// <summary>Started before this time.</summary>
    public DateTimeOffset? Before { get; init; }
}

/// <summary>What tells runs apart, without the cost of reading their steps and samples.</summary>
internal sealed record RunHeading(string Id, string Name, RunStatus Status, DateTimeOffset StartedAt)
{
    public bool IsActive => Status is RunStatus.Running or RunStatus.Queued;
}
