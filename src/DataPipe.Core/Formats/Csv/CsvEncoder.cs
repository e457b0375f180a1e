using System.Buffers;
using System.Text;
using DataPipe.Core.Formats.Tables;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.Csv;

/// <summary>Writes rows as delimited UTF-8, with quotes only where reading back needs them. Safe between threads.</summary>
internal sealed class CsvEncoder(string delimiter, WriteOptions options)
{
    private const int MaxBytesPerChar = 3;

    private readonly bool _escapes = !options.NoFormulaEscape;

    // Numbers and dates need no look at their characters unless the delimiter is one of those.
    private readonly bool _numbersArePlain = !char.IsAsciiDigit(delimiter[0]) && delimiter[0] is not ('.' or '-');
    private volatile bool _hasEscaped;

    public byte[] Delimiter { get; } = Encoding.UTF8.GetBytes(delimiter);

    public ReadOnlySpan<byte> LineEnd => options.CrLf ? "\r\n"u8 : "\n"u8;

    /// <summary>True once any text was put behind an apostrophe.</summary>
    public bool HasEscaped => _hasEscaped;

    public void WriteHeader(Shape names, ByteBuffer into)
    {
        for (var slot = 0; slot < names.Count; slot++)
        {
            if (slot > 0)
                into.Append(Delimiter);
            var name = names[slot];
            var looksLikeDirective =
                slot == 0
                && (
                    name.StartsWith('#')
                    || name.StartsWith('\uFEFF')
                    || name.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
                );
            WriteCarefully(
                name,
                name,
                into,
                forceQuotes: name.Length == 0 || looksLikeDirective || name.AsSpan().ContainsAny(Delimiters.Detected)
            );
        }

        into.Append(LineEnd);
    }

    /// <summary>False, with the buffer in no useful state, if a row has a value that no column is for.</summary>
    [MethodImpl(Hot.Path)]
    public bool TryWrite(ReadOnlySpan<Row> rows, TableColumns columns, ByteBuffer into)
    {
        var names = columns.Names;
        Shape? fitting = null;
        Value[]? cells = null;
        bool[]? taken = null;
        List<string> missing = [];
        foreach (var row in rows)
        {
            if (row.IsRecord && IsFlat(row.Cells) && (ReferenceEquals(row.Shape, fitting) || names.Equals(row.Shape)))
            {
                fitting = row.Shape;
                WriteRow(row.Cells, names, into);
                continue;
            }

            foreach (ref var cell in (cells ??= new Value[names.Count]).AsSpan())
                Value.Null.StoreIn(ref cell);
            columns.Spread(row, cells, taken ??= new bool[names.Count], missing);
            if (missing.Count > 0)
                return false;
            WriteRow(cells, names, into);
        }

        return true;
    }

    // Without quotes, a row of dashes could be taken for the line under sqlcmd's header.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool IsRuler(ReadOnlySpan<Value> cells)
    {
        var hasRun = false;
        foreach (ref readonly var cell in cells)
        {
            if (!cell.IsText || cell.Span.IsEmpty || cell.Span.ContainsAnyExcept('-'))
                return false;
            hasRun |= cell.Span.Length > 1;
        }

        return hasRun;
    }

    [MethodImpl(Hot.Inline)]
    private static bool IsFlat(ReadOnlySpan<Value> cells)
    {
        foreach (ref readonly var cell in cells)
        {
            if (cell.IsContainer)
                return false;
        }

        return true;
    }

    [MethodImpl(Hot.Path)]
    private void WriteRow(ReadOnlySpan<Value> cells, Shape names, ByteBuffer into)
    {
        var start = into.Length;
        var separator = Delimiter;
        for (var slot = 0; slot < cells.Length; slot++)
        {
            ref readonly var cell = ref cells[slot];
            var text = cell.IsText ? cell.Span : default;
            var isRuler = slot == 0 && text is ['-', ..] && IsRuler(cells);
            ref var room = ref into.GetSpan(text.Length + 1 + PlainAscii.Overrun)[0];

            // The usual cell, which needs neither quotes nor an apostrophe, and the delimiter behind it.
            if (
                separator.Length == 1
                && cells.Length > 1
                && !isRuler
                && (cell.IsNull || (PlainAscii.TryCopy(cell, ref room, separator[0]) && IsPlainAtItsEnds(text)))
            )
            {
                Unsafe.Add(ref room, text.Length) = separator[0];
                into.Advance(text.Length + 1);
                continue;
            }

            if (cell.IsText)
                WriteCarefully(
                    text,
                    names[slot],
                    into,
                    forceQuotes: (cells.Length == 1 && text.ContainsAny(Delimiters.Detected)) || isRuler
                );
            else
                WriteOther(cell, names[slot], into);
            foreach (var part in separator)
                into.Append(part);
        }

        into.Length -= cells.IsEmpty ? 0 : separator.Length;

        // With nothing but delimiters, the record would be skipped as an empty row.
        if (into.Length - start == Math.Max(0, cells.Length - 1) * separator.Length)
            into.Append("\"\""u8);
        if (options.CrLf)
            into.Append((byte)'\r');
        into.Append((byte)'\n');
    }

    [MethodImpl(Hot.Path)]
    private void WriteOther(in Value cell, string name, ByteBuffer into)
    {
        if (_numbersArePlain && cell.TryGetCompact(out var digits, out var scale))
            into.Advance(Value.FormatCompact(digits, scale, into.GetSpan(Value.MaxScalarLength)));
        else if (cell.Kind == ValueKind.Opaque)
            throw new DataPipeException("UnsupportedValue", $"A table cannot hold {cell.KindName}.") { Field = name };
        else if (!cell.IsNull)
            WriteCarefully(cell.ToText(), name, into, forceQuotes: false);
    }

    [MethodImpl(Hot.Inline)]
    private bool IsPlainAtItsEnds(ReadOnlySpan<char> text) =>
        text.IsEmpty || !(text[0] is ' ' or '\'' || text[^1] == ' ' || (_escapes && Formulas.NeedsEscape(text)));

    // Encodes behind an opening quote, and takes that back if nothing turns out to need it.
    [MethodImpl(Hot.Path)]
    private void WriteCarefully(ReadOnlySpan<char> text, string name, ByteBuffer into, bool forceQuotes)
    {
        // Outer spaces and a leading apostrophe would be taken for padding and quoting.
        var quotes =
            forceQuotes || (!text.IsEmpty && (char.IsWhiteSpace(text[0]) || text[^1] == ' ' || text[0] == '\''));
        var room = into.GetSpan((text.Length * MaxBytesPerChar) + 3);
        var length = 0;
        var stop = delimiter[0];
        room[length++] = (byte)'"';
        if (_escapes && Formulas.NeedsEscape(text))
        {
            _hasEscaped = true;
            room[length++] = (byte)'\'';
        }

        for (var at = 0; at < text.Length; at++)
        {
            var c = text[at];
            if (c == stop || c is '"' or '\n' or '\r')
            {
                quotes = true;
                if (c == '"')
                    room[length++] = (byte)'"';
            }

            if (c < 0x80)
            {
                room[length++] = (byte)c;
                continue;
            }

            if (Rune.DecodeFromUtf16(text[at..], out var rune, out var used) != OperationStatus.Done)
                throw new DataPipeException(
                    "UnsupportedValue",
                    "The text holds half of a surrogate pair, which a text file cannot hold."
                )
                {
                    Field = name,
                };
            length += rune.EncodeToUtf8(room[length..]);
            at += used - 1;
        }

        if (quotes)
            room[length++] = (byte)'"';
        else
            room.Slice(1, --length).CopyTo(room);
        into.Advance(length);
    }
}
