using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Barriers;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;

namespace DataPipe.Core.Runs.Outputs;

/// <summary>Keeps records for as long as the run lasts.</summary>
internal sealed class SpoolStore(RunContext run) : RecordStore
{
    private readonly RecordSpool _spool = new(run);

    public override long Count => _spool.Count;

    public override void Prepare(ReadOnlySpan<RecordState> records, RecordBatch batch) =>
        _spool.Prepare(records, batch);

    public override void Deliver(RecordBatch batch) => _spool.Add(batch);

    public override RecordSource Read() => _spool.Read();

    public override void Dispose()
    {
        _spool.Dispose();
        base.Dispose();
    }
}
