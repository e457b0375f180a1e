namespace DataPipe.Core.Values;

/// <summary>The unit of work between readers, the engine and writers. Reused; belongs to one thread at a time.</summary>
internal sealed class RowBatch
{
    /// <summary>Small enough for a batch to stay in a core's cache, large enough to hide the cost of handing it on.</summary>
    public const int PreferredRows = 512;

    private Row[] _rows = [];

    public int Count { get; private set; }

    public ReadOnlySpan<Row> Rows => _rows.AsSpan(0, Count);

    public TextArena Text { get; } = new();

    /// <summary>The file that the rows came from, for messages.</summary>
    public string? Source { get; set; }

    /// <summary>True when the rows' numbers use a decimal comma beyond doubt.</summary>
    public bool DecimalComma { get; set; }

    /// <summary>Buffers that a reader keeps with this batch between its two phases, and reuses.</summary>
    public object? ReaderState { get; set; }

    [MethodImpl(Hot.Inline)]
    public Row Add(long line)
    {
        if (Count == _rows.Length)
            Array.Resize(ref _rows, Math.Max(4, Count * 2));
        var row = _rows[Count++] ??= new Row();
        row.Line = line;
        row.Problem = null;
        return row;
    }

    /// <summary>Takes back the last <see cref="Add"/>.</summary>
    public void RemoveLast() => Count--;

    public void Clear()
    {
        Count = 0;
        Text.Reset();
    }
}
