namespace DataPipe.Core.Steps;

/// <summary>
/// Numbers distinct texts in the order in which they are added, with no object for each, so that millions cost the
/// garbage collector nothing. One thread adds; once that is done, any number may find.
/// </summary>
internal sealed class KeyIndex
{
    private const int BlockChars = 1 << 20;

    private readonly List<char[]> _blocks = [new char[1024]];
    private int _used;
    private Place[] _places = new Place[16];

    // Open addressing. An entry is the hash above the key's number plus one, so that a miss touches one cache line.
    private long[] _table = new long[32];

    public int Count { get; private set; }

    public static int Hash(ReadOnlySpan<char> key) => string.GetHashCode(key);

    /// <summary>The key's number, or -1.</summary>
    public int Find(ReadOnlySpan<char> key) => (int)_table[Probe(key, Hash(key))] - 1;

    /// <summary>The key's number; it is new if it equals the <see cref="Count"/> before the call.</summary>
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

    private int Probe(ReadOnlySpan<char> key, int hash)
    {
        var table = _table;
        for (var at = hash & (table.Length - 1); ; at = (at + 1) & (table.Length - 1))
        {
            var entry = table[at];
            if (entry == 0 || ((int)(entry >> 32) == hash && _places[(int)entry - 1] is var place && key.SequenceEqual(_blocks[place.Block].AsSpan(place.Start, place.Length))))
                return at;
        }
    }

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
