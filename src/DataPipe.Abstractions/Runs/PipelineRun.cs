namespace DataPipe;

/// <summary>Where a run stands.</summary>
public enum RunStatus
{
    Completed,

    /// <summary>The run ended and wrote its output, but records were rejected or steps failed.</summary>
    CompletedWithErrors,
    Failed,
    Stopped,
    Running,
    Queued,

    /// <summary>The run's process died before it could record an end.</summary>
    Abandoned,

    /// <summary>All was computed and checked, and nothing was changed: a dry run, or one that was not confirmed.</summary>
    Planned,
}

/// <summary>One run of a pipeline. Every record is accounted for: Read + Added = Written + Rejected + Filtered + Merged.</summary>
public sealed class PipelineRun
{
    internal PipelineRun() { }

    public string Id { get; internal set; } = "";

    /// <summary>The pipeline's name.</summary>
    public string Name { get; internal set; } = "";

    public RunStatus Status { get; internal set; } = RunStatus.Running;

    public DateTimeOffset StartedAt { get; internal set; }

    public TimeSpan Duration { get; internal set; }

    public long Read { get; internal set; }

    public long Written { get; internal set; }

    public long Rejected { get; internal set; }

    public long Filtered { get; internal set; }

    /// <summary>Records that a step made, beyond those that it made them of.</summary>
    public long Added { get; internal set; }

    /// <summary>Records that <c>group</c> or <c>pivot</c> folded into another.</summary>
    public long Merged { get; internal set; }

    /// <summary>Records that were written although a step failed on them.</summary>
    public long WithErrors { get; internal set; }

    public decimal Cost { get; internal set; }

    public decimal? Budget { get; internal set; }

    /// <summary>Why the run failed.</summary>
    public string? Error { get; internal set; }

    /// <summary>A hash of the pipeline's definition: equal for runs of the same plan.</summary>
    public string PlanHash { get; internal set; } = "";

    /// <summary>What was detected about the input file, or about the first of several.</summary>
    public InputInfo? Input => Inputs.Count > 0 ? Inputs[0] : null;

    /// <summary>What was detected about each input file, in the order in which they were read.</summary>
    public IReadOnlyList<InputInfo> Inputs
    {
        get;
        internal set => field = value.ToArray();
    } = [];

    /// <summary>What each entry of the pipeline's <c>outputs</c> got.</summary>
    public IReadOnlyList<OutputSummary> Outputs
    {
        get;
        internal set => field = value.ToArray();
    } = [];

    public string? OutputPath { get; internal set; }

    /// <summary>The rejects file; null when none was written.</summary>
    public string? RejectPath { get; internal set; }

    // The lists are kept as arrays, since PowerShell cannot index what a C# collection expression makes.

    /// <summary>The steps, in the order in which they ran.</summary>
    public IReadOnlyList<StepSummary> Steps
    {
        get;
        internal set => field = value.ToArray();
    } = [];

    public IReadOnlyList<FieldSummary> Fields
    {
        get;
        internal set => field = value.ToArray();
    } = [];

    /// <summary>Rejects and step errors by cause, the most frequent first.</summary>
    public IReadOnlyList<ErrorSummary> Errors
    {
        get;
        internal set => field = value.ToArray();
    } = [];

    /// <summary>The computer that ran it. Set for runs that are kept in a history.</summary>
    public string? Machine { get; internal set; }

    /// <summary>The process that ran it; null without a history, and for a run on workers.</summary>
    public int? ProcessId { get; internal set; }

    /// <summary>The store that holds the run, so that it can be piped on without -Store. Not public: a URL may hold a password.</summary>
    internal string? Store { get; set; }

    internal PipelineRun Copy() => (PipelineRun)MemberwiseClone();

    public override string ToString() =>
        $"{Name} {Status}: read {Read}, written {Written}, rejected {Rejected}, filtered {Filtered}"
        + (Added > 0 ? $", added {Added}" : "")
        + (Merged > 0 ? $", merged {Merged}" : "");
}
