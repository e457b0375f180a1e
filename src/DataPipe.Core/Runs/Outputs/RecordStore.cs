using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;

namespace DataPipe.Core.Runs.Outputs;

/// <summary>A destination that keeps its records, so that they can be read again.</summary>
internal abstract class RecordStore : Destination, IDisposable
{
    public abstract long Count { get; }

    public abstract RecordSource Read();

    /// <summary>Every record in order, a batch at a time, on this thread.</summary>
    public IEnumerable<RecordBatch> ReadBatches(RunContext run)
    {
        using var source = Read();
        for (var batch = new RecordBatch(run); source.Fill(batch); source.Release(batch))
        {
            run.Environment.Cancellation.ThrowIfCancellationRequested();
            source.Load(batch);
            yield return batch;
        }
    }

    /// <summary>Every record in order, on this thread. Each is valid until the next is taken.</summary>
    public IEnumerable<RecordState> ReadRecords(RunContext run) =>
        ReadBatches(run).SelectMany(batch => batch.Records.ToArray());

    public virtual void Dispose() { }
}
