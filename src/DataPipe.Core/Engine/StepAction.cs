using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine;

/// <summary>Opens a step for one run, which loads its table or script.</summary>
internal sealed record StepCode(Func<Step, RunContext, StepAction> Open) : IStepCode;

/// <summary>What a step does in one run. Called from many threads at once, each with its own <see cref="RecordBatch"/>.</summary>
internal abstract class StepAction : IDisposable
{
    /// <summary>The fields that its script is known to read; null when it may read any, or has no script.</summary>
    public virtual IReadOnlyList<string>? ScriptFields => null;

    /// <summary>True when it wants <see cref="RunInOrder"/> after each <see cref="Run"/>.</summary>
    public virtual bool NeedsOrder => false;

    /// <summary>True when it wants to hear of every record that is rejected before it.</summary>
    public virtual bool WatchesRejects => false;

    /// <summary>True when it may refuse the whole run after records have passed it.</summary>
    public virtual bool ChecksAtEnd => false;

    /// <summary>Works on the records that reach the step. Called once for every batch, even if none does.</summary>
    public abstract void Run(ReadOnlySpan<RecordState> records, RecordBatch batch);

    /// <summary>Gets the same records as <see cref="Run"/>, one batch at a time in input order.</summary>
    public virtual void RunInOrder(ReadOnlySpan<RecordState> records) { }

    /// <summary>One record at a time, in order. Those that later steps rejected may be among them.</summary>
    public virtual void NoteReject(RecordState record) { }

    /// <summary>
    /// Called after the last record, unless the step takes each record by itself. Returns the records that are still to go
    /// on, if any, and counts those that it makes in their batch.
    /// </summary>
    public virtual RecordSource? AfterLastRecord() => null;

    public virtual void Dispose() { }
}
