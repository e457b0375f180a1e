using System.Buffers.Binary;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Barriers;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;

namespace DataPipe.Core.Steps.Grouping;

/// <summary>
/// Empties a <see cref="FoldingBarrier"/>: the groups, and the records that were kept whole, each in its place. A whole record
/// in the place of a group is its first member, and hands its errors and story on to it.
/// </summary>
/// <param name="places">How many records the barrier held.</param>
internal sealed class FoldedRecords(
    FoldingBarrier barrier,
    Aggregator groups,
    ResultLayout layout,
    SortedEntries whole,
    long places
) : RecordSource
{
    private const int BatchBytes = 1 << 20;
    private const int BatchCells = 1 << 15;

    private readonly int _batchRecords = Math.Clamp(
        BatchCells / Math.Max(1, layout.Shape.Count),
        1,
        RowBatch.PreferredRows
    );
    private bool? _hasGroup;
    private long _place;

    public override double? Fraction => (double)_place / Math.Max(1, places);

    // For each record there are two entries: a group's head and results, and a whole record. Either may be empty.
    [MethodImpl(Hot.Path)]
    public override bool Fill(RecordBatch batch)
    {
        var entries = batch.StateOf<Draining>(this).Entries;
        batch.Clear();
        entries.Clear();
        _hasGroup ??= groups.MoveNext();
        while (
            (_hasGroup.Value || whole.HasCurrent)
            && entries.Count < 2 * _batchRecords
            && entries.Bytes.Length < BatchBytes
        )
        {
            var groupPlace = _hasGroup.Value ? groups.Place : long.MaxValue;
            var wholePlace = whole.HasCurrent ? BinaryPrimitives.ReadInt64BigEndian(whole.Current.Key) : long.MaxValue;
            _place = Math.Min(groupPlace, wholePlace);

            var group = groupPlace == _place ? groups.Current : default;
            entries.Add(group.Key, group.Payload);
            entries.Add(default, wholePlace == _place ? whole.Current.Payload : default);
            if (groupPlace == _place)
                _hasGroup = groups.MoveNext();
            if (wholePlace == _place)
                whole.MoveNext();
        }

        return entries.Count > 0;
    }

    [MethodImpl(Hot.Path)]
    public override void Load(RecordBatch batch)
    {
        var state = batch.StateOf<Draining>(this);
        var unpacker = state.Unpacker ??= new RecordUnpacker(barrier.Legend, barrier.Context);
        var results = state.Results ??= new Value[layout.Metrics.Count];
        var made = 0;
        for (var entries = state.Entries.GetEnumerator(); entries.MoveNext(); )
        {
            var group = entries.Current;
            entries.MoveNext();
            var kept = entries.Current.Payload;
            var record = batch.Add();
            if (group.Key.IsEmpty)
            {
                LoadWhole(kept, record, unpacker, batch);
                continue;
            }

            made++;
            layout.Read(group.Payload, results, unpacker, batch.Rows.Text);
            barrier.Heads.Begin(record, group.Key, results, layout, unpacker, batch.Rows.Text);
            for (var index = 0; record.DecimalComma && index < results.Length; index++)
                record.NoteForeignValue(results[index], barrier.AllHaveDecimalComma);
            if (!kept.IsEmpty || barrier.Context.Explains)
                TakeOver(kept, record, state, batch);
        }

        Count(made, batch);
    }

    private void Count(int made, RecordBatch batch)
    {
        var records = batch.Counts.Records;
        var step = batch.Counts.Of(barrier.Step);
        if (barrier.MemberCount == 0)
        {
            records.Added += made;
            step.Added += made;
        }
        else
        {
            records.Merged -= made;
            step.Merged -= made;
        }
    }

    private void LoadWhole(ReadOnlySpan<byte> kept, RecordState record, RecordUnpacker unpacker, RecordBatch batch)
    {
        unpacker.Read(kept[1..], record, batch.Rows.Text);
        if (kept[0] == 0)
            return;

        // The sink counts it when it gets there.
        batch.Counts.Records.Merged--;
        record.End(RecordStatus.Merged, barrier.Step);
        record.Trace?.Amend("merged into the first record of its group");
    }

    private void TakeOver(ReadOnlySpan<byte> kept, RecordState record, Draining state, RecordBatch batch)
    {
        if (kept.IsEmpty)
        {
            record.Trace = new RecordTrace(RecordState.StandIn(new Row()), barrier.Context);
        }
        else
        {
            state.Unpacker!.Read(kept[1..], state.First, batch.Rows.Text);
            record.Errors.AddRange(state.First.Errors);
            record.Cost = state.First.Cost;
            record.Trace = state.First.Trace;
        }

        if (record.Trace is not { } trace)
            return;

        var firstResult = layout.Shape.Count - layout.Metrics.Count;
        for (var index = 0; index < layout.Metrics.Count; index++)
        {
            trace.Contested(
                layout.Shape[firstResult + index],
                [barrier.Heads.OfferOf(record, state.Results![index])],
                Winner.Incoming,
                layout.Metrics[index].Description,
                $"replaced by step '{barrier.Step.Name}'",
                standsFirmer: false
            );
        }

        trace.CloseOffers();
    }

    private sealed class Draining
    {
        public EntryBuffer Entries { get; } = new();

        public RecordState First { get; } = new();

        public RecordUnpacker? Unpacker { get; set; }

        public Value[]? Results { get; set; }
    }
}
