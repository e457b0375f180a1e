using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine;

/// <summary>
/// The action of a step whose flow is <see cref="StepFlow.Expanding"/>. It first counts each record's items, as any step runs,
/// and later makes a record of each item, a bounded number at a time.
/// </summary>
internal abstract class Expander(Step step, string rule) : RecordAction(rule)
{
    /// <summary>The most records that one record may become.</summary>
    public const int MaxItems = 1_000_000;

    /// <summary>So many records are made before they must have gone through the later steps.</summary>
    private const int RecordsAtOnce = 16 * RowBatch.PreferredRows;

    /// <summary>Of wide records, fewer are made.</summary>
    private const int CellsAtOnce = 32 * RecordsAtOnce;

    /// <summary>Fewer records than this each keep a copy of their input, which is cheaper than sharing it.</summary>
    private const int SharedFrom = 4;

    private readonly Shape _itemShape = new(step.Name);

    // What the first few items are called, so that most records need no map of their own.
    private readonly ValueMap?[] _firstItems = new ValueMap?[64];

    /// <summary>The batch's records with each one that was counted replaced by its items. Each part is valid until the next is taken.</summary>
    public IEnumerable<RecordBatch> Expand(RecordBatch batch)
    {
        var made = batch.Child;
        made.Turn = batch.Turn;
        var index = 0;
        var item = 0;
        bool isDone;
        do
        {
            made.Clear();
            isDone = Continue(batch, made, ref index, ref item);
            made.EndsTurn = isDone && batch.EndsTurn;
            yield return made;
        } while (!isDone);
    }

    /// <summary>
    /// How many records this one becomes; with none, it is filtered, for a reason that the step may set. What
    /// <see cref="FillItem"/> needs goes into <paramref name="items"/>. This is the place to throw for a bad value.
    /// </summary>
    protected abstract int CountItems(RecordState record, RecordBatch batch, out Value items);

    /// <summary>Begins a new record with what it keeps of the old one.</summary>
    [MethodImpl(Hot.Path)]
    protected virtual void Copy(RecordState made, RecordState from) => made.BeginAsCopyOf(from);

    /// <summary>
    /// Turns that copy into the item number <paramref name="item"/>, from 0. The items are in the old record's
    /// <see cref="RecordState.Scratch"/>. It must not throw.
    /// </summary>
    protected abstract void FillItem(RecordState made, RecordState from, int item, RecordBatch batch);

    [MethodImpl(Hot.Path)]
    protected sealed override void Apply(RecordState record, RecordBatch batch)
    {
        var count = CountItems(record, batch, out var items);
        if (count > MaxItems)
            throw new DataPipeException(
                "LimitExceeded",
                $"The record would become more than {MaxItems} records, which is the limit."
            );
        if (WantedItem(record) >= count)
            throw new DataPipeException(
                "MissingItem",
                $"The reject is about item {WantedItem(record) + 1}, and the record now has {count}."
            );

        if (count == 0)
        {
            record.Outcome.Filter(record.Outcome.Reason ?? "it has no items");
            return;
        }

        // Scratch is never null for a record that was counted, which tells it from one that the step skipped.
        record.Scratch = items.IsNull ? false : items;
        record.ScratchNumber = count;
        if (count >= SharedFrom)
            record.Shared ??= new SharedInput();
    }

    // The one item that a fed-back reject is about; -1 for all.
    private int WantedItem(RecordState record) =>
        record.Items is { } items
        && items.TryFind(step.Name, out var value)
        && Numbers.TryRead(value, out var number)
        && number.TryGetInt64(out var item)
            ? (int)Math.Clamp(item - 1, 0, MaxItems)
            : -1;

    // Goes on from the given record and item. True when the batch is finished.
    [MethodImpl(Hot.Path)]
    private bool Continue(RecordBatch batch, RecordBatch made, ref int index, ref int item)
    {
        var cells = 0;
        for (var records = batch.Records; index < records.Length; index++, item = 0)
        {
            var record = records[index];
            if (record.Status != RecordStatus.Written || record.Scratch.IsNull)
            {
                made.Include(record);
                continue;
            }

            var wanted = WantedItem(record);
            var (first, end) = wanted < 0 ? (0, record.ScratchNumber) : (wanted, wanted + 1);
            for (item = Math.Max(item, first); item < end; item++)
            {
                if (made.Count == RecordsAtOnce || cells >= CellsAtOnce)
                    return false;
                var next = Make(record, item, made);
                next.Cost = item == first ? record.Cost : 0;
                cells += next.Current.Shape.Count;
            }

            batch.Counts.Records.Added += end - first - 1;
            batch.Counts.Of(step).Added += end - first - 1;
        }

        return true;
    }

    [MethodImpl(Hot.Inline)]
    private RecordState Make(RecordState record, int item, RecordBatch batch)
    {
        var made = batch.Add();
        Copy(made, record);
        if (record.ScratchNumber > 1)
            made.Items = record.Items?.With(step.Name, item + 1) ?? ItemNumbered(item);
        batch.Focus(made);
        if (record.ScratchNumber > 1)
            made.Trace?.Amend($"item {item + 1} of {record.ScratchNumber}");
        FillItem(made, record, item, batch);
        made.Trace?.CloseOffers();
        return made;
    }

    private ValueMap ItemNumbered(int item) =>
        item < _firstItems.Length
            ? _firstItems[item] ??= new ValueMap(_itemShape, [item + 1])
            : new ValueMap(_itemShape, [item + 1]);
}
