using System.Runtime.InteropServices;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Steps.Tables;

/// <summary>The table of a <c>join</c> or <c>compare</c>: its rows, packed on all cores, and their keys, numbered in order.</summary>
internal sealed class HeldTable(Step step, RunContext run, TableMatch match)
{
    /// <summary>Stands for the number of a key that is blank.</summary>
    public const int BlankKey = -2;

    /// <summary>Stands for the number of a key that no row has.</summary>
    public const int NoKey = -1;

    /// <summary>The most records that <see cref="FindSome"/> takes.</summary>
    public const int KeysAtOnce = 128;

    private readonly KeyIndex _keys = new();
    private readonly List<int> _keyOfRow = [];

    /// <summary>The columns beside the key's that the table must have.</summary>
    public IReadOnlyList<FieldUse> Needs { get; init; } = [];

    /// <summary>The columns to hold; null for all.</summary>
    public IReadOnlyList<string>? Kept { get; init; }

    /// <summary>Leaves out the rows whose key is blank, and refuses a repeated key. A key's number is then its row's.</summary>
    public bool HasUniqueKeys { get; init; }

    public HeldRows Rows { get; } = new();

    public int KeyCount => _keys.Count;

    /// <summary>The number of each row's key. Empty with <see cref="HasUniqueKeys"/>.</summary>
    public ReadOnlySpan<int> KeyOfRow => CollectionsMarshal.AsSpan(_keyOfRow);

    /// <summary>Tells the table's name and columns, once it is loaded.</summary>
    public TableReader Source => field ??= new TableReader(step, run, match, Needs);

    /// <summary>How many rows were left out for their blank key, and the first of them.</summary>
    public (long Count, RowPlace First) LeftOut { get; private set; }

    /// <exception cref="DataPipeException">The table cannot be read, lacks a column or repeats a key.</exception>
    public HeldTable Load()
    {
        var layouts = new ShapeMap<Layout>(LayoutOf);
        Source.Read(() => new Part(run, Rows.CreatePacker()), part => Pack(part, layouts), Index);
        return this;
    }

    /// <summary>The number of a key, <see cref="NoKey"/> or <see cref="BlankKey"/>.</summary>
    public int Find(in Value key) => key.IsNull ? BlankKey : Find(key, KeyIndex.Hash(key.Span));

    /// <summary>
    /// Looks up the keys of the first few records, so many that their waits for memory overlap. Each gets its key in
    /// <see cref="RecordState.Scratch"/> and that key's number in <see cref="RecordState.ScratchNumber"/>.
    /// </summary>
    /// <returns>The records that were looked up.</returns>
    [MethodImpl(Hot.Path)]
    public ReadOnlySpan<RecordState> FindSome(ReadOnlySpan<RecordState> records, RecordBatch batch)
    {
        records = records[..Math.Min(records.Length, KeysAtOnce)];
        Span<int> numbers = stackalloc int[KeysAtOnce];
        numbers = numbers[..records.Length];
        for (var index = 0; index < records.Length; index++)
        {
            batch.Focus(records[index]);
            var key = records[index].Scratch = match.OfRecord.Read(batch.Scope, batch.Log);
            numbers[index] = key.IsNull ? 0 : KeyIndex.Hash(key.Span);
        }

        _keys.Prefetch(numbers);
        for (var index = 0; index < records.Length; index++)
        {
            var key = records[index].Scratch;
            records[index].ScratchNumber = numbers[index] = key.IsNull ? BlankKey : Find(key, numbers[index]);
        }

        if (HasUniqueKeys)
            Rows.Prefetch(numbers);
        return records;
    }

    [MethodImpl(Hot.Inline)]
    private int Find(in Value key, int hash) =>
        _keys.Find(key.Span, hash) is { Block: not null } entry ? entry.Number : NoKey;

    private Layout LayoutOf(Shape shape)
    {
        int[] slots =
        [
            .. Enumerable
                .Range(0, shape.Count)
                .Where(slot => Kept is null || Kept.Any(name => FieldNames.Overlap(name, shape[slot]))),
        ];
        return new Layout(
            slots.Length == shape.Count ? shape : new Shape([.. slots.Select(slot => shape[slot])]),
            slots
        );
    }

    [MethodImpl(Hot.Path)]
    private void Pack(Part part, ShapeMap<Layout> layouts)
    {
        part.Packer.Clear();
        var keys = part.Keys;
        for (var index = 0; index < keys.Length; index++)
        {
            if (keys[index].IsNull && HasUniqueKeys)
                continue;
            var row = part.Batch.Rows[index];
            var layout = layouts[row.Shape];
            part.Packer.Add(row, layout.Shape, layout.Slots);
        }
    }

    [MethodImpl(Hot.Path)]
    private void Index(Part part)
    {
        var keys = part.Keys;
        var hashes = part.Hashes;
        Rows.Add(part.Packer, part.Batch.Source);
        _keys.Prefetch(hashes);
        for (var index = 0; index < keys.Length; index++)
        {
            var row = part.Batch.Rows[index];
            var known = _keys.Count;
            var number = keys[index].IsNull ? BlankKey : _keys.Add(keys[index].Span, hashes[index]);
            if (!HasUniqueKeys)
                _keyOfRow.Add(number);
            else if (number == BlankKey)
                LeftOut = (LeftOut.Count + 1, LeftOut.Count > 0 ? LeftOut.First : part.PlaceOf(row));
            else if (number < known)
                throw RepeatedKey(row, Rows.PlaceOf(number), part.PlaceOf(row));
        }
    }

    private DataPipeException RepeatedKey(Row row, RowPlace first, RowPlace second) =>
        Source.ErrorAt(
            second,
            "DuplicateKey",
            $"The table of step '{step.Name}' has the key {match.Describe(match.OfRow, row, run)} twice, in {RowPlace.Both(first, second)}, so it is not known which row is meant."
        );

    /// <summary>The columns that are held of the rows of one shape.</summary>
    private sealed record Layout(Shape Shape, int[] Slots);

    private sealed class Part(RunContext run, HeldRows.Packer packer) : KeyedRows(run.Environment)
    {
        public HeldRows.Packer Packer => packer;
    }
}
