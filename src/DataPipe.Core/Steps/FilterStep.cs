using DataPipe.Core.Engine;
using DataPipe.Core.Expressions;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Steps;

/// <summary>Keeps the records for which a condition is true.</summary>
internal sealed class FilterStep(Expression condition) : RecordAction("expression")
{
    public static void Compile(StepBuilder builder, Setting setting)
    {
        var condition = builder.Condition(setting);
        builder.Step.Open = _ => new FilterStep(condition!);
    }

    [MethodImpl(Hot.Path)]
    protected override void Apply(RecordState record, Work work)
    {
        if (!condition.Test(work.Scope))
            record.Filter("the condition is false");
    }
}
