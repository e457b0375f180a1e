using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine;

/// <summary>
/// The action of a step whose flow is <see cref="StepFlow.InOrder"/>. <see cref="RecordAction.Apply"/> runs on all cores, and
/// then <see cref="RunInOrder"/> gets the same records, one batch at a time in input order.
/// </summary>
internal abstract class OrderedAction(string rule) : RecordAction(rule)
{
    public sealed override bool NeedsOrder => true;

    public abstract override void RunInOrder(ReadOnlySpan<RecordState> records);
}
