using System.Runtime.InteropServices;

namespace DataPipe.Core.Values;

/// <summary>
/// Numbers distinct texts in the order in which they are added, each with room for a payload right behind it. There is no
/// object for each, so millions cost the garbage collector nothing, and finding one waits for memory only twice. One
/// thread adds; once that is done, any number may find.
/// </summary>
internal sealed class KeyIndex
{
    private const int StartBits = 20;
    private const int BlockChars = 1 << StartBits;
    private const int MaxBlocks = 1 << (32 - StartBits);

    // An entry is its number and its key's length, in two characters each, then the key, then the payload.
    private const int Header = 4;

    private static readonly ulong Seed = (ulong)Random.Shared.NextInt64();

    private char[][] _blocks = [new char[1024]];

    // Place 0 means "none", so the first block starts with a gap.
    private int _used = 1;

    // Open addressing. A slot is the hash above the entry's place: its block and its start.
    private long[] _table = new long[32];

    public int Count { get; private set; }

    /// <summary>Seeded anew in each process, so that no file can be made whose keys all collide.</summary>
    [MethodImpl(Hot.Path)]
    public static int Hash(ReadOnlySpan<char> key)
    {
        var hash = Seed + (ulong)key.Length;
        foreach (var word in MemoryMarshal.Cast<char, ulong>(key))
            hash = Mix(hash ^ word);
        var tail = 0UL;
        for (var at = key.Length & ~3; at < key.Length; at++)
            tail = (tail << 16) | key[at];
        return (int)Mix(hash ^ tail);
    }

    [MethodImpl(Hot.Inline)]
    public static int ReadNumber(char[] block, int at) => block[at] | (block[at + 1] << 16);

    [MethodImpl(Hot.Inline)]
    public static void WriteNumber(char[] block, int at, int number) =>
        (block[at], block[at + 1]) = ((char)number, (char)(number >> 16));

    /// <summary>The key's entry, which has no block if there is none.</summary>
    [MethodImpl(Hot.Inline)]
    public Entry Find(ReadOnlySpan<char> key, int hash) => EntryAt(_table[Probe(key, hash)], key.Length);

    /// <summary>The key's number; it is new if it equals the <see cref="Count"/> before the call.</summary>
    public int Add(ReadOnlySpan<char> key, int hash) =>
        Find(key, hash) is { Block: not null } known ? known.Number : Put(key, hash, 0).Number;

    /// <summary>Adds a key, or gives one that is there a new payload. The caller fills that, up to <paramref name="payload"/> characters.</summary>
    [MethodImpl(Hot.Path)]
    public Entry Put(ReadOnlySpan<char> key, int hash, int payload)
    {
        var slot = Probe(key, hash);
        var number = _table[slot] == 0 ? Count++ : EntryAt(_table[slot], key.Length).Number;
        var length = Header + key.Length + payload;
        if (_blocks[^1].Length - _used - TextArena.Slack < length)
            AddBlock(length + TextArena.Slack);

        var block = _blocks[^1];
        var start = _used;
        WriteNumber(block, start, number);
        WriteNumber(block, start + 2, key.Length);
        for (var at = 0; at < key.Length; at++)
            block[start + Header + at] = key[at];
        _used += length;
        _table[slot] = ((long)hash << 32) | (uint)(((_blocks.Length - 1) << StartBits) | start);
        if (Count > _table.Length / 2)
            Grow();
        return new Entry(block, start + Header + key.Length, number);
    }

    /// <summary>Brings what these hashes will need into the processor's cache. In these plain loops, the waits for memory of a whole batch overlap.</summary>
    [MethodImpl(Hot.Path)]
    public void Prefetch(ReadOnlySpan<int> hashes)
    {
        var table = _table;
        var touched = 0L;
        foreach (var hash in hashes)
            touched += table[hash & (table.Length - 1)];
        hashes = hashes[..Math.Min(hashes.Length, RowBatch.PreferredRows)];
        Span<uint> places = stackalloc uint[RowBatch.PreferredRows];
        places = places[..hashes.Length];
        for (var index = 0; index < hashes.Length; index++)
        {
            var at = hashes[index] & (table.Length - 1);
            while (table[at] != 0 && (int)(table[at] >> 32) != hashes[index])
                at = (at + 1) & (table.Length - 1);
            places[index] = (uint)table[at];
        }

        foreach (var place in places)
        {
            var block = _blocks[place >> StartBits];
            var start = (int)(place & (BlockChars - 1));
            touched +=
                block[start]
                + block[Math.Min(start + 24, block.Length - 1)]
                + block[Math.Min(start + 48, block.Length - 1)];
        }

        Hot.Keep(touched);
    }

    [MethodImpl(Hot.Inline)]
    private static ulong Mix(ulong word)
    {
        word = (word ^ (word >> 32)) * 0x9E3779B97F4A7C15;
        word = (word ^ (word >> 29)) * 0xBF58476D1CE4E5B9;
        return word ^ (word >> 32);
    }

    [MethodImpl(Hot.Inline)]
    private Entry EntryAt(long slot, int keyLength)
    {
        var block = _blocks[(uint)slot >> StartBits];
        var start = (int)slot & (BlockChars - 1);
        return slot == 0 ? default : new Entry(block, start + Header + keyLength, ReadNumber(block, start));
    }

    [MethodImpl(Hot.Path)]
    private int Probe(ReadOnlySpan<char> key, int hash)
    {
        var table = _table;
        for (var at = hash & (table.Length - 1); ; at = (at + 1) & (table.Length - 1))
        {
            var slot = table[at];
            if (slot == 0)
                return at;
            var block = _blocks[(uint)slot >> StartBits];
            var start = (int)slot & (BlockChars - 1);
            if ((int)(slot >> 32) != hash || ReadNumber(block, start + 2) != key.Length)
                continue;
            var known = new ReadOnlySpan<char>(block, start + Header, key.Length);
            var same = 0;
            while (same < key.Length && key[same] == known[same])
                same++;
            if (same == key.Length)
                return at;
        }
    }

    // An entry larger than a block gets one of its own, which it fills.
    private void AddBlock(int length)
    {
        if (_blocks.Length == MaxBlocks)
            throw new DataPipeException(
                "LimitExceeded",
                "The keys and answers of one step take more than 8 GiB, which is the limit."
            );
        _blocks =
        [
            .. _blocks,
            GC.AllocateUninitializedArray<char>(Math.Max(length, (int)Math.Min(BlockChars, _blocks[^1].Length * 4L))),
        ];
        _used = 0;
    }

    [MethodImpl(Hot.Path)]
    private void Grow()
    {
        var larger = new long[_table.Length * 2];
        foreach (var slot in _table)
        {
            if (slot == 0)
                continue;
            var at = (int)(slot >> 32) & (larger.Length - 1);
            while (larger[at] != 0)
                at = (at + 1) & (larger.Length - 1);
            larger[at] = slot;
        }

        _table = larger;
    }

    /// <param name="Payload">Where in the block the payload starts. <see cref="TextArena.Slack"/> characters follow its end.</param>
    public readonly record struct Entry(char[]? Block, int Payload, int Number);
}
