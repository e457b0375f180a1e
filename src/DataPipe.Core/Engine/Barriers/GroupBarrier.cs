using System.Runtime.InteropServices;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine.Barriers;

/// <summary>
/// A barrier that makes one record of those with the same key, where the first of them stood. The step's
/// <see cref="RecordAction.Apply"/> puts the key in <see cref="RecordState.Scratch"/>; a record with none passes as it is.
/// </summary>
internal abstract class GroupBarrier(Step step, RunContext run) : BarrierAction(step.Kind)
{
    private readonly KeyGrouper _groups = new(run.SortMemory);
    private readonly RecordLegend _legend = new() { KeepsNotesAlive = true };

    [MethodImpl(Hot.Path)]
    public sealed override void Prepare(RecordBatch batch)
    {
        var state = batch.StateOf<Filling>(this);
        var writer = state.Writer ??= new RecordPacker(_legend, run);
        state.Entries.Clear();
        state.Hashes.Clear();
        foreach (var record in batch.Held)
        {
            var key = record.Scratch.IsNull ? default : record.Scratch.Span;
            state.Hashes.Add(KeyIndex.Hash(key));
            state.Entries.BeginKey();
            state.Entries.Bytes.Append(MemoryMarshal.AsBytes(key));
            state.Entries.BeginPayload();
            writer.Write(record, state.Entries.Bytes);
            state.Entries.End();
        }
    }

    [MethodImpl(Hot.Path)]
    public sealed override void Hold(RecordBatch batch)
    {
        var state = batch.StateOf<Filling>(this);
        var hashes = CollectionsMarshal.AsSpan(state.Hashes);
        _groups.Prefetch(hashes);
        var index = 0;
        foreach (var entry in state.Entries)
            _groups.Add(MemoryMarshal.Cast<byte, char>(entry.Key), hashes[index++], entry.Payload);
    }

    public sealed override RecordSource Release() =>
        new GroupSource(_groups.Finish(run.Environment.Cancellation), _legend, CreateFold, step, run);

    public override void Dispose()
    {
        _groups.Dispose();
        base.Dispose();
    }

    protected abstract GroupFold CreateFold(RecordBatch batch);

    private sealed class Filling
    {
        public EntryBuffer Entries { get; } = new();

        public List<int> Hashes { get; } = [];

        public RecordPacker? Writer { get; set; }
    }
}
