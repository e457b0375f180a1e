using DataPipe.Core.Formats.Tables;

namespace DataPipe.Core.Formats.Csv;

/// <summary>The first rows of a file as one dialect reads them, and how well they make a table.</summary>
internal sealed class CsvSample
{
    private const int MaxRows = 256;

    private CsvSample(CsvDialect dialect, List<SampleRow> rows, bool seeksHeader)
    {
        Dialect = dialect;
        Titles = rows[..(seeksHeader ? TitleRows.Count(rows) : 0)];
        Table = rows[Titles.Count..];
        Width = Table.Count > 0 ? Table[0].Width : 0;
        HasTrailingDelimiters =
            Table.Count > 1
            && Table.Skip(1).All(row => row.Width > Width && row.Cells.Skip(Width).All(string.IsNullOrWhiteSpace));
        foreach (var row in Table)
            Fit +=
                row.IsFaulty ? 0
                : row.Width == Width || HasTrailingDelimiters ? 1
                : row.Width < Width && row.Width > 1 ? 0.6
                : 0;

        // A title counts for a little, so that a reading which needs none is preferred. The lines above
        // a statement count for more, since they may be most of the file.
        var weight = Titles.Count > 0 && TitleRows.CountPreamble(rows) > 0 ? 0.9 : 0.5;
        Fit = (Fit + (Titles.Count * weight)) / Math.Max(1, rows.Count);
    }

    public CsvDialect Dialect { get; }

    public List<SampleRow> Titles { get; }

    /// <summary>The header and the rows below it.</summary>
    public List<SampleRow> Table { get; }

    /// <summary>The number of cells in the header.</summary>
    public int Width { get; }

    /// <summary>True when each row but the header ends in a delimiter.</summary>
    public bool HasTrailingDelimiters { get; }

    /// <summary>From 0 to 1: the share of rows that agree with the header.</summary>
    public double Fit { get; }

    public bool IsTable => Width > 1 && !Table[0].IsFaulty;

    public int Faults => Table.Count(row => row.IsFaulty);

    public int Quoted => Table.Sum(row => row.Quoted);

    /// <summary>Null if the dialect is padded and the text is not.</summary>
    /// <param name="isWhole">False when the text is only the start of the file, so that its last row may be cut short.</param>
    public static CsvSample? Read(string text, bool isWhole, CsvDialect dialect, long firstLine, bool seeksHeader)
    {
        if (Split(text, isWhole, dialect, firstLine, MaxRows) is not { } rows)
            return null;
        var sample = new CsvSample(dialect, rows, seeksHeader);
        return !dialect.IsPadded || sample.Table is [{ IsPadded: true }, ..] ? sample : null;
    }

    /// <summary>All the rows of a block that have content.</summary>
    public static List<SampleRow> Rows(string text, CsvDialect dialect, long firstLine) =>
        Split(text, isWhole: true, dialect, firstLine, int.MaxValue, needsPadding: false)!;

    private static List<SampleRow>? Split(
        string text,
        bool isWhole,
        CsvDialect dialect,
        long firstLine,
        int maxRows,
        bool needsPadding = true
    )
    {
        var chars = text.ToCharArray();
        var splitter = new CsvSplitter(chars, dialect, firstLine);
        var cells = new CsvCells();
        var followsGap = false;
        List<SampleRow> rows = [];
        while (rows.Count < maxRows && splitter.Read(cells) && (isWhole || !splitter.IsAtEnd || rows.Count == 0))
        {
            if (needsPadding && cells.LacksPadding)
                return null;
            var isEmpty = cells.IsEmpty(chars);
            if (!isEmpty)
                rows.Add(
                    new SampleRow(
                        cells.ToStrings(chars),
                        cells.Line,
                        followsGap,
                        cells.Fault != CsvFault.None,
                        cells.HasPadding,
                        cells.Quoted
                    )
                );
            followsGap = isEmpty;
        }

        return rows;
    }
}
