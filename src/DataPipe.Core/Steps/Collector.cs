using DataPipe.Core.Engine;

namespace DataPipe.Core.Steps;

/// <summary>What all collectors share: turning an answer into proposals, and dealing with the lack of one.</summary>
internal abstract class Collector(Step step, RunContext run) : RecordAction("expression")
{
    protected Step Step => step;

    protected RunContext Context => run;

    protected Arbiter Arbiter { get; } = new(step, run);

    /// <summary>One for each of the step's provisions.</summary>
    protected Target[] Targets { get; } = [.. step.Provisions.Select(provision => run.Fields.TargetOf(provision.Field))];

    /// <summary>Proposes each provided field from an answer.</summary>
    protected void Take(in Value answer, RecordState record, Work work)
    {
        work.Scope.Item = answer;
        var claim = Arbiter.ClaimFor(work.Scope);
        for (var index = 0; index < Targets.Length; index++)
            Arbiter.Offer(record, Targets[index], ValueOf(step.Provisions[index], answer, work), claim);
    }

    protected virtual Value ValueOf(Provision provision, in Value answer, Work work) =>
        provision.Expression is { } expression ? expression.Evaluate(work.Scope)
        : provision.Column!.TryGet(answer, out var value) ? value
        : Targets.Length == 1 && answer.Kind != ValueKind.Map ? answer
        : default;

    protected void Miss(RecordState record)
    {
        record.Reason = "found nothing";
        if (!step.RejectsMiss)
            return;
        var keys = step.KeyFields.Distinct().Select(name => run.Fields.TargetOf(name) is { IsSecret: false } key ? $"{name} {key.Path.Get(record.Current).Describe()}" : name).ToList();
        record.Reject(keys.Count == 1 ? step.KeyFields[0] : null, "miss", $"Nothing was found{(keys.Count == 0 ? "" : $" for {string.Join(" and ", keys)}")}.");
    }
}
