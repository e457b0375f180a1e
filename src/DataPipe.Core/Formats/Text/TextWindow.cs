using System.Text;

namespace DataPipe.Core.Formats.Text;

/// <summary>The unread part of a text input, as UTF-8, and the line that it starts on.</summary>
/// <param name="text">Valid UTF-8, decoded from <paramref name="source"/>.</param>
internal sealed class TextWindow(Stream text, Stream source)
{
    private const int UsualBytes = 256 << 10;

    private byte[] _buffer = [];
    private int _start;
    private int _end;

    public TextWindow(ReadRequest request)
        : this(new Utf8Input(request), request.Stream) { }

    public ReadOnlySpan<byte> Bytes => _buffer.AsSpan(_start, _end - _start);

    /// <summary>True when <see cref="Bytes"/> runs to the end of the input.</summary>
    public bool IsFinal { get; private set; }

    public long Line { get; private set; } = 1;

    /// <summary>The length of the first line with its line break; 0 if the line may go on past the bytes at hand.</summary>
    public static int LineLength(ReadOnlySpan<byte> bytes, bool isFinal)
    {
        var end = bytes.IndexOfAny((byte)'\n', (byte)'\r');
        if (end < 0 || (bytes[end] == '\r' && end == bytes.Length - 1))
            return isFinal ? bytes.Length : 0;
        return end + (bytes[end] == '\r' && bytes[end + 1] == '\n' ? 2 : 1);
    }

    /// <summary>The next line with its line break, without consuming it; empty at the end.</summary>
    /// <param name="offset">Where in <see cref="Bytes"/> the line starts.</param>
    public ReadOnlySpan<byte> PeekLine(int offset = 0)
    {
        int length;
        while ((length = LineLength(Bytes[offset..], IsFinal)) == 0 && !IsFinal)
        {
            if (!TryExtend(FormatLimits.MaxRecordBytes))
                throw FormatLimits.TooLarge("The line", FormatLimits.MaxRecordBytes, Line);
        }

        return Bytes.Slice(offset, length);
    }

    /// <summary>The next lines without their line breaks, and without consuming them: at most <paramref name="count"/>, of those that start within a batch's bytes.</summary>
    public List<string> PeekLines(int count)
    {
        List<string> lines = [];
        for (
            var at = 0;
            lines.Count < count && at < FormatLimits.BatchBytes && PeekLine(at) is { IsEmpty: false } line;
            at += line.Length
        )
            lines.Add(Encoding.UTF8.GetString(line.TrimEnd("\r\n"u8)));
        return lines;
    }

    /// <summary>Drops the next lines, and returns how many there were.</summary>
    public int SkipLines(long count)
    {
        var skipped = 0;
        for (; skipped < count && PeekLine().Length is > 0 and var length; skipped++)
            Consume(length, 1);
        return skipped;
    }

    /// <summary>True if no more than so many lines and bytes are left.</summary>
    public bool EndsWithin(int lines, int bytes)
    {
        while (Bytes.Length <= bytes && !IsFinal && Bytes.Count((byte)'\n') <= lines)
            TryExtend(FormatLimits.MaxRecordBytes);
        return IsFinal && Bytes.Length <= bytes && Math.Max(Bytes.Count((byte)'\n'), Bytes.Count((byte)'\r')) <= lines;
    }

    /// <summary>All that is unread, as a stream. The window must not be used after this.</summary>
    public Stream Rest() => new RejoinedStream(_buffer.AsMemory(_start.._end), text);

    /// <summary>Drops the byte order marks that are left when a file has been saved with one more than once.</summary>
    public void SkipMarks()
    {
        while (!IsAtEnd() && Bytes.StartsWith(Encoding.UTF8.Preamble))
            Consume(Encoding.UTF8.Preamble.Length, 0);
    }

    /// <summary>True when nothing is left, which it may have to read on to know.</summary>
    public bool IsAtEnd()
    {
        if (Bytes.IsEmpty && !IsFinal)
            TryExtend(UsualBytes);
        return Bytes.IsEmpty;
    }

    /// <summary>Drops bytes that have been read, in which <paramref name="lines"/> lines ended.</summary>
    public void Consume(int count, long lines)
    {
        _start += count;
        Line += lines;
    }

    /// <summary>
    /// Reads on; false if the window already holds more than <paramref name="limit"/> bytes. It at least doubles
    /// each time, so a caller that scans it again from the start still does linear work.
    /// </summary>
    public bool TryExtend(int limit)
    {
        var held = Bytes;
        if (held.Length > limit)
            return false;
        var wanted =
            _buffer.Length == 0 && source.CanSeek
                ? Math.Clamp(source.Length + 1, 256, UsualBytes)
                : Math.Clamp(2L * held.Length, UsualBytes, limit + 1L);
        if (_buffer.Length < wanted)
            _buffer = GC.AllocateUninitializedArray<byte>((int)wanted);
        held.CopyTo(_buffer);
        _start = 0;
        _end = held.Length;
        while (_end < _buffer.Length && !IsFinal)
        {
            var read = text.Read(_buffer.AsSpan(_end));
            _end += read;
            IsFinal = read == 0;
        }

        return true;
    }
}
