using System.Buffers;
using System.Globalization;
using System.Text;
using Npgsql;

namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>Rows in the text format of PostgreSQL's COPY, from which the server reads each value as it would a literal.</summary>
internal sealed class CopyChunk(SqlLink link, string stage, IReadOnlyList<TableColumn> columns) : StageChunk
{
    private static readonly SearchValues<char> Escaped = SearchValues.Create("\\\t\n\r");

    private readonly string _command = $"copy {stage} ({Stage.NumberAnd(columns)}) from stdin";
    private readonly bool[] _isInterval =
    [
        .. columns.Select(column => column.Type.StartsWith("interval", StringComparison.Ordinal)),
    ];
    private readonly ByteBuffer _bytes = new();
    private readonly List<int> _starts = [0];

    protected override long Size => _bytes.Length;

    [MethodImpl(Hot.Path)]
    public override void Add(long number, Value[] cells)
    {
        Numbers.Add(number);
        _bytes.Advance(Value.FormatCompact(number, 0, _bytes.GetSpan(Value.MaxScalarLength)));
        for (var slot = 0; slot < cells.Length; slot++)
        {
            ref readonly var cell = ref cells[slot];
            _bytes.Append((byte)'\t');
            if (cell.IsText && !_isInterval[slot])
                AppendText(cell.Span);
            else if (cell.IsNull)
                _bytes.Append(@"\N"u8);
            else if (cell.TryGetCompact(out var digits, out var scale))
                _bytes.Advance(Value.FormatCompact(digits, scale, _bytes.GetSpan(Value.MaxScalarLength)));
            else
                AppendText(ToLiteral(cell, columns[slot]));
        }

        _bytes.Append((byte)'\n');
        _starts.Add(_bytes.Length);
    }

    public override void Send(int start, int count)
    {
        using var deadline = link.StartDeadline();
        using var writer = (NpgsqlCopyTextWriter)((NpgsqlConnection)link.Connection).BeginTextImport(_command);
        writer.BaseStream.Write(_bytes.Written[_starts[start].._starts[start + count]]);
    }

    public override void Clear()
    {
        base.Clear();
        _bytes.Clear();
        _starts.RemoveRange(1, _starts.Count - 1);
    }

    private static string ToLiteral(in Value value, TableColumn column) =>
        value.Kind switch
        {
            ValueKind.Binary => PostgresLists.WriteBytes(value),
            ValueKind.List when column.Type.EndsWith("[]", StringComparison.Ordinal) => PostgresLists.WriteArray(
                value,
                holdsJson: column.Type is "json[]" or "jsonb[]"
            ),
            ValueKind.Map when column.Type.EndsWith("hstore", StringComparison.Ordinal) => PostgresLists.WritePairs(
                value.AsMap
            ),
            ValueKind.Text => ToInterval(value.AsString),
            _ => SqlDriver.TextOf(value),
        };

    // PostgreSQL does not read the days of a TimeSpan, as in 1.02:03:04.
    private static string ToInterval(string text) =>
        text.Contains(':')
        && TimeSpan.TryParseExact(text, "c", CultureInfo.InvariantCulture, out var span)
        && span.Days != 0
            ? string.Create(CultureInfo.InvariantCulture, $"{span.Days} days {span - TimeSpan.FromDays(span.Days):c}")
            : text;

    [MethodImpl(Hot.Path)]
    private void AppendText(ReadOnlySpan<char> text)
    {
        while (true)
        {
            var end = text.IndexOfAny(Escaped);
            var plain = end < 0 ? text : text[..end];
            _bytes.Advance(Encoding.UTF8.GetBytes(plain, _bytes.GetSpan(plain.Length * 3)));
            if (end < 0)
                return;
            _bytes.Append(
                text[end] switch
                {
                    '\t' => @"\t"u8,
                    '\n' => @"\n"u8,
                    '\r' => @"\r"u8,
                    _ => @"\\"u8,
                }
            );
            text = text[(end + 1)..];
        }
    }
}
