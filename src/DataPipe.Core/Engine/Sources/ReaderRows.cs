using DataPipe.Core.Formats;

namespace DataPipe.Core.Engine.Sources;

/// <summary>The rows of one reader that has no file: of a URL, a query, or values in memory.</summary>
/// <param name="open">Called when the first rows are wanted.</param>
internal sealed class ReaderRows(Func<RecordReader> open) : RowSource
{
    private RecordReader? _reader;

    /// <param name="header">See <see cref="ValueReader"/>.</param>
    public static ReaderRows Of(IEnumerable<Value> values, Shape? header = null) =>
        new(() => new ValueReader(values, header));

    public override bool Fill(RowBatch rows)
    {
        var isFirst = _reader is null;
        _reader ??= open();
        rows.Clear();
        rows.Source = null;
        rows.DecimalComma = false;
        var hasRows = _reader.Fill(rows);
        if (isFirst && _reader.Header is { Count: > 0 } header)
            OnHeader?.Invoke(header, null);
        return hasRows;
    }

    public override void Parse(RowBatch rows) => _reader!.Parse(rows);

    public override void Dispose() => _reader?.Dispose();
}
