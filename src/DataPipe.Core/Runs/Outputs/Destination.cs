using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;

namespace DataPipe.Core.Runs.Outputs;

/// <summary>Where records go. As with a writer, the costly half runs on all cores and the other in order.</summary>
internal abstract class Destination
{
    /// <summary>True when a user's code writes it.</summary>
    public virtual bool NeedsCallerThread => false;

    /// <summary>True when <see cref="Deliver"/> talks to the shell.</summary>
    public virtual bool IsShell => false;

    /// <summary>Encodes some of a batch's records. Runs on any thread, beside other calls.</summary>
    public abstract void Prepare(ReadOnlySpan<RecordState> records, RecordBatch batch);

    /// <summary>Takes what <see cref="Prepare"/> made. One batch at a time, in order.</summary>
    public abstract void Deliver(RecordBatch batch);
}
