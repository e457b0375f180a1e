using System.Text;
using System.Text.RegularExpressions;
using DataPipe.Core.Formats.Tables;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.Csv;

/// <summary>The rows at the end of a table that are no records: those that the user counts off, and the row count of a SQL tool.</summary>
internal sealed partial class CsvFooter(ReadRequest request, CsvLayout layout, int columns)
{
    /// <summary>The last block is made to hold a footer of this size.</summary>
    public const int MaxBytes = 64 << 10;

    private const int UsualLines = 32;

    /// <summary>The lines that the last block is made to hold. Any number of empty rows may follow a footer that the user counts off.</summary>
    public int Lines => request.Options.FooterRows > 0 ? MaxBytes : UsualLines;

    /// <summary>True for <c>(3 rows affected)</c> of sqlcmd, in its languages, psql's <c>(3 rows)</c> and SQL*Plus's <c>3 rows selected.</c></summary>
    public static bool IsRowCount(ReadOnlySpan<char> line) => RowCount().IsMatch(line.Trim());

    /// <summary>Takes the footer off the last block, and warns of rows that stay and look like one.</summary>
    /// <param name="isOnly">True if no rows came before this block.</param>
    public void Trim(ByteBuffer block, long firstLine, bool isOnly)
    {
        var rows = CsvSample.Rows(Encoding.UTF8.GetString(block.Written), layout.Dialect, firstLine);
        var count = request.Options.FooterRows ?? CountToolLines(rows);
        if (count > rows.Count && !isOnly)
            throw new DataPipeException(
                "LimitExceeded",
                $"The rows that -FooterRows names are larger than {MaxBytes >> 10} KiB, which is the limit."
            );
        count = Math.Min(count, rows.Count);
        if (count > 0)
            block.Length = LengthOfLines(block.Written, rows[^count].Line - firstLine);
        if (request.Options.FooterRows is null && CountLikelyFooter(rows[..^count]) is > 0 and var likely)
            request.Warn(
                rows[^(count + likely)].Line,
                $"The last {likely} row(s) were read as records, though they look like a footer. -FooterRows {count + likely} leaves them out, and -FooterRows 0 confirms them."
            );
    }

    [GeneratedRegex(@"\A(\([0-9]+ \p{L}[\p{L} ()]{2,40}\)|[0-9]+ rows? selected\.)\z")]
    private static partial Regex RowCount();

    private static int LengthOfLines(ReadOnlySpan<byte> bytes, long lines)
    {
        var length = 0;
        for (; lines > 0; lines--)
            length += TextWindow.LineLength(bytes[length..], isFinal: true);
        return length;
    }

    // Management Studio puts the time below the count.
    private int CountToolLines(List<SampleRow> rows)
    {
        var count =
            rows is [.., { Cells: [var last] }] && last.StartsWith("Completion time:", StringComparison.Ordinal)
                ? 2
                : 1;
        var isCount =
            rows.Count >= count
            && (columns > 1 || layout.HasRuler)
            && rows[^count] is { Quoted: 0, Cells: [var only] }
            && IsRowCount(only);
        return isCount ? count : 0;
    }

    // Rows that are much emptier than the table, below a blank line or below rows that are all whole. A lone total has its own warning.
    private int CountLikelyFooter(List<SampleRow> rows)
    {
        var first = rows.FindLastIndex(row => row.Width >= columns && row.Filled * 2 > columns) + 1;
        if (
            first == 0
            || first == rows.Count
            || (first == rows.Count - 1 && TitleRows.IsTotal([.. rows[first].Cells.Select(Value.Text)]))
        )
            return 0;
        if (rows[first].FollowsGap)
            return rows.Count - first;
        var breaksOff =
            columns > 2
            && rows[..first].TrueForAll(row => row.Width >= columns)
            && rows[first..].TrueForAll(row => row.Width * 2 <= columns);
        return breaksOff ? rows.Count - first : 0;
    }
}
