using DataPipe.Queue.Storage;

namespace DataPipe.Queue.Plans;

/// <summary>A run's files as a worker gets them.</summary>
internal sealed class StoredFiles(QueueStore store, string runId, CancellationToken cancellation) : PlanFiles
{
    protected override Value Take(string name, Func<Value> read) =>
        ValueCodec.Decode(
            store
                .Read(
                    session =>
                        session.Query(
                            "select content from queue_files where run_id = @run and name = @name",
                            row => row.Bytes("content")!,
                            ("run", runId),
                            ("name", name)
                        ),
                    cancellation
                )
                .SingleOrDefault()
                ?? throw new DataPipeException("DamagedStore", $"The store has no '{name}' for run {runId}."),
            new ShapeCache()
        );
}
