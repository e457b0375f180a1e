using System.Text;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.Csv;

/// <summary>
/// Finds where rows end without looking at cells, which is all of reading that has to be done in order.
/// It follows the grammar of <see cref="CsvSplitter"/>: a quote opens a cell only at the cell's start.
/// </summary>
internal sealed class CsvCutter(TextWindow window, CsvDialect dialect)
{
    private readonly byte[] _delimiter = Encoding.UTF8.GetBytes(dialect.Delimiter);

    /// <summary>
    /// Moves the next whole rows out of the window: as many as are asked for, or as fill a batch. Where the
    /// window happens to end plays no part, so the same content always gives the same blocks.
    /// </summary>
    public void Take(int rows, ByteBuffer block)
    {
        block.Clear();
        Add(rows, FormatLimits.BatchBytes, block);
    }

    /// <summary>Adds all the rows that are left to the block.</summary>
    public void TakeRest(ByteBuffer block) => Add(int.MaxValue, int.MaxValue, block);

    private void Add(int rows, int bytes, ByteBuffer block)
    {
        while (true)
        {
            var length = Cut(ref rows, bytes - block.Length, out var lines, out var openedAfter);
            block.Append(window.Bytes[..length]);
            window.Consume(length, lines);
            if (rows == 0 || block.Length >= bytes)
                return;
            var opened = window.Line + openedAfter - lines;
            if (window.IsFinal)
            {
                // The rows before a broken one are handed out first.
                if (openedAfter >= 0 && block.Length == 0)
                    throw CsvErrors.Unclosed(opened);
                return;
            }

            if (!window.TryExtend(FormatLimits.MaxRecordBytes))
                throw FormatLimits.TooLarge(
                    "The row",
                    FormatLimits.MaxRecordBytes,
                    openedAfter < 0 ? window.Line : opened,
                    openedAfter < 0 ? "" : " A quote opens on this line and may never be closed."
                );
        }
    }

    // openedAfter: the number of lines before a quote that is still open at the window's end, or -1.
    [MethodImpl(Hot.Path)]
    private int Cut(ref int rows, int room, out int lines, out int openedAfter)
    {
        var bytes = window.Bytes;
        var quote = (byte)dialect.Quote;
        var marks = new Marks<byte>(bytes, quote, quote);
        var end = 0;
        var breaks = 0;
        var opened = -1;
        lines = 0;
        openedAfter = -1;
        for (var at = marks.Next(); at < bytes.Length; at = marks.Next())
        {
            var mark = bytes[at];
            if (mark is (byte)'\n' or (byte)'\r')
            {
                if (mark == '\r' && (at + 1 < bytes.Length ? bytes[at + 1] == '\n' : !window.IsFinal))
                    continue;
                breaks++;
                if (opened >= 0)
                    continue;
                end = at + 1;
                lines = breaks;
                if (--rows == 0 || end >= room)
                    return end;
            }
            else if (opened < 0)
            {
                if (
                    at == end
                    || (_delimiter is [var only] && bytes[at - 1] == only)
                    || FollowsDelimiter(bytes[end..at])
                )
                    opened = breaks;
            }
            else if (dialect.HasEscapes && CsvDialect.EndsInEscape(bytes[..at], (byte)'\\'))
            {
                continue;
            }
            else if (at + 1 < bytes.Length && bytes[at + 1] == quote)
            {
                marks.Next();
            }
            else
            {
                opened = -1;
            }
        }

        openedAfter = opened;
        return window.IsFinal && opened < 0 ? bytes.Length : end;
    }

    private bool FollowsDelimiter(ReadOnlySpan<byte> before) =>
        (dialect.IsPadded ? before.TrimEnd((byte)' ') : before).EndsWith(_delimiter);
}
