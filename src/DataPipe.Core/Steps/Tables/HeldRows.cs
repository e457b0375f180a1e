using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Packing;

namespace DataPipe.Core.Steps.Tables;

/// <summary>
/// A table's rows by number, packed into a few large blocks of bytes, so that millions cost the garbage collector
/// nothing. One thread adds; once that is done, any number may read.
/// </summary>
internal sealed class HeldRows
{
    private const int LargestBlock = 4 << 20;
    private const int CacheLine = 64;

    private readonly RecordLegend _legend = new();
    private readonly List<byte[]> _blocks = [new byte[1024]];

    // For each row, its block above its start.
    private readonly List<long> _places = [];
    private readonly RowFiles _files = new();
    private int _used;

    public int Count => _places.Count;

    public Packer CreatePacker() => new(_legend);

    /// <summary>Adds the rows that were packed since the packer was cleared.</summary>
    [MethodImpl(Hot.Path)]
    public void Add(Packer packed, string? file)
    {
        _files.From(Count, file);

        var bytes = packed.Bytes.Written;
        if (_blocks[^1].Length - _used < bytes.Length)
        {
            var length = Math.Max(bytes.Length, (int)Math.Min(LargestBlock, 4L * _blocks[^1].Length));
            _blocks.Add(GC.AllocateUninitializedArray<byte>(length));
            _used = 0;
        }

        bytes.CopyTo(_blocks[^1].AsSpan(_used));
        foreach (var start in packed.Starts)
            _places.Add(((long)(_blocks.Count - 1) << 32) | (uint)(_used + start));
        _used += bytes.Length;
    }

    public RowPlace PlaceOf(int row)
    {
        var bytes = BytesOf(row);
        return new RowPlace(_files.Of(row), (long)ValueUnpacker.ReadNumber(ref bytes));
    }

    /// <summary>A row as a map that borrows from the batch.</summary>
    [MethodImpl(Hot.Inline)]
    public ValueMap Read(int row, Unpacker reader, TextArena text) => reader.ReadRow(BytesOf(row), text);

    /// <summary>The reader that is kept with a batch.</summary>
    public Unpacker ReaderOf(RecordBatch batch) => batch.StateOf<Reading>(this).Reader ??= new Unpacker(_legend);

    /// <summary>Brings these rows into the processor's cache, so that their waits for memory overlap. -1 is no row.</summary>
    [MethodImpl(Hot.Path)]
    public void Prefetch(ReadOnlySpan<int> rows)
    {
        var touched = 0L;
        foreach (var row in rows)
            touched += row < 0 ? 0 : _places[row];
        foreach (var row in rows)
        {
            if (row < 0)
                continue;
            var bytes = BytesOf(row);
            touched += bytes[0] + bytes[Math.Min(CacheLine, bytes.Length - 1)];
        }

        Hot.Keep(touched);
    }

    // From the row's start to the end of its block.
    [MethodImpl(Hot.Inline)]
    private ReadOnlySpan<byte> BytesOf(int row) => _blocks[(int)(_places[row] >> 32)].AsSpan((int)_places[row]);

    /// <summary>Packs a batch's rows, each as its line, its shape and its cells. Belongs to one thread.</summary>
    internal sealed class Packer(RecordLegend legend) : ValuePacker(legend)
    {
        public ByteBuffer Bytes { get; } = new();

        public List<int> Starts { get; } = [];

        public void Clear()
        {
            Bytes.Clear();
            Starts.Clear();
        }

        /// <param name="slots">The row's cells that make up <paramref name="shape"/>.</param>
        [MethodImpl(Hot.Path)]
        public void Add(Row row, Shape shape, int[] slots)
        {
            Starts.Add(Bytes.Length);
            WriteNumber((ulong)row.Line, Bytes);
            WriteShape(shape, Bytes);
            foreach (var slot in slots)
                Write(row[slot], Bytes);
        }
    }

    /// <summary>Belongs to one thread.</summary>
    internal sealed class Unpacker(RecordLegend legend) : ValueUnpacker(legend)
    {
        [MethodImpl(Hot.Path)]
        public ValueMap ReadRow(ReadOnlySpan<byte> bytes, TextArena text)
        {
            ReadNumber(ref bytes);
            var map = text.Map(ReadShape(ref bytes, text), out var cells);
            foreach (ref var cell in cells)
                Read(ref bytes, text).StoreIn(ref cell);
            return map;
        }
    }

    private sealed class Reading
    {
        public Unpacker? Reader { get; set; }
    }
}
