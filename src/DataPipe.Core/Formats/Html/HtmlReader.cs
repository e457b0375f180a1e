using System.Globalization;
using DataPipe.Core.Formats.Tables;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Formats.Html;

/// <summary>Reads one table of an HTML page, whatever the file is named. Every cell is text.</summary>
internal sealed class HtmlReader(ReadRequest request) : RecordReader
{
    private const int SampleRows = 256;

    private List<HtmlRow>? _rows;
    private Shape? _header;
    private int _next;

    public override Shape? Header => _header;

    public override bool Fill(RowBatch batch)
    {
        _rows ??= Load();
        for (; _next < _rows.Count && batch.Count < RowBatch.PreferredRows; _next++)
        {
            var texts = _rows[_next].Texts;
            var cells = batch.Add(_rows[_next].Line).Start(_header!);
            for (var slot = 0; slot < cells.Length; slot++)
                cells[slot] = slot < texts.Length ? texts[slot] : "";
        }
        if (_next == _rows.Count && batch.Rows is [.., var last])
            TableDoubts.CheckLastRow(request, last.Line, last.Cells);
        return batch.Count > 0;
    }

    // The lower row needs two of three signs: headings, a cell that reaches down into it, a wide cell above it.
    private static bool CompletesHeader(HtmlRow upper, HtmlRow lower)
    {
        var isReached = Array.Exists(lower.Cells, cell => cell.FromAbove);
        var isUnderGroup = Array.Exists(upper.Cells, cell => cell.FromLeft && !cell.FromAbove);
        return lower.IsHeading ? isReached || isUnderGroup : isReached && isUnderGroup;
    }

    private static string TitleOf(List<HtmlRow> header, int column) =>
        string.Join(
            '.',
            header
                .Where(row => column < row.Cells.Length && (row == header[0] || !row.Cells[column].FromAbove))
                .Select(row => row.Cells[column].Text)
                .Where(text => text.Length > 0)
        );

    private List<HtmlRow> Load()
    {
        var all = Choose(HtmlPage.Read(request).Tables).Rows().ToList();
        var rows = all.FindAll(row => !row.IsEmpty);
        request.Info.EmptyRows = all.Count - rows.Count;
        if (rows.Count == 0)
            return rows;
        var header = request.Options.HeaderRow == 0 ? [] : TakeHeader(rows);
        var width = header.Concat(rows).Max(row => row.Cells.Length);
        _header = TableHeader.Name([.. Enumerable.Range(0, width).Select(column => TitleOf(header, column))], width);
        return rows;
    }

    // Takes the header, and any titles above it, out of the rows.
    private List<HtmlRow> TakeHeader(List<HtmlRow> rows)
    {
        var first = request.Options.HeaderRow is { } named ? NamedHeader(rows, named) : DetectHeader(rows);
        var end = first + 1;
        while (end < rows.Count && CompletesHeader(rows[end - 1], rows[end]))
            end++;
        var header = rows[first..end];
        rows.RemoveRange(0, end);
        return header;
    }

    private int NamedHeader(List<HtmlRow> rows, int number)
    {
        request.Info.SkippedLines = number - 1;
        return rows.FindIndex(row => row.Number == number) is >= 0 and var index
            ? index
            : throw new DataPipeException(
                "HeaderNotFound",
                $"Row {number} of the table, which -HeaderRow names, is empty or missing."
            );
    }

    private int DetectHeader(List<HtmlRow> rows)
    {
        var sample = rows.Take(SampleRows).Select(row => new SampleRow(row.Texts, row.Line)).ToList();
        // A title is one cell, above a row of headings that has more.
        var titles = sample.FindIndex(row => row.Filled > 1);
        if (titles < 0 || !rows[titles].IsHeading)
            titles =
                rows[0].IsHeading && !Array.Exists(rows[0].Cells, cell => cell.FromLeft) ? 0 : TitleRows.Count(sample);
        request.Info.SkippedLines = titles;
        if (titles > 0 || !rows[0].IsHeading)
            TableDoubts.CheckHeader(request, "row", sample[titles..], hasTitles: titles > 0);
        return titles;
    }

    private HtmlTable Choose(IReadOnlyList<HtmlTable> tables)
    {
        if (tables.Count == 0)
            throw new DataPipeException(
                "InvalidHtml",
                "The page has no <table>. If it shows one in a browser, a script or a frame may be loading it."
            );
        var chosen = request.Options.Sheet is { } wanted ? Named(tables, wanted) : FirstWithData(tables);
        request.Info.Sheet = tables[chosen].Id ?? tables[chosen].Caption;
        return tables[chosen];
    }

    private int FirstWithData(IReadOnlyList<HtmlTable> tables)
    {
        var filled = Enumerable.Range(0, tables.Count).Where(index => tables[index].HasOwnText).ToList();
        var chosen = filled.Where(index => !tables[index].IsLayout).Concat(filled).FirstOrDefault();
        if (filled.Count > 1)
            request.Warn(
                0,
                $"Table {chosen + 1} of the page's {tables.Count} was read. Name the one you want with -Sheet, by its number, id or caption."
            );
        return chosen;
    }

    private static int Named(IReadOnlyList<HtmlTable> tables, string wanted)
    {
        List<string> names = [];
        for (var index = 0; index < tables.Count; index++)
        {
            var own = new[] { tables[index].Id, tables[index].Caption }.OfType<string>().ToList();
            if (own.Exists(name => FieldNames.Same(name, wanted)))
                return index;
            names.AddRange(own);
        }
        return
            int.TryParse(wanted, CultureInfo.InvariantCulture, out var number) && number >= 1 && number <= tables.Count
            ? number - 1
            : throw new DataPipeException(
                "SheetNotFound",
                $"The page has {tables.Count} table(s), and none has the number, id or caption '{wanted}'.{Spelling.Suggest(wanted, names)}"
            );
    }
}
