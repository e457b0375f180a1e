using System.Runtime.InteropServices;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.Csv;

/// <summary>
/// Splits text into rows and cells, by RFC 4180 with any line ending. A quote is special only at the start of
/// a cell, so <c>12" pipe</c> is text. Doubled quotes are undone in place, which is why the text is writable.
/// </summary>
internal ref struct CsvSplitter(Span<char> text, CsvDialect dialect, long firstLine)
{
    private readonly Span<char> _text = text;
    private readonly string _delimiter = dialect.Delimiter;
    private readonly char _quote = dialect.Quote;
    private readonly bool _isPadded = dialect.IsPadded;
    private readonly bool _hasEscapes = dialect.HasEscapes;
    private Marks<ushort> _marks = new(MemoryMarshal.Cast<char, ushort>(text), dialect.Delimiter[0], dialect.Quote);
    private long _line = firstLine;
    private int _position;

    public readonly bool IsAtEnd => _position >= _text.Length;

    /// <summary>The line on which the next row starts.</summary>
    public readonly long Line => _line;

    /// <summary>Reads the next row; false at the end of the text.</summary>
    [MethodImpl(Hot.Path)]
    public bool Read(CsvCells cells)
    {
        if (IsAtEnd)
            return false;
        var text = _text;
        var start = _position;
        cells.Start(_line);
        while (true)
        {
            int end;
            if ((uint)start < (uint)text.Length && text[start] == _quote && _quote != CsvDialect.NoQuote)
            {
                end = ReadQuoted(start, cells);
            }
            else
            {
                end = CellEnd(start);
                cells.Add(start, end - start);
            }

            if ((uint)end >= (uint)text.Length || text[end] is '\n' or '\r')
            {
                _position = end + (end + 1 < text.Length && text[end] == '\r' && text[end + 1] == '\n' ? 2 : 1);
                _line++;
                return true;
            }

            start = _isPadded ? SkipPadding(end + _delimiter.Length, cells) : end + _delimiter.Length;
        }
    }

    // The next delimiter or line break from a position on, or the end of the text.
    [MethodImpl(Hot.Inline)]
    private int CellEnd(int from)
    {
        while (true)
        {
            var mark = _marks.Next();
            if (mark >= from && EndsCell(mark))
                return mark;
        }
    }

    [MethodImpl(Hot.Inline)]
    private readonly bool EndsCell(int at) =>
        (uint)at >= (uint)_text.Length
        || (_text[at] == _delimiter[0] ? _delimiter.Length == 1 || IsWholeDelimiter(at) : _text[at] is '\n' or '\r');

    [MethodImpl(MethodImplOptions.NoInlining)]
    private readonly bool IsWholeDelimiter(int at) => _text[at..].StartsWith(_delimiter);

    private readonly int SkipPadding(int start, CsvCells cells)
    {
        var content = start;
        while (content < _text.Length && _text[content] == ' ')
            content++;
        cells.HasPadding |= content > start;
        cells.LacksPadding |= content == start && !EndsCell(start) && _text[start] != _quote;
        return content;
    }

    // Returns where the cell ends.
    [MethodImpl(Hot.Path)]
    private int ReadQuoted(int open, CsvCells cells)
    {
        var text = _text;
        var openedOn = _line;
        var hasDoubled = false;
        var passed = open;
        int close;
        while ((close = _marks.Next()) < text.Length)
        {
            if (close <= passed)
                continue;
            var next = close + 1 < text.Length ? text[close + 1] : '\0';
            if (text[close] != _quote)
                _line += text[close] == '\n' || (text[close] == '\r' && next != '\n') ? 1 : 0;
            else if (_hasEscapes && CsvDialect.EndsInEscape<char>(text[..close], '\\'))
                continue;
            else if (next == _quote)
                (hasDoubled, passed) = (true, close + 1);
            else
                break;
        }

        var end = close < text.Length ? CellEnd(close + 1) : close;
        if (end == close || (end > close + 1 && text[(close + 1)..end].ContainsAnyExcept(' ')))
            return ReadMisquoted(open, close, end, openedOn, cells);
        cells.Quoted++;
        if (_hasEscapes)
            cells.Add(open + 1, Unescape(text[(open + 1)..close]));
        else
            cells.Add(open + 1, hasDoubled ? Undouble(text[(open + 1)..close]) : close - open - 1);
        return end;
    }

    // "Weird Al" Yankovic is a cell that merely starts with a quote. Anything less plain has two readings.
    private readonly int ReadMisquoted(int open, int close, int end, long openedOn, CsvCells cells)
    {
        if (end == close || _line != openedOn)
            cells.Fail(CsvFault.Unclosed, openedOn);
        else if (_text[end - 1] == _quote || _text[close - 1] == '\\' || _text[open..close].IndexOf(_delimiter) >= 0)
            cells.Fail(CsvFault.StrayQuote, openedOn);
        cells.Add(open, end - open);
        return end;
    }

    // A backslash before any other character stays, as in a Windows path.
    private static int Unescape(Span<char> cell)
    {
        var length = 0;
        for (var at = 0; at < cell.Length; at++)
        {
            if (cell[at..] is ['\\', '"' or '\\' or '\n' or '\r', ..] or ['"', '"', ..])
                at++;
            cell[length++] = cell[at];
        }
        return length;
    }

    [MethodImpl(Hot.Path)]
    private readonly int Undouble(Span<char> cell)
    {
        var length = 0;
        for (var at = 0; at < cell.Length; at += cell[length - 1] == _quote ? 2 : 1)
            cell[length++] = cell[at];
        return length;
    }
}
