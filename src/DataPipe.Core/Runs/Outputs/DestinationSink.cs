using DataPipe.Core.Engine;

namespace DataPipe.Core.Runs.Outputs;

/// <summary>Puts all the records of a driver into one destination.</summary>
internal sealed class DestinationSink(Destination destination) : RecordSink
{
    public override bool NeedsCallerThread => destination.NeedsCallerThread;

    public override bool DeliversOnAnyThread => !destination.IsShell;

    public override void Prepare(RecordBatch batch) => destination.Prepare(batch.Records, batch);

    public override void Deliver(RecordBatch batch) => destination.Deliver(batch);
}
