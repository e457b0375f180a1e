namespace DataPipe.Core.Steps.Lookup;

/// <summary>The answers of a look-up by key: for each, the provided columns alone or, where an expression needs it, the whole row.</summary>
internal sealed class LookupTable(int width, bool holdsWholeRows)
{
    private const int RowsPerChunk = 4096;

    private readonly KeyIndex _keys = new();
    private readonly TextArena _text = new();

    // In chunks, so that a growing table is never copied.
    private readonly List<Value[]> _chunks = [];

    public bool HoldsWholeRows => holdsWholeRows;

    /// <summary>True when its file's numbers use a decimal comma beyond doubt.</summary>
    public bool DecimalComma { get; set; }

    /// <summary>True when the table is too large to stay in the processor's cache.</summary>
    public bool IsLarge => Count > RowsPerChunk;

    public int Count => _keys.Count;

    /// <summary>The cells under a key; none for a null key or one that is not there.</summary>
    [MethodImpl(Hot.Inline)]
    public ReadOnlySpan<Value> Find(in Value key) => !key.IsNull && _keys.Find(key.Span, KeyIndex.Hash(key.Span)) is >= 0 and var row ? CellsOf(row) : default;

    /// <summary>Brings what these hashes will need into the processor's cache.</summary>
    /// <param name="rows">Room for one number a hash; empty when keys are about to be added rather than found.</param>
    [MethodImpl(Hot.Path)]
    public void Foresee(ReadOnlySpan<int> hashes, Span<int> rows)
    {
        _keys.Foresee(hashes, rows);
        var touched = 0L;
        foreach (var row in rows)
            touched += CellsOf(Math.Max(0, row)) is var cells ? (int)cells[0].Kind + (int)cells[^1].Kind : 0;
        foreach (var row in rows)
            touched += CellsOf(Math.Max(0, row))[0] is { IsText: true, Span: [var first, ..] } ? first : 0;
        Hot.Keep(touched);
    }

    /// <summary>The number of the key's row, which is new if it equals the <see cref="Count"/> before the call.</summary>
    [MethodImpl(Hot.Inline)]
    public int Add(ReadOnlySpan<char> key, int hash)
    {
        var row = _keys.Add(key, hash);
        if (row == _chunks.Count * RowsPerChunk)
            _chunks.Add(new Value[RowsPerChunk * width]);
        return row;
    }

    [MethodImpl(Hot.Inline)]
    public Span<Value> CellsOf(int row) => _chunks[row / RowsPerChunk].AsSpan(row % RowsPerChunk * width, width);

    [MethodImpl(Hot.Path)]
    public void Store(int row, ReadOnlySpan<Value> cells)
    {
        var stored = CellsOf(row);
        for (var index = 0; index < stored.Length; index++)
            stored[index] = cells[index].IsText ? _text.Copy(cells[index].Span) : cells[index].Detach();
    }
}
