using DataPipe.Core.Engine;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Steps.Scripts;

/// <summary>A script that is no collector: it runs for every record, and may propose any field.</summary>
internal sealed class ScriptStep(Step step, RunContext run, ScriptCaller caller) : RecordAction(KindName)
{
    public const string KindName = "script";

    private readonly Arbiter _arbiter = new(step, run);

    public static void Compile(StepBuilder builder, Setting setting)
    {
        var (step, script) = (builder.Step, builder.Script(setting));
        step.ScriptReads = script?.FieldsRead(builder.Catalogs) ?? [];
        if (!step.IsCollector)
            step.Writes.Add(FieldNames.All);

        // Any script can propose fields that it does not declare.
        step.Reshape = columns => columns.Open();
        step.Open = run =>
        {
            var caller = new ScriptCaller(step, run, script!.Load(run));
            return step.IsCollector ? new ScriptCollector(step, run, caller) : new ScriptStep(step, run, caller);
        };
    }

    protected override void Apply(RecordState record, Work work)
    {
        if (caller.Call(record) is { IsNull: false } outcome)
            ScriptOutcome.Apply(outcome, _ => false, _arbiter, run, record, work);
        else
            record.Skip("the script returned nothing");
    }
}
