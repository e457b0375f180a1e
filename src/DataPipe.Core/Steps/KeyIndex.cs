using System.Runtime.InteropServices;

namespace DataPipe.Core.Steps;

/// <summary>
/// Numbers distinct texts in the order in which they are added, with no object for each, so that millions cost the
/// garbage collector nothing. One thread adds; once that is done, any number may find.
/// </summary>
internal sealed class KeyIndex
{
    private const int BlockChars = 1 << 20;

    private static readonly ulong Seed = (ulong)Random.Shared.NextInt64();

    private readonly List<char[]> _blocks = [new char[1024]];
    private int _used;
    private Place[] _places = new Place[16];

    // Open addressing. An entry is the hash above the key's number plus one, so that a miss touches one cache line.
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

    /// <summary>The key's number, or -1.</summary>
    [MethodImpl(Hot.Inline)]
    public int Find(ReadOnlySpan<char> key, int hash) => (int)_table[Probe(key, hash)] - 1;

    /// <summary>
    /// Gives the number that each hash most likely stands for, or -1, and brings those keys into the processor's cache. In a
    /// large index every look waits for memory several times; in these plain loops the waits of a whole batch overlap.
    /// </summary>
    [MethodImpl(Hot.Path)]
    public void Foresee(ReadOnlySpan<int> hashes, Span<int> numbers)
    {
        var (table, touched) = (_table, 0L);
        foreach (var hash in hashes)
            touched += table[hash & (table.Length - 1)];
        for (var index = 0; index < numbers.Length; index++)
        {
            var at = hashes[index] & (table.Length - 1);
            while (table[at] != 0 && (int)(table[at] >> 32) != hashes[index])
                at = (at + 1) & (table.Length - 1);
            numbers[index] = (int)table[at] - 1;
        }

        foreach (var number in numbers)
            touched += _places[Math.Max(0, number)].Length;
        foreach (var number in numbers)
            touched += _places[Math.Max(0, number)] is var place ? _blocks[place.Block][place.Start] : 0;
        Hot.Keep(touched);
    }

    /// <summary>The key's number; it is new if it equals the <see cref="Count"/> before the call.</summary>
    [MethodImpl(Hot.Path)]
    public int Add(ReadOnlySpan<char> key, int hash)
    {
        var at = Probe(key, hash);
        if (_table[at] != 0)
            return (int)_table[at] - 1;

        if (_blocks[^1].Length - _used < key.Length)
        {
            _blocks.Add(GC.AllocateUninitializedArray<char>(Math.Max(key.Length, Math.Min(BlockChars, _blocks[^1].Length * 4))));
            _used = 0;
        }

        if (Count == _places.Length)
            Array.Resize(ref _places, Count * 2);
        key.CopyTo(_blocks[^1].AsSpan(_used));
        _places[Count++] = new Place(_blocks.Count - 1, _used, key.Length);
        _used += key.Length;
        _table[at] = ((long)hash << 32) | (uint)Count;
        if (Count > _table.Length / 2)
            Grow();
        return Count - 1;
    }

    [MethodImpl(Hot.Inline)]
    private static ulong Mix(ulong word)
    {
        word = (word ^ (word >> 32)) * 0x9E3779B97F4A7C15;
        word = (word ^ (word >> 29)) * 0xBF58476D1CE4E5B9;
        return word ^ (word >> 32);
    }

    [MethodImpl(Hot.Inline)]
    private static bool AreEqual(ReadOnlySpan<char> left, ReadOnlySpan<char> right)
    {
        var at = 0;
        while (at < left.Length && at < right.Length && left[at] == right[at])
            at++;
        return at == left.Length && at == right.Length;
    }

    [MethodImpl(Hot.Path)]
    private int Probe(ReadOnlySpan<char> key, int hash)
    {
        var table = _table;
        for (var at = hash & (table.Length - 1); ; at = (at + 1) & (table.Length - 1))
        {
            var entry = table[at];
            if (entry == 0 || ((int)(entry >> 32) == hash && _places[(int)entry - 1] is var place && AreEqual(key, _blocks[place.Block].AsSpan(place.Start, place.Length))))
                return at;
        }
    }

    [MethodImpl(Hot.Path)]
    private void Grow()
    {
        var larger = new long[_table.Length * 2];
        foreach (var entry in _table)
        {
            if (entry == 0)
                continue;
            var at = (int)(entry >> 32) & (larger.Length - 1);
            while (larger[at] != 0)
                at = (at + 1) & (larger.Length - 1);
            larger[at] = entry;
        }

        _table = larger;
    }

    private readonly record struct Place(int Block, int Start, int Length);
}
