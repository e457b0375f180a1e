using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine.Barriers;

/// <summary>Empties a <see cref="GroupBarrier"/>. A batch takes whole groups as bytes, and decodes and folds them on any core.</summary>
internal sealed class GroupSource(
    SortedEntries entries,
    RecordLegend legend,
    Func<RecordBatch, GroupFold> createFold,
    Step step,
    RunContext run
) : RecordSource
{
    /// <summary>A group that brings a batch past this is folded while it is read, so that it takes no more memory.</summary>
    private const int LargestBatchBytes = 4 << 20;

    private readonly LastKey _lastKey = new();

    public override double? Fraction => entries.Fraction;

    [MethodImpl(Hot.Path)]
    public override bool Fill(RecordBatch batch)
    {
        var state = batch.StateOf<Draining>(this);
        batch.Clear();
        state.Entries.Clear();
        state.MemberText.Reset();
        var taken = 0;
        for (; entries.HasCurrent; entries.MoveNext(), taken++)
        {
            var entry = entries.Current;
            var startsGroup = !_lastKey.Is(entry.Key);
            if (startsGroup && (taken >= RowBatch.PreferredRows || state.Entries.Bytes.Length >= LargestBatchBytes / 2))
                break;

            if (startsGroup)
                _lastKey.ChangeTo(entry.Key);
            else if (state.Entries.Bytes.Length >= LargestBatchBytes)
                FoldEarly(batch, state);

            // Only the first of a group keeps its key, which marks it as that.
            state.Entries.Add(startsGroup ? entry.Key : default, entry.Payload);
        }

        return taken > 0;
    }

    public override void Load(RecordBatch batch)
    {
        var state = batch.StateOf<Draining>(this);
        Fold(batch, state);
        state.Fold!.End(state.First!);
        state.First = null;
    }

    private void FoldEarly(RecordBatch batch, Draining state)
    {
        run.Environment.Cancellation.ThrowIfCancellationRequested();
        Fold(batch, state);
        foreach (var record in batch.Records)
            record.Detach();
        state.Entries.Clear();
        state.MemberText.Reset();
    }

    [MethodImpl(Hot.Path)]
    private void Fold(RecordBatch batch, Draining state)
    {
        var fold = state.Fold ??= createFold(batch);
        var reader = state.Reader ??= new RecordUnpacker(legend, run);
        var isWatched = run.IsWatched;
        foreach (var entry in state.Entries)
        {
            if (!entry.Key.IsEmpty)
            {
                if (state.First is not null)
                    fold.End(state.First);
                reader.Read(entry.Payload, state.First = batch.Add(), batch.Rows.Text);
                fold.Begin(state.First);
                continue;
            }

            // Members go on as filtered records only if somebody watches each record. Otherwise they are counted here.
            var member = isWatched ? batch.Add() : state.Member;
            reader.Read(entry.Payload, member, isWatched ? batch.Rows.Text : state.MemberText);
            fold.Add(state.First!, member);
            batch.Counts.Of(step).Filtered++;
            batch.Counts.Records.Filtered += isWatched ? 0 : 1;
        }
    }

    private sealed class Draining
    {
        public EntryBuffer Entries { get; } = new();

        public RecordState Member { get; } = new();

        public TextArena MemberText { get; } = new();

        public RecordUnpacker? Reader { get; set; }

        public GroupFold? Fold { get; set; }

        /// <summary>The record of the group that is being folded.</summary>
        public RecordState? First { get; set; }
    }
}
