namespace DataPipe.Core.Matching;

/// <summary>
/// For each record, the few others that look most like it. Any thread may offer one. Ties are settled by a hash of
/// the pair, so the lists do not depend on the order of the offers.
/// </summary>
internal sealed class Shortlists(int records, int length)
{
    private const int Locks = 1024;

    // Each list is sorted, best first. An entry is the score, the tie-breaker and the other record; 0 is no entry.
    private readonly long[] _entries = new long[(long)records * length];
    private readonly object[] _locks = [.. Enumerable.Range(0, Locks).Select(_ => new object())];

    [MethodImpl(Hot.Path)]
    public void Offer(int record, int other, float score)
    {
        var tieBreaker = ((uint)(record ^ other) * 0x9E3779B1) >> 22;
        var entry = ((long)(1 + (score * 256)) << 42) | ((long)tieBreaker << 32) | (uint)other;
        var list = _entries.AsSpan(record * length, length);

        // The last entry only ever rises, so an offer that fails here would fail under the lock too.
        if (entry <= Volatile.Read(ref list[^1]))
            return;
        lock (_locks[record % Locks])
        {
            var at = 0;
            while (at < list.Length && list[at] > entry)
                at++;
            if (at == list.Length || list[at] == entry)
                return;
            for (var to = list.Length - 1; to > at; to--)
                list[to] = list[to - 1];
            list[at] = entry;
        }
    }

    /// <summary>Adds the others on a record's list, leaving out earlier records that list it too, so that each pair comes once.</summary>
    public void AddPairsOf(int record, List<RecordPair> pairs)
    {
        foreach (var entry in _entries.AsSpan(record * length, length))
        {
            var other = (int)entry;
            if (entry != 0 && (other > record || !Lists(other, record)))
                pairs.Add(new RecordPair(Math.Min(record, other), Math.Max(record, other)));
        }
    }

    private bool Lists(int record, int other)
    {
        foreach (var entry in _entries.AsSpan(record * length, length))
        {
            if (entry != 0 && (int)entry == other)
                return true;
        }
        return false;
    }
}
