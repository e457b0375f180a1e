using DataPipe.Core.Engine.Records;
using DataPipe.Core.Hosting;

namespace DataPipe.Core.Engine;

/// <summary>An action that takes one record at a time, and whose errors are that record's alone.</summary>
/// <param name="rule">What such an error is reported as.</param>
internal abstract class RecordAction(string rule) : StepAction
{
    /// <summary>What the error of a user's script is reported as.</summary>
    public const string ScriptRule = "script";

    [MethodImpl(Hot.Path)]
    public override void Run(ReadOnlySpan<RecordState> records, RecordBatch batch)
    {
        foreach (var record in records)
        {
            try
            {
                batch.Focus(record);
                Apply(record, batch);
            }
            catch (DataPipeException error) when (error is not RunFailure)
            {
                var script = error as ScriptException;
                record.Outcome.Fail(error.Field, script is null ? rule : ScriptRule, error.Reason, script?.Trace);
            }
        }
    }

    protected abstract void Apply(RecordState record, RecordBatch batch);
}
