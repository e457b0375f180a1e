using DataPipe.Core.Calls;
using DataPipe.Core.Pipelines;
using DataPipe.Core.Steps;

namespace DataPipe.Core.Engine;

/// <summary>One thread's counts for one step.</summary>
internal sealed class StepTally
{
    public long Reached { get; set; }

    public long Skipped { get; set; }

    /// <summary>Of those skipped, the records whose fields were already accepted.</summary>
    public long Redundant { get; set; }

    public long Failed { get; set; }

    public long Rejected { get; set; }

    public long Filtered { get; set; }

    public long Calls { get; private set; }

    public long Reused { get; private set; }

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
}

/// <summary>The counts that one <see cref="Work"/> gathers with no lock. They are added up when the run ends.</summary>
internal sealed class Tally(Plan plan)
{
    private readonly StepTally[] _steps = [.. plan.Steps.Select(_ => new StepTally())];

    public FieldTally Before { get; } = new(0);

    public FieldTally After { get; } = new(Claim.InputSource + plan.Steps.Count);

    public StepTally Of(Step step) => _steps[step.Index];

    public static StepSummary Summarize(Step step, IEnumerable<Tally> tallies)
    {
        var summary = new StepSummary { Name = step.Name, Kind = step.Kind.Name };
        foreach (var part in tallies.Select(tally => tally.Of(step)))
        {
            summary.Ran += part.Reached - part.Skipped - part.Failed;
            summary.Skipped += part.Skipped;
            summary.Failed += part.Failed;
            summary.Rejected += part.Rejected;
            summary.Filtered += part.Filtered;
            summary.Calls += part.Calls;
            summary.Reused += part.Reused;
            summary.Cost += part.Cost;
            summary.SavedBySkipping += part.Redundant * step.Cost;
            summary.SavedByReuse += part.Reused * step.Cost;
            summary.Duration += System.Diagnostics.Stopwatch.GetElapsedTime(0, part.Ticks);
        }

        return summary;
    }
}
