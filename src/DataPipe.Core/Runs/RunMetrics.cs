using System.Diagnostics.Metrics;

namespace DataPipe.Core.Runs;

/// <summary>The instruments of the DataPipe meter. They are fed once, from the finished run, so records pay nothing for them.</summary>
internal static class RunMetrics
{
    private static readonly Meter Meter = new(RunTelemetry.SourceName);

    // All of one number type: each further type is more generic code to compile in every run.
    private static readonly Histogram<double> Duration = Meter.CreateHistogram<double>(
        "datapipe.run.duration",
        "s",
        "How long runs took."
    );
    private static readonly Counter<double> Runs = Meter.CreateCounter<double>(
        "datapipe.runs",
        "{run}",
        "Runs that ended, by status."
    );
    private static readonly Counter<double> Records = Meter.CreateCounter<double>(
        "datapipe.records",
        "{record}",
        "Records read, by what became of them."
    );
    private static readonly Counter<double> StepRecords = Meter.CreateCounter<double>(
        "datapipe.step.records",
        "{record}",
        "Records that reached a step, by outcome."
    );
    private static readonly Counter<double> StepCalls = Meter.CreateCounter<double>(
        "datapipe.step.calls",
        "{call}",
        "Calls sent, and answers reused instead."
    );
    private static readonly Counter<double> StepCost = Meter.CreateCounter<double>(
        "datapipe.step.cost",
        "{cost}",
        "What calls cost."
    );
    private static readonly Counter<double> StepSaved = Meter.CreateCounter<double>(
        "datapipe.step.saved",
        "{cost}",
        "The price of calls that were not needed."
    );
    private static readonly Counter<double> StepTime = Meter.CreateCounter<double>(
        "datapipe.step.time",
        "s",
        "Time in a step, added up over all threads."
    );

    public static bool AreWanted =>
        Duration.Enabled
        || Runs.Enabled
        || Records.Enabled
        || StepRecords.Enabled
        || StepCalls.Enabled
        || StepCost.Enabled
        || StepSaved.Enabled
        || StepTime.Enabled;

    public static void Publish(PipelineRun run, RunStatus status)
    {
        var pipeline = Tag("datapipe.pipeline", run.Name);
        Runs.Add(1, pipeline, Tag("datapipe.status", status.ToString()));
        Duration.Record(run.Duration.TotalSeconds, pipeline, Tag("datapipe.status", status.ToString()));
        Records.Add(run.Written, pipeline, Outcome("written"));
        Records.Add(run.Rejected, pipeline, Outcome("rejected"));
        Records.Add(run.Filtered, pipeline, Outcome("filtered"));
        if (run.Merged > 0)
            Records.Add(run.Merged, pipeline, Outcome("merged"));
        foreach (var step in run.Steps)
        {
            var name = Tag("datapipe.step", step.Name);
            StepRecords.Add(step.Ran, pipeline, name, Outcome("ran"));
            StepRecords.Add(step.Skipped, pipeline, name, Outcome("skipped"));
            StepRecords.Add(step.Failed, pipeline, name, Outcome("failed"));
            StepCalls.Add(step.Calls, pipeline, name, Outcome("sent"));
            StepCalls.Add(step.Reused, pipeline, name, Outcome("reused"));
            StepCost.Add((double)step.Cost, pipeline, name);
            StepSaved.Add((double)step.SavedBySkipping, pipeline, name, Outcome("skipped"));
            StepSaved.Add((double)step.SavedByReuse, pipeline, name, Outcome("reused"));
            StepTime.Add(step.Duration.TotalSeconds, pipeline, name);
        }
    }

    private static KeyValuePair<string, object?> Outcome(string outcome) => Tag("datapipe.outcome", outcome);

    private static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);
}
