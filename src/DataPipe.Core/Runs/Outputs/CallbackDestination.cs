using System.Runtime.InteropServices;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;

namespace DataPipe.Core.Runs.Outputs;

/// <summary>Hands each record to a function, on the caller's thread.</summary>
internal sealed class CallbackDestination(Action<RecordState> take) : Destination
{
    public override bool IsShell => true;

    public override void Prepare(ReadOnlySpan<RecordState> records, RecordBatch batch)
    {
        var kept = batch.StateOf<List<RecordState>>(this);
        kept.Clear();
        kept.AddRange(records);
    }

    public override void Deliver(RecordBatch batch)
    {
        foreach (var record in CollectionsMarshal.AsSpan(batch.StateOf<List<RecordState>>(this)))
            take(record);
    }
}
