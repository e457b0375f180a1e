using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine.Decisions;

/// <summary>Applies the fields' rules to the values that an input brings, once its own steps have shaped them. Safe between threads.</summary>
internal sealed class InputScreen
{
    private readonly RunContext _run;
    private readonly ShapeMap<Target[]> _targets;

    private InputScreen(RunContext run)
    {
        _run = run;
        var named = run
            .Fields.Rules.Select(rules => run.Fields.TargetOf(rules.Field))
            .DistinctBy(target => target.Rules)
            .ToList();
        _targets = new(shape =>
            [
                .. shape.Names.Select(run.Fields.TargetOf).Where(target => target.Rules is not null),
                .. named.Where(target => target.Path.IsNestedIn(shape)),
            ]
        );
    }

    /// <summary>Null if no field has rules.</summary>
    public static InputScreen? For(RunContext run) => run.Fields.Rules.Any() ? new InputScreen(run) : null;

    [MethodImpl(Hot.Path)]
    public void Apply(RecordBatch batch)
    {
        foreach (var record in batch.Alive)
        {
            batch.Focus(record);
            foreach (var target in _targets[record.Current.Shape])
            {
                if (!IsFromCollector(record, target))
                    FieldScreen.ApplyInPlace(target, record, batch, _run);
            }
        }
    }

    // What a collector proposed for this very field has been through the rules.
    private bool IsFromCollector(RecordState record, Target target) =>
        Claim.StepOf(record.Fields.ClaimOn(target.Path).Source, _run.Plan) is { IsCollector: true } step
        && Provides(step, target.Path.Name);

    private static bool Provides(Step step, string field) => step.Provides.Any(own => FieldNames.Within(field, own));
}
