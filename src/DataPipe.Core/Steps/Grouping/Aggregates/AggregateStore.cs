using System.Buffers.Binary;
using DataPipe.Core.Engine.Barriers;

namespace DataPipe.Core.Steps.Grouping.Aggregates;

/// <summary>What the aggregates of some groups keep beyond their states of fixed size. Belongs to one thread at a time.</summary>
/// <param name="memory">As for <see cref="ExternalSorter"/>.</param>
internal sealed class AggregateStore(int memory) : IDisposable
{
    private const int OwnerLength = 6;
    private const int LongSumBytes = 96;

    private ByteBuffer? _key;
    private LastKey? _lastKey;
    private ExternalSorter? _items;
    private SortedEntries? _sorted;

    public ByteHeap Heap { get; } = new();

    public List<LongDecimal> LongSums { get; } = [];

    /// <summary>The memory that it takes, apart from the items, which have a bound of their own.</summary>
    public long Size => Heap.Size + ((long)LongSumBytes * LongSums.Count);

    /// <summary>The number of the group at hand.</summary>
    public int Group { get; set; }

    /// <summary>The number of the aggregate at hand.</summary>
    public int Aggregate { get; set; }

    /// <summary>The first item that has not been taken, which is valid until <see cref="NextItem"/>.</summary>
    public Entry Item => (_sorted ??= _items!.Finish()).Current;

    /// <summary>
    /// Keeps an item for the aggregate and group at hand, on disk if need be. Items come back by group, then by
    /// aggregate, then by key, so each aggregate must take all of its own.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public void AddItem(ReadOnlySpan<byte> key, ReadOnlySpan<byte> payload)
    {
        var whole = _key ??= new ByteBuffer();
        whole.Clear();
        var owner = whole.GetSpan(OwnerLength);
        BinaryPrimitives.WriteInt32BigEndian(owner, Group);
        BinaryPrimitives.WriteInt16BigEndian(owner[sizeof(int)..], (short)Aggregate);
        whole.Advance(OwnerLength);
        whole.Append(key);
        (_items ??= new ExternalSorter(memory)).Add(whole.Written, payload);
    }

    public void NextItem() => (_sorted ??= _items!.Finish()).MoveNext();

    /// <summary>True if <see cref="Item"/> differs in its group, aggregate or key from the one that was last asked about.</summary>
    public bool ItemHasNewKey() => (_lastKey ??= new LastKey()).ChangeTo(Item.Key);

    public void Dispose() => _items?.Dispose();
}
