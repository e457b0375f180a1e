using DataPipe.Core.Engine.Counts;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine.Barriers;

/// <summary>
/// The action of a step whose flow is <see cref="StepFlow.AllRecords"/>. <see cref="RecordAction.Apply"/> runs as for any step, and
/// may fail a record or note its key. All records that are then alive, also those that the step skipped, are taken out of
/// their batch: <see cref="Prepare"/> encodes them on all cores, <see cref="Hold"/> takes the bytes in input order, and once the input
/// has ended, <see cref="Release"/> feeds the later steps.
/// </summary>
internal abstract class BarrierAction(string rule) : RecordAction(rule)
{
    /// <summary>Works on the batch's <see cref="RecordBatch.Held"/> records. Runs on any thread, beside other calls.</summary>
    public abstract void Prepare(RecordBatch batch);

    /// <summary>Keeps what <see cref="Prepare"/> made. One batch at a time, in order.</summary>
    public abstract void Hold(RecordBatch batch);

    /// <summary>
    /// The records that go on. It counts those that it leaves out or makes in the batch's <see cref="BatchCounts.Records"/>,
    /// so that the run balances.
    /// </summary>
    public abstract RecordSource Release();
}
