using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Expressions;
using DataPipe.Core.Plans;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Steps;

/// <summary>Proposes computed values, top to bottom.</summary>
/// <param name="input">The input whose values they count as; null if they are the step's own.</param>
internal sealed class SetStep(Arbiter arbiter, (Target Target, Expression Value)[] entries, PlanInput? input)
    : RecordAction("expression")
{
    public static void Compile(StepBuilder builder, Setting setting)
    {
        List<(string Field, Expression Value)> entries = [];
        foreach (var entry in setting.Entries())
        {
            var value = builder.Value(entry);
            builder.Provide(entry.Key);
            if (value is null)
                continue;
            entries.Add((entry.Key, value));
            builder.Derivations.AddRange(value.Fields.Concat(value.InputFields).Select(field => (field, entry.Key)));
            if (
                setting.IsUnordered
                && setting
                    .Entries()
                    .FirstOrDefault(other =>
                        other.Key != entry.Key && value.Fields.Any(field => FieldNames.Overlap(field, other.Key))
                    )
                    is { } read
            )
                entry.Error(
                    $"A hashtable has no order, and '{entry.Key}' reads '{read.Key}'. Use [ordered]@{{ ... }}.",
                    "UnorderedEntries"
                );
        }

        builder.Open = (step, run) =>
            new SetStep(
                new Arbiter(step, run),
                [.. entries.Select(entry => (run.Fields.TargetOf(entry.Field), entry.Value))],
                SpeaksForItself(step) ? null : run.Plan.InputOf(step)
            );
    }

    // Merely reshaping an input's values must not make them surer than the input is.
    private static bool SpeaksForItself(Step step) =>
        step.Setting["name"].Exists || step.Setting["confidence"].Exists || step.Setting["priority"].Exists;

    [MethodImpl(Hot.Path)]
    protected override void Apply(RecordState record, RecordBatch batch)
    {
        var claim = arbiter.ClaimFor(batch.Scope);
        foreach (var (target, expression) in entries)
        {
            try
            {
                if (input is not null)
                    claim = Claim.OfInput(input, target.InputConfidence);
                arbiter.Offer(record, target, expression.Evaluate(batch.Scope), claim, batch);
            }
            catch (DataPipeException error) when (error.Field is null && error is not RunFailure)
            {
                error.Field = target.Path.Name;
                throw;
            }
        }
    }
}
