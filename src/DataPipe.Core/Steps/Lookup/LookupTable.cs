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

    public int Count => _keys.Count;

    /// <summary>The cells under a key; none for a null key or one that is not there.</summary>
    [MethodImpl(Hot.Inline)]
    public ReadOnlySpan<Value> Find(in Value key) => !key.IsNull && _keys.Find(key.Span) is >= 0 and var row ? CellsOf(row) : default;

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
