using System.Buffers.Binary;
using System.Runtime.InteropServices;
using DataPipe.Core.Engine.Packing;

namespace DataPipe.Core.Engine.Barriers;

/// <summary>
/// Brings the payloads of equal keys together, in bounded memory: the groups in the order in which their keys were first
/// seen, and each in input order. A group's place is the position of its first member, and the entries are sorted by that.
/// While the keys fit in memory it is looked up there; later keys are first sorted by key to find it.
/// </summary>
/// <param name="memory">As for <see cref="ExternalSorter"/>. The keys in memory may take twice that.</param>
internal sealed class KeyGrouper(int memory) : IDisposable
{
    private const int PlaceLength = 7;

    // What a key costs in memory beside its characters.
    private const int KeyOverhead = 48;

    private readonly ExternalSorter _byPlace = new(memory);
    private readonly ExternalSorter _byKey = new(memory);
    private readonly ByteBuffer _placed = new();
    private KeyIndex _keys = new();
    private long _keyBytes;
    private long _position;

    /// <summary>One caller at a time, in input order.</summary>
    /// <param name="key">Empty for a payload that is a group by itself.</param>
    [MethodImpl(Hot.Path)]
    public void Add(ReadOnlySpan<char> key, int hash, ReadOnlySpan<byte> payload)
    {
        var position = _position++;
        if (key.IsEmpty)
        {
            AddAt(position, payload);
        }
        else if (_keys.Find(key, hash) is { Block: { } block } known)
        {
            AddAt(MemoryMarshal.Read<long>(MemoryMarshal.AsBytes(block.AsSpan(known.Payload, 4))), payload);
        }
        else if (_keyBytes < 2L * memory)
        {
            var entry = _keys.Put(key, hash, 4);
            MemoryMarshal.Write(MemoryMarshal.AsBytes(entry.Block.AsSpan(entry.Payload, 4)), position);
            _keyBytes += KeyOverhead + (2 * key.Length);
            AddAt(position, payload);
        }
        else
        {
            AddByKey(key, hash, position, payload);
        }
    }

    /// <inheritdoc cref="KeyIndex.Prefetch"/>
    public void Prefetch(ReadOnlySpan<int> hashes) => _keys.Prefetch(hashes);

    /// <summary>All the payloads. Those of one group have equal keys. Nothing may be added afterwards.</summary>
    [MethodImpl(Hot.Path)]
    public SortedEntries Finish(CancellationToken cancellation)
    {
        _keys = new KeyIndex();
        var key = new LastKey();
        var place = 0L;
        for (var entries = _byKey.Finish(); entries.HasCurrent; entries.MoveNext())
        {
            cancellation.ThrowIfCancellationRequested();
            var entry = entries.Current;
            if (key.ChangeTo(entry.Key))
                place = BinaryPrimitives.ReadInt64LittleEndian(entry.Payload);
            AddAt(place, entry.Payload[sizeof(long)..]);
        }

        _byKey.Dispose();
        return _byPlace.Finish();
    }

    public void Dispose()
    {
        _byKey.Dispose();
        _byPlace.Dispose();
    }

    [MethodImpl(Hot.Inline)]
    private void AddAt(long place, ReadOnlySpan<byte> payload)
    {
        var bigEndian = BitConverter.IsLittleEndian ? BinaryPrimitives.ReverseEndianness(place) : place;
        _byPlace.Add(MemoryMarshal.AsBytes(new ReadOnlySpan<long>(in bigEndian))[^PlaceLength..], payload);
    }

    // The hash goes first, so that nearly all comparisons are settled by the key's start.
    [MethodImpl(Hot.Path)]
    private void AddByKey(ReadOnlySpan<char> key, int hash, long position, ReadOnlySpan<byte> payload)
    {
        _placed.Clear();
        _placed.Append(MemoryMarshal.AsBytes(new ReadOnlySpan<int>(in hash)));
        ValuePacker.WriteText(key, _placed);
        var keyLength = _placed.Length;
        BinaryPrimitives.WriteInt64LittleEndian(_placed.GetSpan(sizeof(long)), position);
        _placed.Advance(sizeof(long));
        _placed.Append(payload);
        _byKey.Add(_placed.Written[..keyLength], _placed.Written[keyLength..]);
    }
}
