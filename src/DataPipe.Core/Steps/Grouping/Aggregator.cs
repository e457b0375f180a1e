using System.Buffers.Binary;
using System.Runtime.InteropServices;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Barriers;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Steps.Grouping.Aggregates;

namespace DataPipe.Core.Steps.Grouping;

/// <summary>
/// Aggregates operands by key in bounded memory, and gives the groups back in the order in which they were first seen.
/// Keys are found by hash while they fit. The operands of later keys are sorted by key, folded, and sorted back by place.
/// A group's head is what its first member brought beside its operands. One caller at a time.
/// </summary>
internal sealed class Aggregator(Aggregate[] aggregates, RunContext run) : IDisposable
{
    // Late groups are folded in tables this small, which stay in the cache and are cheap to throw away.
    private const int LateTableBytes = 64 << 10;

    private readonly long _tableBytes = 3L * run.SortMemory;
    private readonly ExternalSorter _lateByKey = new(run.SortMemory / 2);
    private readonly ExternalSorter _lateByPlace = new(run.SortMemory / 2);
    private readonly ValuePacker _packer = new(new RecordLegend());
    private readonly ByteBuffer _bytes = new();
    private GroupTable? _table = new(aggregates, run.SortMemory);
    private SortedEntries? _late;
    private int _taken;

    /// <summary>The position of the current group's first member.</summary>
    public long Place { get; private set; }

    /// <summary>The current group, with its head as the key and its packed results as the payload.</summary>
    public Entry Current =>
        _late is null ? new(_table!.HeadOf(_taken - 1), _bytes.Written) : Entry.At(_late.Current.Payload);

    /// <inheritdoc cref="KeyIndex.Prefetch"/>
    public void Prefetch(ReadOnlySpan<int> hashes) => _table!.Prefetch(hashes);

    /// <summary>Adds a member to a group that is in memory. If there is none, the caller must <see cref="Add"/> it.</summary>
    [MethodImpl(Hot.Inline)]
    public bool TryFold(ReadOnlySpan<char> key, int hash, ReadOnlySpan<byte> operands)
    {
        var group = _table!.Find(key, hash);
        if (group.Block is not null)
            _table.Fold(group, operands);
        return group.Block is not null;
    }

    /// <summary>Adds a member that may be the first of its group. Places must rise.</summary>
    [MethodImpl(Hot.Path)]
    public void Add(ReadOnlySpan<char> key, int hash, long place, ReadOnlySpan<byte> head, ReadOnlySpan<byte> operands)
    {
        if (_table!.Size < _tableBytes)
        {
            _table.Fold(_table.Add(key, hash, place, head), operands);
            return;
        }

        // The hash goes first, so that nearly all comparisons are settled by the key's start.
        _bytes.Clear();
        _bytes.Append(MemoryMarshal.AsBytes(new ReadOnlySpan<int>(in hash)));
        ValuePacker.WriteText(key, _bytes);
        var keyLength = _bytes.Length;
        ValuePacker.WriteNumber((ulong)place, _bytes);
        ValuePacker.WriteNumber((ulong)head.Length, _bytes);
        _bytes.Append(head);
        _bytes.Append(operands);
        _lateByKey.Add(_bytes.Written[..keyLength], _bytes.Written[keyLength..]);
    }

    /// <summary>Goes to the first or next group. Nothing may be added afterwards.</summary>
    [MethodImpl(Hot.Path)]
    public bool MoveNext()
    {
        // Once the table is full it takes no key, so all of its groups were seen before any late one.
        if (_taken < _table?.Count)
        {
            _bytes.Clear();
            _table.Finish(_taken, _packer, _bytes);
            Place = _table.PlaceOf(_taken++);
            return true;
        }

        if (_late is null)
            _late = FoldLateKeys();
        else
            _late.MoveNext();
        if (_late.HasCurrent)
            Place = (long)(SortRun.WordOf(_late.Current.Key) >> 8);
        return _late.HasCurrent;
    }

    public void Dispose()
    {
        _table?.Dispose();
        _table = null;
        _lateByKey.Dispose();
        _lateByPlace.Dispose();
    }

    [MethodImpl(Hot.Path)]
    private SortedEntries FoldLateKeys()
    {
        var key = new LastKey();
        var group = default(KeyIndex.Entry);
        StartLateTable();
        for (var members = _lateByKey.Finish(); members.HasCurrent; members.MoveNext())
        {
            run.Environment.Cancellation.ThrowIfCancellationRequested();
            var member = members.Current;
            var bytes = member.Payload;
            var place = (long)ValueUnpacker.ReadNumber(ref bytes);
            var headLength = (int)ValueUnpacker.ReadNumber(ref bytes);
            if (key.ChangeTo(member.Key))
                group = StartLateGroup(place, bytes[..headLength]);
            _table!.Fold(group, bytes[headLength..]);
        }

        EndLateTable();
        _lateByKey.Dispose();
        return _lateByPlace.Finish();
    }

    // Sorting has told the keys apart already, so the group's place serves as its key in the table.
    [MethodImpl(Hot.Inline)]
    private KeyIndex.Entry StartLateGroup(long place, ReadOnlySpan<byte> head)
    {
        if (_table!.Size >= LateTableBytes)
        {
            EndLateTable();
            StartLateTable();
        }

        var key = MemoryMarshal.Cast<long, char>(new ReadOnlySpan<long>(in place));
        return _table!.Add(key, KeyIndex.Hash(key), place, head);
    }

    private void StartLateTable()
    {
        _table?.Dispose();
        _table = new GroupTable(aggregates, run.SortMemory / 2);
    }

    [MethodImpl(Hot.Path)]
    private void EndLateTable()
    {
        Span<byte> place = stackalloc byte[sizeof(long)];
        for (var number = 0; number < _table!.Count; number++)
        {
            _bytes.Clear();
            var start = Entry.Begin(_bytes);
            _bytes.Append(_table.HeadOf(number));
            var headEnd = _bytes.Length;
            _table.Finish(number, _packer, _bytes);
            Entry.End(_bytes, start, headEnd);

            // Seven bytes are what the sorter orders in one go.
            BinaryPrimitives.WriteInt64BigEndian(place, _table.PlaceOf(number));
            _lateByPlace.Add(place[1..], _bytes.Written);
        }

        _table.Dispose();
        _table = null;
    }
}
