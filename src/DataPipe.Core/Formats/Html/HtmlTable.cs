using AngleSharp.Dom;
using AngleSharp.Html.Dom;

namespace DataPipe.Core.Formats.Html;

/// <summary>One place of a table's grid.</summary>
/// <param name="FromLeft">True where a cell further left spans this place.</param>
/// <param name="FromAbove">True where a cell of an earlier row spans this place.</param>
internal readonly record struct HtmlCell(string Text, bool FromLeft = false, bool FromAbove = false);

/// <param name="Number">The row's place in its table, counted from 1.</param>
/// <param name="IsHeading">True for a row in <c>thead</c>, or one whose text is all in <c>th</c> cells.</param>
internal sealed record HtmlRow(int Number, int Line, HtmlCell[] Cells, bool IsHeading)
{
    /// <summary>The attribute that marks the row of a record whose fields are all empty, so that it is not skipped as a spacer.</summary>
    public const string RecordMark = "data-record";

    public bool IsRecord { get; init; }

    /// <summary>A cell that spans columns gives its text to the first, so that no amount counts twice.</summary>
    public string[] Texts => Array.ConvertAll(Cells, cell => cell.FromLeft ? "" : cell.Text);

    public bool IsEmpty => !IsRecord && Array.TrueForAll(Cells, cell => cell.FromAbove || cell.Text.Length == 0);
}

/// <summary>A <c>table</c> element as a grid, with <c>rowspan</c> and <c>colspan</c> laid out.</summary>
internal sealed class HtmlTable(IElement table, Dictionary<IElement, int> rowLines)
{
    private const int MaxSpannedCells = 10_000_000;

    public string? Id => table.Id is { Length: > 0 } id ? id : null;

    public string? Caption => Children(table, "caption").Select(HtmlText.Of).FirstOrDefault(text => text.Length > 0);

    /// <summary>True if a cell that holds no other table has text.</summary>
    public bool HasOwnText =>
        RowElements().SelectMany(CellsOf).Any(cell => !HoldsTable(cell) && HtmlText.Of(cell).Length > 0);

    /// <summary>True for a table that seems only to arrange other tables, as those of mail do.</summary>
    public bool IsLayout => HoldsTable(table) && !RowElements().Any(row => Children(row, "th").Any());

    public IEnumerable<HtmlRow> Rows()
    {
        var number = 0;
        var spanned = 0L;
        foreach (var group in Groups())
        {
            // For each column, the cell that reaches down into it and how many more rows it covers.
            List<(HtmlCell Cell, int Rows)> open = [];
            foreach (var row in Children(group, "tr"))
            {
                var line = rowLines.GetValueOrDefault(row);
                var cells = LayOut(row, open, line);
                spanned += cells.Count(cell => cell.FromLeft || cell.FromAbove);
                if (spanned > MaxSpannedCells)
                    throw new DataPipeException(
                        "LimitExceeded",
                        $"The table's merged cells cover more than {MaxSpannedCells} places, which is the limit."
                    )
                    {
                        Line = line,
                    };
                yield return new HtmlRow(++number, line, cells, group.LocalName == "thead" || IsAllHeadings(row))
                {
                    IsRecord = row.HasAttribute(HtmlRow.RecordMark),
                };
            }
        }
    }

    private static IEnumerable<IElement> Children(IElement parent, string name) =>
        parent.ChildNodes.OfType<IElement>().Where(child => child.LocalName == name);

    private static bool HoldsTable(IElement element) => element.QuerySelector("table") is not null;

    // A hidden cell takes no place in the grid. Scripts that merge cells hide those that are covered.
    private static IEnumerable<IHtmlTableCellElement> CellsOf(IElement row) =>
        row.ChildNodes.OfType<IHtmlTableCellElement>().Where(cell => !HtmlText.IsHidden(cell));

    private static bool IsAllHeadings(IElement row) =>
        Children(row, "th").Any() && Children(row, "td").All(cell => HtmlText.Of(cell).Length == 0);

    private static HtmlCell[] LayOut(IElement row, List<(HtmlCell Cell, int Rows)> open, int line)
    {
        var column = 0;
        foreach (var cell in CellsOf(row))
        {
            while (column < open.Count && open[column].Rows > 0)
                column++;
            var text = HtmlText.Of(cell);
            // A row span of 0 runs to the end of the group.
            var rows = cell.GetAttribute("rowspan") == "0" ? int.MaxValue : Math.Max(1, cell.RowSpan);
            var columns = Math.Max(1, cell.ColumnSpan);
            for (var part = 0; part < columns; part++, column++)
            {
                if (column == FormatLimits.MaxColumns)
                    throw FormatLimits.TooManyColumns(line);
                if (column == open.Count)
                    open.Add(default);
                open[column] = (new HtmlCell(text, FromLeft: part > 0), rows);
            }
        }
        var cells = new HtmlCell[open.FindLastIndex(place => place.Rows > 0) + 1];
        open.RemoveRange(cells.Length, open.Count - cells.Length);
        for (column = 0; column < cells.Length; column++)
        {
            var (cell, rows) = open[column];
            cells[column] = rows > 0 ? cell : new HtmlCell("");
            open[column] = (cell with { FromAbove = true }, Math.Max(0, rows - 1));
        }
        return cells;
    }

    // A browser shows the head first and the foot last, wherever they are written.
    private IEnumerable<IElement> Groups() =>
        Children(table, "thead").Concat(Children(table, "tbody")).Concat(Children(table, "tfoot"));

    private IEnumerable<IElement> RowElements() => Groups().SelectMany(group => Children(group, "tr"));
}
