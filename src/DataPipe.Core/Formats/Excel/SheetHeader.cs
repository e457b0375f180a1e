using System.Globalization;
using DataPipe.Core.Formats.Tables;

namespace DataPipe.Core.Formats.Excel;

/// <summary>Finds the header among the first rows of a sheet, by the rules for CSV, and knows which column of the sheet each field is.</summary>
internal sealed class SheetHeader
{
    private readonly ReadRequest _request;
    private readonly string[] _titles = [];
    private readonly List<int> _columns;
    private readonly bool[] _isKnown = new bool[FormatLimits.MaxColumns];
    private Shape? _allNames;

    /// <param name="rows">The first rows that are not empty. The titles and the header are taken out.</param>
    public SheetHeader(ReadRequest request, List<SheetRow> rows, IReadOnlyList<CellRange> merges)
    {
        _request = request;
        if (merges.Count > 0 && request.Options.HeaderRow != 0)
            JoinMergedHeader(rows, merges);
        var width = rows.Max(row => row.Cells.Count);
        var skipped = request.Options.HeaderRow is null ? Detect(SampleOf(rows)) : 0;
        rows.RemoveRange(0, skipped);

        // A table need not start in column A.
        var first = rows.Min(row => row.Cells.FindIndex(cell => !cell.IsBlank) is >= 0 and var found ? found : 0);
        var last = rows.Max(row => row.Cells.FindLastIndex(cell => !cell.IsBlank));
        _columns = [.. Enumerable.Range(first, Math.Max(1, last - first + 1))];
        _columns.ForEach(column => _isKnown[column] = true);
        if (request.Options.HeaderRow != 0)
        {
            Number = rows[0].LastNumber;
            _titles = [.. rows[0].Cells.Select(cell => cell.ToText())];
            rows.RemoveAt(0);
        }

        request.Info.DecimalComma = DecimalCommas.AreBeyondDoubt(
            rows.Select(row => Sample(row, width, followsGap: false, cell => cell.IsText ? cell.AsString : ""))
        );
        Shape = Pick(TableHeader.Name(_titles, _columns[^1] + 1));
    }

    /// <summary>The header's last row; 0 if there is none.</summary>
    public long Number { get; }

    public Shape Shape { get; private set; }

    /// <summary>The sheet's column for each field, counted from 0.</summary>
    public IReadOnlyList<int> Columns => _columns;

    /// <summary>Copies a row into a record. A cell outside the known columns adds one, from this row on.</summary>
    public void Fill(SheetRow source, Row record)
    {
        var cells = source.Cells;
        var known = _columns.Count;
        for (var column = 0; column < cells.Count; column++)
        {
            if (_isKnown[column] || cells[column].IsBlank)
                continue;
            _isKnown[column] = true;
            _columns.Add(column);
        }

        if (_columns.Count > known)
        {
            if (_allNames is null)
                _request.Warn(
                    source.Number,
                    $"Column {Workbook.ColumnName(_columns[known])} has a value here but no header. It and any like it become fields from their first value on."
                );
            Shape = Pick(_allNames ??= TableHeader.Name(_titles, FormatLimits.MaxColumns));
        }

        var values = record.Start(Shape);
        for (var slot = 0; slot < values.Length; slot++)
            values[slot] = _columns[slot] < cells.Count ? cells[_columns[slot]] : default;
    }

    private static SampleRow Sample(SheetRow row, int width, bool followsGap, Func<Value, string> text) =>
        new([.. row.Cells.Select(text), .. Enumerable.Repeat("", width - row.Cells.Count)], row.Number, followsGap);

    private static List<SampleRow> SampleOf(List<SheetRow> rows)
    {
        var width = rows.Max(row => row.Cells.Count);
        bool FollowsGap(int index) => index > 0 && rows[index].Number > rows[index - 1].LastNumber + 1;
        return [.. rows.Select((row, index) => Sample(row, width, FollowsGap(index), Figure))];
    }

    // A sheet's rows have no length of their own. Some titles show only in a grid, and others only by ending early.
    private static int CountTitles(List<SampleRow> sample)
    {
        var ragged = sample.ConvertAll(row =>
            row with
            {
                Cells = row.Cells[..(Array.FindLastIndex(row.Cells, cell => cell.Length > 0) + 1)],
            }
        );
        return Math.Max(TitleRows.Count(sample), TitleRows.Count(ragged));
    }

    // The rules know a number or date by its having no letters.
    private static string Figure(Value cell) =>
        cell.Kind == ValueKind.DateTime
            ? cell.AsClock.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture)
            : cell.ToText();

    private Shape Pick(Shape names) => new([.. _columns.Select(column => names[column])]);

    // Cells are merged in titles and records too, so rows are joined only where that makes the header.
    private void JoinMergedHeader(List<SheetRow> rows, IReadOnlyList<CellRange> merges)
    {
        var header = new MergedHeader(rows, merges);
        var isNamed = _request.Options.HeaderRow is not null;
        for (var first = 0; first < (isNamed ? 1 : Math.Min(rows.Count, MergedHeader.SearchedRows)); first++)
        {
            if (header.JoinedAt(first) is not { } joined || !(isNamed || CountTitles(SampleOf(joined)) == first))
                continue;
            rows.Clear();
            rows.AddRange(joined);
            return;
        }
    }

    private int Detect(List<SampleRow> sample)
    {
        var titles = CountTitles(sample);
        if (titles > 0)
            _request.Info.SkippedLines = (int)sample[titles].Line - 1;
        TableDoubts.CheckHeader(_request, "row", sample[titles..], hasTitles: titles > 0);
        return titles;
    }
}
