using System.Buffers.Binary;

namespace DataPipe.Core.Formats.Parquet;

/// <summary>A place in a page, with the ways that Parquet packs integers. Nothing is allocated by a count that the page states.</summary>
internal sealed class PageCursor(ArraySegment<byte> page)
{
    private int _taken;

    public ArraySegment<byte> Rest => page[_taken..];

    private int Left => page.Count - _taken;

    public ArraySegment<byte> Take(long count) => page.Slice(Skip(count), (int)count);

    /// <summary>Bytes that follow their four-byte length.</summary>
    public ArraySegment<byte> TakeSized() => Take(BinaryPrimitives.ReadInt32LittleEndian(Take(4)));

    /// <summary>A value in the PLAIN encoding: of this width or, for 0, behind its length.</summary>
    [MethodImpl(Hot.Inline)]
    public ReadOnlySpan<byte> TakePlain(int width) =>
        TakeSpan(width > 0 ? width : BinaryPrimitives.ReadInt32LittleEndian(TakeSpan(sizeof(int))));

    public byte Byte() => TakeSpan(1)[0];

    /// <summary>Number <paramref name="index"/> among integers of <paramref name="width"/> bits, packed from the lowest bit.</summary>
    [MethodImpl(Hot.Path)]
    public static long Unpack(ReadOnlySpan<byte> bytes, long index, int width)
    {
        var start = index * width;
        var end = (index + 1) * width;
        if (end > bytes.Length * 8L)
            throw ParquetErrors.ShortPage();
        if (width <= 56)
        {
            var word = 0UL;
            for (var at = (int)((end + 7) >> 3) - 1; at >= start >> 3; at--)
                word = (word << 8) | bytes[at];
            return (long)((word >> (int)(start & 7)) & ((1UL << width) - 1));
        }

        UInt128 bits = 0;
        for (var at = (int)((end + 7) >> 3) - 1; at >= start >> 3; at--)
            bits = (bits << 8) | bytes[at];
        return (long)((bits >> (int)(start & 7)) & ((UInt128.One << width) - 1));
    }

    /// <summary>DELTA_BINARY_PACKED. Once all values are taken, the cursor is behind them.</summary>
    public IEnumerable<long> Deltas(long most)
    {
        var blockSize = (long)Varint();
        var parts = (long)Varint();
        var left = (long)Varint();
        var value = Varints.Signed(Varint());
        if (blockSize is <= 0 or > int.MaxValue || parts <= 0 || blockSize < parts || left < 0 || left > most)
            throw ParquetErrors.Damaged("a page of differences has a wrong header.");
        if (left-- > 0)
            yield return value;
        while (left > 0)
        {
            var least = Varints.Signed(Varint());
            var widths = Take(parts);
            for (var part = 0; part < parts && left > 0; part++)
            {
                var packed = Take(widths[part] <= 64 ? Math.Min(blockSize / parts * widths[part] / 8, Left) : -1);
                for (var index = 0; index < blockSize / parts && left > 0; index++, left--)
                    yield return value += least + Unpack(packed, index, widths[part]);
            }
        }
    }

    /// <summary>Differences that other data follows: the cursor moves behind them at once.</summary>
    public IEnumerable<long> LeadingDeltas(long most)
    {
        var start = new PageCursor(Rest);
        _ = Deltas(most).LongCount();
        return start.Deltas(most);
    }

    public ulong Varint() => Varints.Read(Byte);

    [MethodImpl(Hot.Inline)]
    private ReadOnlySpan<byte> TakeSpan(int count) => new(page.Array, page.Offset + Skip(count), count);

    // Returns where the bytes start.
    [MethodImpl(Hot.Inline)]
    private int Skip(long count)
    {
        if (count < 0 || count > Left)
            throw ParquetErrors.ShortPage();
        _taken += (int)count;
        return _taken - (int)count;
    }
}
