using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine.Counts;

/// <summary>The counts that one <see cref="RecordBatch"/> gathers with no lock. <see cref="RunTotals"/> adds them up.</summary>
internal sealed class BatchCounts(Plan plan)
{
    private readonly StepCounts[] _steps = [.. plan.Steps.Select(_ => new StepCounts())];

    public Plan Plan => plan;

    public RecordCounts Records { get; } = new();

    public FieldCounts Before { get; } = new(0, 0);

    public FieldCounts After { get; } = new(-plan.Inputs.Count, Claim.InputSource + plan.Steps.Count);

    public StepCounts Of(Step step) => _steps[step.Index];
}
