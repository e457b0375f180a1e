using System.Buffers.Binary;
using DataPipe.Core.Files;
using DataPipe.Core.Formats.Tables;

namespace DataPipe.Core.Formats.Csv;

/// <summary>
/// Writes delimited text under the union of all keys. Columns are added only in <see cref="Write"/>, in the order of
/// the rows, so the result never depends on timing. Rows go straight to the file as if the columns so far were all;
/// if more turn up, the file is written again at the end with the early rows padded. A stream that cannot be
/// read back, such as gzip, is spooled to disk unless the columns are known beforehand.
/// </summary>
internal sealed class CsvWriter : RecordWriter
{
    // An encoded batch starts with the number of columns that it was encoded for, or this.
    private const int NotEncoded = -1;
    private const int TagBytes = sizeof(int);

    private readonly Stream _stream;
    private readonly WriteOptions _options;
    private readonly CsvEncoder _encoder;
    private readonly bool _isFixed;
    private readonly long _origin;

    // The runs of rows written so far: their length in bytes and their number of columns.
    private readonly List<(long Length, int Width)> _runs = [];
    private volatile TableColumns _columns;
    private FileStream? _spool;
    private long _bodyStart;

    public CsvWriter(Stream stream, WriteOptions options, string delimiter)
    {
        _stream = stream;
        _options = options;
        _encoder = new CsvEncoder(delimiter, options);
        var known = options.ExistingHeader ?? options.Columns;
        _isFixed = known is not null;
        _columns = new TableColumns(known ?? Shape.Empty, matchesLoosely: _isFixed, options.JoinLists);
        _spool = _isFixed || (stream.CanSeek && stream.CanRead) ? null : ScratchFile.Create();
        _origin = stream.CanSeek ? stream.Position : 0;
    }

    public override void Encode(ReadOnlySpan<Row> rows, ByteBuffer encoded) => TryEncode(rows, _columns, encoded);

    public override void Write(ReadOnlySpan<Row> rows, ByteBuffer encoded)
    {
        if (rows.IsEmpty)
            return;
        if (
            BinaryPrimitives.ReadInt32LittleEndian(encoded.Written) != _columns.Names.Count
            && !TryEncode(rows, _columns, encoded)
        )
            TryEncode(rows, _columns = _isFixed ? throw NoColumnFor(rows) : _columns.With(rows), encoded);

        var width = _columns.Names.Count;
        if (_runs.Count == 0 && _spool is null)
            _bodyStart = _origin + WriteHeader(_columns.Names);
        if (_runs.Count == 0 || _runs[^1].Width != width)
            _runs.Add((0, width));
        _runs[^1] = (_runs[^1].Length + encoded.Length - TagBytes, width);
        (_spool ?? _stream).Write(encoded.Written[TagBytes..]);
    }

    public override void Complete()
    {
        if (_runs.Count == 0)
        {
            WriteHeader(_options.EmptyShape?.Invoke() ?? _columns.Names);
        }
        else if (_columns.Names.Count == 0)
        {
            throw new DataPipeException("UnsupportedValue", "A table needs a column, but no record has a field.");
        }
        else if (_spool is not null || _runs.Count > 1)
        {
            _spool ??= TakeBack();
            _spool.Position = 0;
            WriteHeader(_columns.Names);
            CopyPadded(_spool);
        }

        if (_encoder.HasEscaped)
            _options.Warn?.Invoke(
                "Text that a spreadsheet would run as a formula was written behind an apostrophe, which DataPipe takes off when it reads the file. -NoFormulaEscape writes it unchanged."
            );
    }

    public override void Dispose()
    {
        _spool?.Dispose();
        base.Dispose();
    }

    private bool TryEncode(ReadOnlySpan<Row> rows, TableColumns columns, ByteBuffer encoded)
    {
        Tag(columns.Names.Count);
        if (_encoder.TryWrite(rows, columns, encoded))
            return true;
        Tag(NotEncoded);
        return false;

        void Tag(int width)
        {
            encoded.Clear();
            BinaryPrimitives.WriteInt32LittleEndian(encoded.GetSpan(TagBytes), width);
            encoded.Advance(TagBytes);
        }
    }

    private int WriteHeader(Shape names)
    {
        var header = new ByteBuffer();
        if (_options.ExistingHeader is null && names.Count > 0)
            _encoder.WriteHeader(names, header);
        _stream.Write(header.Written);
        return header.Length;
    }

    private FileStream TakeBack()
    {
        _spool = ScratchFile.Create();
        _stream.Position = _bodyStart;
        Streams.Copy(_stream, _spool, _options.Cancellation);
        _stream.Position = _origin;
        return _spool;
    }

    // In our own output every quote opens or closes, so a line break outside quotes ends a row.
    private void CopyPadded(Stream body)
    {
        var block = new byte[1 << 16];
        foreach (var (length, width) in _runs)
        {
            byte[] padding =
            [
                .. Enumerable
                    .Repeat(_encoder.Delimiter, _columns.Names.Count - Math.Max(width, 1))
                    .SelectMany(bytes => bytes),
            ];
            var isQuoted = false;
            for (var left = length; left > 0; left -= block.Length)
            {
                _options.Cancellation.ThrowIfCancellationRequested();
                var rest = block.AsSpan(0, (int)Math.Min(left, block.Length));
                body.ReadExactly(rest);
                for (
                    var at = 0;
                    padding.Length > 0 && rest[at..].IndexOfAny((byte)'"', _encoder.LineEnd[0]) is >= 0 and var next;
                    at++
                )
                {
                    at += next;
                    isQuoted ^= rest[at] == '"';
                    if (isQuoted || rest[at] == '"')
                        continue;
                    _stream.Write(rest[..at]);
                    _stream.Write(padding);
                    rest = rest[at..];
                    at = 0;
                }

                _stream.Write(rest);
            }
        }
    }

    private DataPipeException NoColumnFor(ReadOnlySpan<Row> rows) =>
        new(
            "UnknownColumn",
            "The table that is being added to has no such column, so the value would be lost. Leave the field out, or write a new file."
        )
        {
            Field = _columns.With(rows).Names[_columns.Names.Count],
        };
}
