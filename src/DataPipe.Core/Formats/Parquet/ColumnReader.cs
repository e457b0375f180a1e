using System.IO.Hashing;
using System.Numerics;

namespace DataPipe.Core.Formats.Parquet;

internal enum PageType
{
    Data,
    Index,
    Dictionary,
    DataV2,
}

/// <summary>Reads one column of one row group, holding one page at a time.</summary>
internal sealed class ColumnReader
{
    /// <summary>Values and nulls in one page. Runs let a few bytes stand for any number of them.</summary>
    private const int MaxPageValues = 100_000_000;

    private const int BytesPerDictionaryEntry = 64;

    private readonly BinaryInput _input;
    private readonly ParquetField _field;
    private readonly PageValues _decoder;
    private readonly int _highestDefinition;
    private readonly PageCodec _codec;
    private readonly Action<long> _reserve;
    private readonly PageRoom _packedRoom;
    private readonly PageRoom _expandedRoom;
    private RunReader? _repetitions;
    private RunReader? _definitions;
    private long _nextPage;
    private long _leftInChunk;
    private long _leftInPage;
    private long _pageBytes;

    /// <param name="chunk">The ColumnChunk from the footer.</param>
    /// <param name="reserve">Told of the bytes that are about to be held or, with a minus, have been let go.</param>
    /// <param name="previous">The same column in the row group before, whose memory is taken over.</param>
    public ColumnReader(
        BinaryInput input,
        ParquetField field,
        ThriftStruct chunk,
        Action<long> reserve,
        ColumnReader? previous
    )
    {
        const int FilePath = 1,
            Metadata = 3,
            Codec = 4,
            ValueCount = 5,
            DataOffset = 9,
            DictionaryOffset = 11;
        var metadata =
            chunk[FilePath] is null or byte[] { Length: 0 } && chunk.Struct(Metadata) is { } found
                ? found
                : throw ParquetErrors.Unsupported("encrypted or external columns");
        _input = input;
        _field = field;
        _reserve = reserve;
        _decoder = new PageValues(field);
        _highestDefinition = field.DefinitionLevel;
        _packedRoom = previous?._packedRoom ?? new PageRoom();
        _expandedRoom = previous?._expandedRoom ?? new PageRoom();
        _codec = (PageCodec)metadata.Size(Codec);
        _leftInChunk = metadata.Size(ValueCount, long.MaxValue);
        _nextPage = metadata.Size(DataOffset, input.Length);
        if (metadata.Number(DictionaryOffset) is > 0 and var dictionary && dictionary < _nextPage)
            _nextPage = dictionary;
        Skip();
    }

    /// <summary>The definition level of the entry at hand; -1 after the last.</summary>
    public int Definition { get; private set; }

    /// <summary>The repetition level of the entry at hand; -1 after the last.</summary>
    public int Repetition { get; private set; }

    /// <summary>Takes the entry at hand, which is null unless it is fully defined. Text may be borrowed.</summary>
    [MethodImpl(Hot.Inline)]
    public void Take(TextArena texts, ref Value into)
    {
        if (Definition < 0)
            throw ParquetErrors.Uneven();
        if (Definition < _highestDefinition)
            into = default;
        else
            _decoder.Next(texts, ref into);
        Skip();
    }

    private static RunReader Levels(ArraySegment<byte> bytes, int highest) =>
        new(new PageCursor(bytes), BitOperations.Log2((uint)highest) + 1);

    [MethodImpl(Hot.Inline)]
    private void Skip()
    {
        if (_leftInPage == 0 && !NextPage())
            return;
        _leftInPage--;
        if (_repetitions is not null)
            Repetition = NextRepetition();
        if (_definitions is not null)
            Definition = Checked(_definitions.Next(), _highestDefinition);
    }

    [MethodImpl(Hot.Inline)]
    private static int Checked(long level, int highest) => level <= highest ? (int)level : throw ParquetErrors.Uneven();

    [MethodImpl(Hot.Path | MethodImplOptions.NoInlining)]
    private int NextRepetition() => Checked(_repetitions!.Next(), _field.RepetitionLevel);

    private bool NextPage()
    {
        if (_leftInChunk == 0)
        {
            Definition = Repetition = -1;
            return false;
        }

        while (_leftInPage == 0)
            ReadPage();
        _leftInChunk -= _leftInPage;
        return true;
    }

    private void ReadPage()
    {
        const int Type = 1,
            ExpandedSize = 2,
            PackedSize = 3,
            Checksum = 4,
            DataHeader = 5,
            DictionaryHeader = 7,
            DataV2Header = 8;
        _input.Stream.Position = _nextPage;
        var header = ThriftStruct.Read(_input.Stream, _input.Length);
        var start = _input.Stream.Position;
        var size = (int)header.Size(ExpandedSize);
        var packedSize = (int)header.Size(PackedSize, Math.Min(int.MaxValue, _input.Length - start));
        FormatLimits.CheckExpansion(packedSize, size);
        if (Math.Max(size, packedSize) > FormatLimits.MaxDocumentBytes)
            throw FormatLimits.TooLarge("A page", FormatLimits.MaxDocumentBytes);
        _reserve(size - _pageBytes);
        _pageBytes = size;
        _nextPage = start + packedSize;
        var packed = _packedRoom.Take(packedSize);
        _input.Stream.ReadExactly(packed);
        if (header.Number(Checksum) is { } checksum && (uint)checksum != Crc32.HashToUInt32(packed))
            throw ParquetErrors.Damaged("the checksum of a page is wrong.");

        ThriftStruct Details(int id) => header.Struct(id) ?? throw ParquetErrors.Damaged("a page has no header.");
        switch ((PageType)header.Size(Type))
        {
            case PageType.Dictionary:
                var count = Details(DictionaryHeader).Size(1, size * 8L);
                _reserve((count * BytesPerDictionaryEntry) + (2L * size));
                _decoder.LoadDictionary(Expand(_codec, packed, size), (int)count);
                break;
            case PageType.Data:
                StartData(Details(DataHeader), Expand(_codec, packed, size));
                break;
            case PageType.DataV2:
                StartDataV2(Details(DataV2Header), new PageCursor(packed), size);
                break;
        }
    }

    private void StartData(ThriftStruct header, PageCursor page)
    {
        const int Encoding = 2,
            DefinitionEncoding = 3,
            RepetitionEncoding = 4;
        RunReader? Read(int id, int highest) =>
            highest == 0 ? null
            : header.Size(id) == (int)PageEncoding.Rle ? Levels(page.TakeSized(), highest)
            : throw ParquetErrors.Unsupported("bit-packed levels");
        _repetitions = Read(RepetitionEncoding, _field.RepetitionLevel);
        _definitions = Read(DefinitionEncoding, _field.DefinitionLevel);
        StartValues(header, Encoding, page);
    }

    // In the second version the levels come first and are never compressed.
    private void StartDataV2(ThriftStruct header, PageCursor packed, int size)
    {
        const int Encoding = 4,
            DefinitionBytes = 5,
            RepetitionBytes = 6,
            IsCompressed = 7;
        var repetitions = packed.Take(header.Size(RepetitionBytes, size));
        var definitions = packed.Take(header.Size(DefinitionBytes, size - repetitions.Count));
        _repetitions = _field.RepetitionLevel == 0 ? null : Levels(repetitions, _field.RepetitionLevel);
        _definitions = _field.DefinitionLevel == 0 ? null : Levels(definitions, _field.DefinitionLevel);
        StartValues(
            header,
            Encoding,
            Expand(
                header[IsCompressed] is false ? PageCodec.None : _codec,
                packed.Rest,
                size - repetitions.Count - definitions.Count
            )
        );
    }

    private void StartValues(ThriftStruct header, int encodingId, PageCursor page)
    {
        _leftInPage = header.Size(1, _leftInChunk);
        if (_leftInPage > MaxPageValues)
            throw new DataPipeException(
                "LimitExceeded",
                $"A page has more than {MaxPageValues} values, which is the limit."
            );
        _decoder.Start((PageEncoding)header.Size(encodingId), page, _leftInPage);
    }

    private PageCursor Expand(PageCodec codec, ArraySegment<byte> packed, int size) =>
        new(PageCodecs.Expand(codec, packed, size, _expandedRoom));
}
