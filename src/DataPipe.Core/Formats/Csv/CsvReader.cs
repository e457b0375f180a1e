using System.Text;
using System.Text.Unicode;
using DataPipe.Core.Formats.Tables;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.Csv;

/// <summary>Reads delimited text. Blocks of whole rows are cut in order, and split into cells on any core.</summary>
/// <param name="usualDelimiter">The format's own delimiter, which holds where the content shows no other.</param>
internal sealed class CsvReader(ReadRequest request, string usualDelimiter) : RecordReader
{
    private readonly TextWindow _window = new(request);
    private readonly object _counting = new();

    // Set by the first Fill, and only read after that.
    private CsvLayout _layout = null!;
    private CsvCutter? _cutter;
    private CsvFooter _footer = null!;
    private Shape? _header;

    private bool _hasRows;
    private int _warnedOfQuotes;

    public override Shape? Header => _header;

    public override bool Fill(RowBatch batch)
    {
        if (batch.ReaderState is not Block block)
            batch.ReaderState = block = new Block();
        if (_cutter is null)
        {
            _layout = new CsvDetector(request, _window, usualDelimiter).Detect();
            _cutter = new CsvCutter(_window, _layout.Dialect);
            _header =
                _layout.HasHeader ? ReadHeader(block)
                : _layout.Width > 0 ? TableHeader.Name([], _layout.Width)
                : null;
            _footer = new CsvFooter(request, _layout, _header?.Count ?? 0);
            if (_layout.HasRuler)
                ReadHeader(block);
        }

        block.Line = _window.Line;
        _cutter.Take(RowBatch.PreferredRows, block.Bytes);
        if (block.Bytes.Length == 0)
            return false;
        if (_window.EndsWithin(_footer.Lines, CsvFooter.MaxBytes))
            _cutter.TakeRest(block.Bytes);
        block.IsLast = _window.IsAtEnd();
        if (block.IsLast)
            _footer.Trim(block.Bytes, block.Line, isOnly: !_hasRows);
        _hasRows = true;
        return true;
    }

    public override void Parse(RowBatch batch)
    {
        var block = (Block)batch.ReaderState!;
        var text = batch.Text.Reserve(block.Bytes.Length);
        Utf8.ToUtf16(block.Bytes.Written, text, out _, out var length);
        text = text[..length];

        // The block is one text in the arena, and each cell a slice of it.
        var whole = batch.Text.Commit(length);
        var empty = Split(text, whole, block, batch);
        if (_layout.IsAligned)
            TrimCells(batch);
        lock (_counting)
            request.Info.EmptyRows += empty;
        if (block.IsLast && request.Options.FooterRows is null && batch.Rows is [.., var last])
            TableDoubts.CheckLastRow(request, last.Line, last.Cells);
    }

    private static void TrimCells(RowBatch batch)
    {
        foreach (var row in batch.Rows)
        {
            foreach (ref var cell in row.Cells)
            {
                var content = cell.Span.TrimStart(' ');
                cell = cell.Slice(cell.Span.Length - content.Length, content.TrimEnd(' ').Length);
            }
        }
    }

    // Returns the number of empty rows.
    [MethodImpl(Hot.Path)]
    private int Split(Span<char> text, Value whole, Block block, RowBatch batch)
    {
        var cells = block.Cells;
        var empty = 0;
        var unescapes = !request.Options.NoFormulaEscape;
        var splitter = new CsvSplitter(text, _layout.Dialect, block.Line);
        while (splitter.Read(cells))
        {
            if (cells.IsEmpty(text))
            {
                empty++;
                continue;
            }

            if (_layout.IsLog && CsvDirectives.IsRepeat(cells, text, _header!))
                continue;
            if (splitter.Line > cells.Line + 1)
                CheckQuotes(cells, text);
            var row = batch.Add(cells.Line);
            var values = row.Start(
                cells.Count == _header!.Count && cells.Fault == CsvFault.None ? _header : ShapeOfOdd(cells, text, row)
            );
            var places = cells.Places;
            for (var slot = 0; slot < values.Length; slot++)
            {
                var (start, count) = slot < places.Length ? places[slot] : default;
                var skipped =
                    count > 0 && text[start] == '\'' && unescapes && Formulas.IsEscaped(text.Slice(start, count))
                        ? 1
                        : 0;
                whole.Slice(start + skipped, count - skipped).StoreIn(ref values[slot]);
            }
        }

        return empty;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void CheckQuotes(CsvCells cells, ReadOnlySpan<char> text)
    {
        if (
            request.Options.Quote is null
            && StrayQuotes.SwallowRows(cells, text, _layout.Dialect.Delimiter, _header!.Count)
            && Interlocked.Exchange(ref _warnedOfQuotes, 1) == 0
        )
            request.Warn(cells.Line, StrayQuotes.Warning);
    }

    // A row with a problem keeps all of its cells, so that a reject shows what was there.
    private Shape ShapeOfOdd(CsvCells cells, ReadOnlySpan<char> text, Row row)
    {
        var header = _header!;
        if (cells.Fault > CsvFault.StrayQuote)
            throw CsvErrors.Of(cells, header);
        var fits =
            cells.Count <= header.Count || (_layout.HasTrailingDelimiters && cells.IsBlankFrom(header.Count, text));
        row.Problem =
            cells.Fault != CsvFault.None ? CsvErrors.Of(cells, header)
            : fits ? null
            : CsvErrors.Surplus(cells, header, _layout.Dialect);
        return fits ? header : TableHeader.Name(header.Names, cells.Count);
    }

    private Shape? ReadHeader(Block block)
    {
        while (true)
        {
            var line = _window.Line;
            _cutter!.Take(1, block.Bytes);
            var text = Encoding.UTF8.GetChars(block.Bytes.Written.ToArray());
            if (!new CsvSplitter(text, _layout.Dialect, line).Read(block.Cells))
                return null;
            if (block.Cells.Fault != CsvFault.None)
                throw CsvErrors.Of(block.Cells, null);
            if (block.Cells.IsEmpty(text))
            {
                request.Info.EmptyRows++;
                continue;
            }

            var titles = block.Cells.ToStrings(text);
            for (var slot = 0; slot < titles.Length && !request.Options.NoFormulaEscape; slot++)
                titles[slot] = Formulas.IsEscaped(titles[slot]) ? titles[slot][1..] : titles[slot];
            return TableHeader.Name(
                _layout.IsAligned ? Array.ConvertAll(titles, title => title.Trim(' ')) : titles,
                titles.Length
            );
        }
    }

    private sealed class Block
    {
        public ByteBuffer Bytes { get; } = new();

        public CsvCells Cells { get; } = new();

        public long Line { get; set; }

        public bool IsLast { get; set; }
    }
}
