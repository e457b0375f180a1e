using System.Buffers;
using System.Buffers.Binary;
using System.Text.Unicode;

namespace DataPipe.Core.Formats.Parquet;

internal enum PageEncoding
{
    Plain,
    PlainDictionary = 2,
    Rle,
    BitPacked,
    Delta,
    DeltaLength,
    DeltaBytes,
    Dictionary,
    ByteStreamSplit,
}

/// <summary>Decodes the values of one column's pages, one at a time.</summary>
internal sealed class PageValues(ParquetField field)
{
    private readonly ValueDecoder _decode = LogicalValues.DecoderOf(field);
    private readonly PhysicalType _type = field.Type;

    // Bytes in a value; 0 where each value has its own length.
    private readonly int _width = field.Type switch
    {
        PhysicalType.Int32 or PhysicalType.Float => 4,
        PhysicalType.Int64 or PhysicalType.Double => 8,
        PhysicalType.Int96 => 12,
        PhysicalType.FixedBytes => Math.Max(
            1,
            (int)field.Element.Size(ParquetField.LengthId, FormatLimits.MaxRecordBytes)
        ),
        _ => 0,
    };

    private readonly bool _isText = LogicalValues.IsText(field);

    private Value[] _dictionary = [];

    // The present page is read by one of these. The usual encodings have the first two, which are faster.
    private PageCursor? _plain;
    private RunReader? _indexes;
    private IEnumerator<Value>? _others;

    /// <param name="count">The page's values and nulls together.</param>
    public void Start(PageEncoding encoding, PageCursor page, long count)
    {
        // A page of nulls alone may have no bytes, not even the width of its indexes.
        var isIndexed = encoding is PageEncoding.Dictionary or PageEncoding.PlainDictionary;
        _indexes = isIndexed ? new RunReader(page, page.Rest.Count == 0 ? 0 : page.Byte()) : null;
        _plain = encoding == PageEncoding.Plain && _type != PhysicalType.Boolean ? page : null;
        _others = _indexes is null && _plain is null ? Read(encoding, page, count).GetEnumerator() : null;
    }

    [MethodImpl(Hot.Path)]
    public void LoadDictionary(PageCursor page, int count)
    {
        Start(PageEncoding.Plain, page, count);

        // This arena is never reset, so its texts outlive every batch that borrows them.
        var texts = new TextArena();
        var entries = new List<Value>();
        for (Value entry = default; entries.Count < count; entries.Add(entry))
            Next(texts, ref entry);
        _dictionary = [.. entries];
    }

    /// <summary>Stores the next value that is not null, which spares each cell the copies of a return. Text may be borrowed.</summary>
    [MethodImpl(Hot.Inline)]
    public void Next(TextArena texts, ref Value into)
    {
        if (_indexes is null)
        {
            NextStored(texts, ref into);
            return;
        }

        var index = _indexes.Next();
        if (index >= _dictionary.Length)
            throw ParquetErrors.NotInDictionary();
        _dictionary[index].StoreIn(ref into);
    }

    private static IEnumerable<Value> Flags(RunReader bits)
    {
        while (true)
            yield return bits.Next() != 0;
    }

    [MethodImpl(Hot.Path | MethodImplOptions.NoInlining)]
    private void NextStored(TextArena texts, ref Value into)
    {
        if (_plain is null)
        {
            into = _others!.MoveNext() ? _others.Current : throw ParquetErrors.ShortPage();
            return;
        }

        var stored = _plain.TakePlain(_width);
        if (!_isText)
        {
            into = _decode(stored);
            return;
        }

        var room = texts.Reserve(stored.Length);
        if (Utf8.ToUtf16(stored, room, out _, out var length, replaceInvalidSequences: false) != OperationStatus.Done)
            throw ParquetErrors.NotUtf8();
        texts.Commit(length).StoreIn(ref into);
    }

    private IEnumerable<Value> Read(PageEncoding encoding, PageCursor page, long count) =>
        encoding switch
        {
            PageEncoding.Plain => Enumerable
                .Range(0, (int)count)
                .Select(index => (Value)(PageCursor.Unpack(page.Rest, index, 1) != 0)),
            PageEncoding.Rle when _type == PhysicalType.Boolean => Flags(
                new RunReader(new(page.TakeSized()), width: 1)
            ),
            PageEncoding.Delta when _type is PhysicalType.Int32 or PhysicalType.Int64 => page.Deltas(count)
                .Select(Integer),
            PageEncoding.DeltaLength when _type == PhysicalType.Bytes => Suffixes(page, count)
                .Select(bytes => _decode(bytes)),
            PageEncoding.DeltaBytes when _type is PhysicalType.Bytes or PhysicalType.FixedBytes => Prefixed(
                page,
                count
            ),
            PageEncoding.ByteStreamSplit when _width > 0 => Split(page.Rest),
            _ => throw ParquetErrors.Unsupported($"the encoding {encoding} for {_type}"),
        };

    private Value Integer(long number)
    {
        Span<byte> bytes = stackalloc byte[8];
        BinaryPrimitives.WriteInt64LittleEndian(bytes, number);
        return _decode(bytes[.._width]);
    }

    private static IEnumerable<ArraySegment<byte>> Suffixes(PageCursor page, long count)
    {
        foreach (var length in page.LeadingDeltas(count))
            yield return page.Take((int)length);
    }

    // Each value starts with some bytes of the one before.
    private IEnumerable<Value> Prefixed(PageCursor page, long count)
    {
        var value = new ByteBuffer();
        foreach (var (shared, suffix) in page.LeadingDeltas(count).Zip(Suffixes(page, count)))
        {
            value.Length = (uint)shared <= value.Length ? (int)shared : throw ParquetErrors.ShortPage();
            value.Append(suffix);
            yield return _width == 0 || value.Length == _width
                ? _decode(value.Written)
                : throw ParquetErrors.ShortPage();
        }
    }

    // The first bytes of all values, then the second bytes, and so on.
    private IEnumerable<Value> Split(ArraySegment<byte> page)
    {
        var count = page.Count / _width;
        var value = new byte[Math.Min(_width, page.Count)];
        for (var index = 0; index < count; index++)
        {
            for (var at = 0; at < _width; at++)
                value[at] = page[(at * count) + index];
            yield return _decode(value);
        }
    }
}
