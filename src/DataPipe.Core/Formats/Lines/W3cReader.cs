using DataPipe.Core.Formats.Tables;

namespace DataPipe.Core.Formats.Lines;

/// <summary>Reads the W3C extended log format of IIS, Exchange, CloudFront and others. Each <c>#Fields:</c> names the columns of the lines below it.</summary>
internal sealed class W3cReader(ReadRequest request) : LineReader(request)
{
    private const string Directive = "#Fields";

    private readonly ShapeCache _shapes = new();
    private readonly Shape _unparsed = new("text");
    private readonly List<Value> _cells = [];
    private Shape? _first;
    private Shape? _fields;
    private bool _usesCommas;

    public override Shape? Header => _first;

    protected override void Read(in Value line, long number, RowBatch batch)
    {
        // A log that is still open ends in NULs, and joined logs keep the marks of their parts.
        var start = line.Span.Length - line.Span.TrimStart("\0\uFEFF").Length;
        var entry = line.Slice(start, line.Span[start..].TrimEnd("\0 ").Length);
        if (entry.IsBlank)
            Request.Info.EmptyRows++;
        else if (entry.Span[0] != '#')
            ReadEntry(entry, batch.Add(number));
        else if (entry.Span.StartsWith(Directive, StringComparison.OrdinalIgnoreCase))
            ReadFields(entry.Span[Directive.Length..], number);
    }

    // Where the quote stands that closes a field, if the field is quoted to its very end.
    private static int ClosingQuote(ReadOnlySpan<char> rest, char separator)
    {
        if (rest is not ['"', ..])
            return -1;
        for (var at = 1; rest[at..].IndexOf('"') is >= 0 and var next; at += 2)
        {
            at += next;
            if (at + 1 == rest.Length || rest[at + 1] == separator)
                return at;
            if (rest[at + 1] != '"')
                break;
        }
        return -1;
    }

    private void ReadFields(ReadOnlySpan<char> names, long number)
    {
        if (names is not [':' or '\t', ..])
            return;
        var text = names[1..].Trim().ToString();
        _usesCommas = text.Contains(',') && !text.AsSpan().ContainsAny(' ', '\t');
        var titles = _usesCommas ? text.Split(',') : text.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        if (titles.Length > FormatLimits.MaxColumns)
            throw FormatLimits.TooManyColumns(number);
        _fields = _shapes.Get([.. TableHeader.Name(titles, titles.Length).Names]);
        _first ??= _fields;
    }

    private void ReadEntry(in Value entry, Row row)
    {
        if (_fields is null)
            throw new DataPipeException(
                "InvalidLog",
                "No #Fields: line names the columns above this entry. For another kind of log, use the format lines and a parse step."
            )
            {
                Line = row.Line,
            };
        var separator = SeparatorOf(entry.Span);
        // IIS quotes nothing, so there a quote is whatever a client sent. Logs with commas do quote.
        if (
            TrySplit(entry, separator, heedsQuotes: true)
            || (!_usesCommas && TrySplit(entry, separator, heedsQuotes: false))
        )
        {
            _cells.CopyTo(row.Start(_fields));
            return;
        }
        row.Start(_unparsed)[0] = entry;
        row.Problem = new DataPipeException(
            "InvalidLog",
            _cells.Count < _fields.Count
                ? $"The entry has only {_cells.Count} of the {_fields.Count} fields that #Fields: names, as if cut short."
                : $"The entry has more than the {_fields.Count} fields that #Fields: names."
        )
        {
            Line = row.Line,
        };
    }

    // CloudFront names its fields with spaces between them, and separates its values with tabs.
    private char SeparatorOf(ReadOnlySpan<char> entry)
    {
        if (_usesCommas)
            return ',';
        return entry.Contains('\t') ? '\t' : ' ';
    }

    private bool TrySplit(in Value entry, char separator, bool heedsQuotes)
    {
        _cells.Clear();
        var text = entry.Span;
        for (var at = 0; at <= text.Length && _cells.Count <= _fields!.Count; at++)
        {
            var rest = text[at..];
            if (separator == ' ' && rest is [' ', ..])
                continue;
            if (heedsQuotes && ClosingQuote(rest, separator) is > 0 and var close)
            {
                _cells.Add(rest[1..close].ToString().Replace("\"\"", "\"", StringComparison.Ordinal));
                at += close + 1;
                continue;
            }
            var length = rest.IndexOf(separator) is >= 0 and var end ? end : rest.Length;
            _cells.Add(rest[..length] is "-" ? Value.Null : entry.Slice(at, length));
            at += length;
        }
        return _cells.Count == _fields!.Count;
    }
}
