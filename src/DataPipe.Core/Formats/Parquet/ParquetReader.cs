using System.Buffers.Binary;

namespace DataPipe.Core.Formats.Parquet;

/// <summary>Reads Parquet page by page and puts the records together from their columns.</summary>
internal sealed class ParquetReader(ReadRequest request) : RecordReader
{
    /// <summary>The pages and dictionaries of all columns that are in memory together.</summary>
    private const int MaxHeldBytes = 1 << 30;

    private const int BytesPerValue = 8;

    private readonly List<ParquetField> _leaves = [];
    private BinaryInput? _input;
    private ParquetField[] _fields = [];
    private Value[] _partitions = [];
    private Shape? _shape;
    private TextArena _texts = new();
    private Queue<ThriftStruct> _groups = [];
    private ColumnReader[] _columns = [];
    private long _leftInGroup;
    private long _line;
    private long _held;
    private long _recordBytes;

    // The column that was read last, which an error names.
    private int _leaf = -1;

    public static ReadOnlySpan<byte> Magic => "PAR1"u8;

    public override Shape? Header => _shape;

    public override bool Fill(RowBatch batch)
    {
        if (_shape is null)
            Open();
        _texts = batch.Text;
        try
        {
            long size = 0;
            for (
                ;
                batch.Count < RowBatch.PreferredRows && size < FormatLimits.BatchBytes && NextRow();
                size += _recordBytes
            )
                ReadRecord(batch.Add(++_line).Start(_shape!));
        }
        catch (DataPipeException error)
        {
            error.Line = _line;
            error.Field ??= _leaf < 0 ? null : _leaves[_leaf].Name;
            throw;
        }

        return batch.Count > 0;
    }

    public override void Dispose()
    {
        _input?.Dispose();
        base.Dispose();
    }

    private void Open()
    {
        const int Schema = 2,
            RowCount = 3,
            RowGroups = 4;
        var input = _input = new BinaryInput(request.Stream, request.Options.Cancellation);
        var head = input.Read(0, 4);
        var tail = input.Read(input.Length - 8, 8);
        if ("PARE"u8.SequenceEqual(head))
            throw ParquetErrors.Unsupported("encryption");
        if (!Magic.SequenceEqual(head))
            throw new DataPipeException(
                "InvalidParquet",
                head.Length == 0 ? "The file is empty." : "The file is not Parquet: it does not start with PAR1."
            );
        var start =
            tail.Length == 8 && tail.AsSpan().EndsWith(Magic)
                ? input.Length - 8 - BinaryPrimitives.ReadUInt32LittleEndian(tail)
                : 0;
        input.Stream.Position = start >= Magic.Length ? start : throw ParquetErrors.Damaged("its footer is missing.");
        var footer = ThriftStruct.Read(input.Stream, input.Length - 8);
        var root = ParquetField.Root(footer.Structs(Schema), _leaves);
        _groups = new(_leaves.Count == 0 ? [] : footer.Structs(RowGroups));
        if (_groups.Count == 0 && footer.Number(RowCount) != 0)
            throw ParquetErrors.Damaged("its rows are missing.");
        var partitions = Partitions.Of(request.Info.Path, root.Shape);
        _fields = [.. root.Children];
        _partitions = partitions.Values.ToArray();
        _shape = new Shape([.. root.Shape.Names, .. partitions.Shape.Names]);
    }

    [MethodImpl(Hot.Path)]
    private bool NextRow()
    {
        _leaf = -1;
        while (_leftInGroup == 0)
        {
            ExpectRepetition(-1);
            if (!_groups.TryDequeue(out var group))
                return false;
            StartGroup(group);
        }

        ExpectRepetition(0);
        _leftInGroup--;
        return true;
    }

    private void StartGroup(ThriftStruct group)
    {
        const int Columns = 1,
            RowCount = 3;
        _leftInGroup = group.Size(RowCount, long.MaxValue);
        _held = 0;
        var chunks = group.Structs(Columns);
        if (_leftInGroup == 0)
            return;
        if (chunks.Count != _leaves.Count)
            throw ParquetErrors.Uneven();
        Array.Resize(ref _columns, _leaves.Count);
        for (var leaf = 0; leaf < _columns.Length; leaf++)
            _columns[leaf] = new ColumnReader(_input!, _leaves[leaf], chunks[leaf], Reserve, previous: _columns[leaf]);
    }

    [MethodImpl(Hot.Inline)]
    private void ExpectRepetition(int level)
    {
        foreach (var column in _columns)
        {
            if (column.Repetition != level)
                throw ParquetErrors.Uneven();
        }
    }

    [MethodImpl(Hot.Path)]
    private void ReadRecord(Span<Value> cells)
    {
        _recordBytes = 0;
        var fields = _fields;
        for (var slot = 0; slot < fields.Length; slot++)
        {
            if (fields[slot].IsSingle)
                Take(fields[slot].FirstLeaf, ref cells[slot]);
            else
                cells[slot] = Read(fields[slot]);
        }

        for (var slot = fields.Length; slot < cells.Length; slot++)
            cells[slot] = _partitions[slot - fields.Length];
    }

    [MethodImpl(Hot.Inline)]
    private void Take(int leaf, ref Value into)
    {
        _leaf = leaf;
        _columns[leaf].Take(_texts, ref into);
        Count(into);
    }

    private Value Take(int leaf)
    {
        Value value = default;
        Take(leaf, ref value);
        return value;
    }

    private void Reserve(long bytes)
    {
        request.Options.Cancellation.ThrowIfCancellationRequested();
        if ((_held += bytes) > MaxHeldBytes)
            throw FormatLimits.TooLarge(
                "One page of each column, taken together,",
                MaxHeldBytes,
                hint: " Write the file with smaller row groups."
            );
    }

    // The first column below a node tells whether the node is there, and whether it repeats.
    private Value Read(ParquetField field)
    {
        var first = _columns[field.FirstLeaf];
        var repeats = field.Repetition == Repetition.Repeated;
        if (first.Definition < field.DefinitionLevel)
        {
            for (var leaf = field.FirstLeaf; leaf < field.EndLeaf; leaf++)
                _ = _columns[leaf].Definition < field.DefinitionLevel ? Take(leaf) : throw ParquetErrors.Uneven();
            return repeats ? Value.List([]) : default;
        }

        if (!repeats)
            return Content(field);
        var items = new List<Value>();
        do items.Add(Content(field));
        while (first.Repetition == field.RepetitionLevel);
        return Value.List(items);
    }

    private Value Content(ParquetField field)
    {
        if (field.Children.Count == 0)
            return Take(field.FirstLeaf);
        if (field.Kind != GroupKind.Struct)
            return field.Kind == GroupKind.Map ? AsMap(Read(field.Children[0])) : Read(field.Children[0]);
        var values = new Value[field.Children.Count];
        for (var slot = 0; slot < values.Length; slot++)
            values[slot] = Read(field.Children[slot]);
        Value map = new ValueMap(field.Shape, values);
        Count(map);
        return map;
    }

    // Entries whose keys cannot be names stay a list, so that none is lost.
    private static Value AsMap(in Value entries)
    {
        var map = new MapBuilder();
        return entries.AsList.All(entry =>
            entry.Kind == ValueKind.Map
            && entry.AsMap.Values is [{ IsContainer: false, IsNull: false } key, var value]
            && map.TryAdd(key.ToText(), value)
        )
            ? map.Build()
            : entries;
    }

    [MethodImpl(Hot.Inline)]
    private void Count(in Value value)
    {
        _recordBytes += BytesPerValue;
        if (value.IsText)
            _recordBytes += value.Span.Length;
        else if (value.Kind == ValueKind.Binary)
            _recordBytes += value.AsBinary.Length;
        if (_recordBytes > FormatLimits.MaxRecordBytes)
            throw FormatLimits.TooLarge("The record", FormatLimits.MaxRecordBytes);
    }
}
