using DataPipe.Core.Calls;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine.Counts;

/// <summary>One thread's counts for one step.</summary>
internal sealed class StepCounts
{
    private Dictionary<string, long>? _counters;

    public long Reached { get; set; }

    public long Skipped { get; set; }

    /// <summary>Of those skipped, the records whose fields were already accepted.</summary>
    public long Redundant { get; set; }

    public long Failed { get; set; }

    public long Rejected { get; set; }

    public long Filtered { get; set; }

    public long Added { get; set; }

    public long Merged { get; set; }

    public long Calls { get; private set; }

    public long Reused { get; private set; }

    /// <inheritdoc cref="StepSummary.Asked"/>
    public long Asked { get; set; }

    /// <inheritdoc cref="StepSummary.Hits"/>
    public long Hits { get; set; }

    /// <inheritdoc cref="StepSummary.Refused"/>
    public long Refused { get; set; }

    /// <summary>In a forecast, the calls that would have been made.</summary>
    public long Unasked { get; set; }

    public decimal Cost { get; private set; }

    public long Ticks { get; set; }

    public void Count(in Answer answer)
    {
        Calls += answer.Attempts;
        Cost += answer.Cost;
        if (answer.Origin == AnswerOrigin.Call)
            Unasked += answer.Kind == AnswerKind.NotAsked ? 1 : 0;
        else if (answer.Kind is AnswerKind.Found or AnswerKind.NotFound)
            Reused++;
    }

    /// <summary>Adds to a count that only this kind of step has. It reaches the history and the report as <see cref="StepSummary.Counters"/>.</summary>
    public void Count(string counter, long amount = 1)
    {
        // Locked, because a run that is stopped adds up its counts while a worker may still be busy.
        var counters = _counters ??= [];
        lock (counters)
            counters[counter] = counters.GetValueOrDefault(counter) + amount;
    }

    public StepSummary Summarize(Step step)
    {
        var summary = new StepSummary
        {
            Name = step.Name,
            Kind = step.Kind,
            Ran = Reached - Skipped - Failed,
            Skipped = Skipped,
            Failed = Failed,
            Rejected = Rejected,
            Filtered = Filtered,
            Added = Added,
            Merged = Merged,
            Calls = Calls,
            Unasked = Unasked,
            Reused = Reused,
            Cost = Cost,
            SavedBySkipping = Redundant * step.Cost,
            SavedByReuse = Reused * step.Cost,
            Duration = System.Diagnostics.Stopwatch.GetElapsedTime(0, Ticks),
        };
        if (_counters is { } counters)
        {
            lock (counters)
                summary.Counters = new Dictionary<string, long>(counters);
        }

        if (Asked + Refused > 0)
        {
            summary.Counters[nameof(Asked)] = Asked;
            summary.Counters[nameof(Hits)] = Hits;
            summary.Counters[nameof(Refused)] = Refused;
        }

        return summary;
    }
}
