using System.Buffers.Binary;
using System.Runtime.InteropServices;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Barriers;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Steps.Grouping;

/// <summary>
/// What <c>group</c> and <c>pivot</c> share. Keys, hashes and operands are computed on all cores, and folded in input order.
/// A record is kept whole only if the step skipped it, if it has errors to report, or if somebody watches each record.
/// </summary>
internal abstract class FoldingBarrier : BarrierAction
{
    private readonly ExternalSorter _whole;
    private readonly ByteBuffer _head = new();
    private readonly ValuePacker _packer;
    private long _position;

    protected FoldingBarrier(Step step, RunContext run, KeyReader keys, Metric[] metrics)
        : base(step.Kind)
    {
        Step = step;
        Context = run;
        By = keys;
        Metrics = metrics;
        _whole = new ExternalSorter(run.SortMemory / 4);
        _packer = new ValuePacker(Legend);
        Heads = new GroupHead(keys.Fields, step, Legend);
        Groups = new Aggregator(Array.ConvertAll(metrics, metric => metric.Aggregate), run);
    }

    public Step Step { get; }

    public RunContext Context { get; }

    public RecordLegend Legend { get; } = new() { KeepsNotesAlive = true };

    public GroupHead Heads { get; }

    /// <summary>How many records were folded.</summary>
    public long MemberCount { get; private set; }

    /// <summary>True while every record that was folded has decimal commas.</summary>
    public bool AllHaveDecimalComma { get; private set; } = true;

    protected KeyReader By { get; }

    protected Metric[] Metrics { get; }

    protected Aggregator Groups { get; }

    [MethodImpl(Hot.Path)]
    public sealed override void Prepare(RecordBatch batch)
    {
        var state = batch.StateOf<Filling>(this);
        var isWatched = Context.IsWatched;
        state.Whole.Clear();
        state.Members.Clear();
        state.Hashes.Clear();
        for (var index = 0; index < batch.Held.Count; index++)
        {
            var record = batch.Held[index];
            if (isWatched || record.Scratch.IsNull || record.HasErrors)
                KeepWhole(record, index, state);
            if (record.Scratch.IsNull)
                continue;
            if (AllHaveDecimalComma && !record.DecimalComma)
                AllHaveDecimalComma = false;
            state.Members.Add(new Member(record.Scratch, record.ScratchNumber, index));
            state.Hashes.Add(KeyIndex.Hash(record.Scratch.Span));
        }
    }

    // Only a record that may start a group is looked at again here.
    [MethodImpl(Hot.Path)]
    public sealed override void Hold(RecordBatch batch)
    {
        var state = batch.StateOf<Filling>(this);
        var members = CollectionsMarshal.AsSpan(state.Members);
        var hashes = CollectionsMarshal.AsSpan(state.Hashes);
        Groups.Prefetch(hashes);
        HoldWhole(state.Whole);
        for (var index = 0; index < members.Length; index++)
        {
            ref var member = ref members[index];
            var operands = Entry.At(state.Operands.Bytes.Written[member.Operands..]).Payload;
            if (Groups.TryFold(member.Key.Span, hashes[index], operands))
                continue;

            _head.Clear();
            BeginHead(batch.Held[member.Index], _head);
            Heads.Write(batch.Held[member.Index], _packer, _head);
            Groups.Add(member.Key.Span, hashes[index], _position + member.Index, _head.Written, operands);
        }

        // All count as merged for now. The source takes back one for each record that comes out.
        batch.Counts.Records.Merged += members.Length;
        batch.Counts.Of(Step).Merged += members.Length;
        MemberCount += members.Length;
        _position += batch.Held.Count;
        state.Operands.Clear();
    }

    public sealed override RecordSource Release()
    {
        if (Context.ReadsRejects)
            Context.Warn(
                $"The input is a rejects file, so the results of step '{Step.Name}' cover only its records. For whole totals, mend the source and run again."
            );
        var (groups, layout) = Finish();
        return new FoldedRecords(this, groups, layout, _whole.Finish(), _position);
    }

    public override void Dispose()
    {
        Groups.Dispose();
        _whole.Dispose();
        base.Dispose();
    }

    /// <summary>The key of the scope's record; null if a rule failed, which is then in the log.</summary>
    [MethodImpl(Hot.Path)]
    protected virtual Value ReadKey(RecordBatch batch) => By.ReadWithBlanks(batch.Scope, batch.Log);

    /// <summary>Writes what is to stand before the head of a record that may start a group. One at a time, in order.</summary>
    [MethodImpl(Hot.Path)]
    protected virtual void BeginHead(RecordState record, ByteBuffer head) { }

    /// <summary>The groups that become records, and how their results are read.</summary>
    protected abstract (Aggregator Groups, ResultLayout Layout) Finish();

    /// <summary>Adds a group that has no members.</summary>
    protected void AddEmptyGroup()
    {
        _head.Clear();
        Heads.Write(RecordState.StandIn(new Row()), _packer, _head);
        Groups.Add("", KeyIndex.Hash(""), _position, _head.Written, default);
    }

    // The scratch value is the record's key, and the scratch number tells where its operands start.
    [MethodImpl(Hot.Path)]
    protected sealed override void Apply(RecordState record, RecordBatch batch)
    {
        var key = ReadKey(batch);
        if (key.IsNull)
        {
            record.Outcome.Fail(batch.Log);
            return;
        }

        var state = batch.StateOf<Filling>(this);
        var operands = state.Operands.Bytes;
        var packer = state.Packer ??= new RecordPacker(Legend, Context);
        record.Scratch = key;
        record.ScratchNumber = operands.Length;
        state.Operands.BeginKey();
        state.Operands.BeginPayload();
        foreach (var metric in Metrics)
        {
            var start = GroupTable.BeginOperand(operands);
            try
            {
                metric.Encode(batch.Scope, packer, operands);
            }
            catch (DataPipeException error) when (error is not RunFailure)
            {
                Fail(record, metric, error);
            }

            GroupTable.EndOperand(operands, start);
        }

        state.Operands.End();
    }

    // A bad value is told once, however many metrics read it. If the record goes on, they pass over it.
    private static void Fail(RecordState record, Metric metric, DataPipeException error)
    {
        var field = error.Field ?? metric.Name;
        if (!record.Outcome.Faults.Exists(fault => fault.Field == field))
            record.Outcome.Fail(field, error.ErrorId == "NotANumber" ? metric.Function : "expression", error.Reason);
    }

    // The key is the record's place among those held, and the payload starts with 1 for a member.
    private void KeepWhole(RecordState record, int index, Filling state)
    {
        state.Whole.BeginKey();
        state.Whole.Bytes.Append(MemoryMarshal.AsBytes(new ReadOnlySpan<int>(in index)));
        state.Whole.BeginPayload();
        state.Whole.Bytes.Append((byte)(record.Scratch.IsNull ? 0 : 1));
        (state.Packer ??= new RecordPacker(Legend, Context)).Write(record, state.Whole.Bytes);
        state.Whole.End();
    }

    private void HoldWhole(EntryBuffer records)
    {
        Span<byte> place = stackalloc byte[sizeof(long)];
        foreach (var entry in records)
        {
            BinaryPrimitives.WriteInt64BigEndian(place, _position + MemoryMarshal.Read<int>(entry.Key));
            _whole.Add(place, entry.Payload);
        }
    }

    /// <param name="Operands">Where they start.</param>
    /// <param name="Index">The record's place among those held.</param>
    private readonly record struct Member(Value Key, int Operands, int Index);

    private sealed class Filling
    {
        public EntryBuffer Operands { get; } = new();

        public List<Member> Members { get; } = [];

        public List<int> Hashes { get; } = [];

        public EntryBuffer Whole { get; } = new();

        public RecordPacker? Packer { get; set; }
    }
}
