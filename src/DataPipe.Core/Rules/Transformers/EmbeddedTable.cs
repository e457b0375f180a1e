using System.Text;

namespace DataPipe.Core.Rules.Transformers;

/// <summary>CSV inside one cell. Unlike a file, it has no encoding, dialect or title rows to detect.</summary>
internal sealed class EmbeddedTable(char separator, char quote, bool hasHeader)
{
    /// <summary>Padding makes a table larger than its text.</summary>
    public const int MaxCells = 1_000_000;

    private static string TooManyCells => $"has more than {MaxCells} cells, which is the limit";

    public string? Read(ref Value value, in RuleCall call)
    {
        if (Split(value.Span, out var rows) is { } fault)
            return fault;
        if (!hasHeader || rows.Count == 0)
        {
            value = Value.List([.. rows.Select(row => Value.List(row))]);
            return null;
        }

        string[] names = [.. rows[0].Select(name => name.AsString)];
        if (names.Distinct().Count() < names.Length)
            return "has a header that repeats a name";
        if (rows.FindIndex(row => row.Count > names.Length) is >= 0 and var surplus)
            return $"has more cells in its row {surplus + 1} than in its header";
        if ((long)names.Length * rows.Count > MaxCells)
            return TooManyCells;
        var shape = new Shape(names);
        value = Value.List([
            .. rows.Skip(1)
                .Select(row =>
                    (Value)new ValueMap(shape, [.. row, .. Enumerable.Repeat<Value>("", names.Length - row.Count)])
                ),
        ]);
        return null;
    }

    private string? Split(ReadOnlySpan<char> text, out List<List<Value>> rows)
    {
        rows = [];
        var row = new List<Value>();
        var cell = new StringBuilder();
        var count = 0;
        var inQuotes = false;
        var wasQuoted = false;
        for (var at = 0; at <= text.Length; at++)
        {
            var c = at < text.Length ? text[at] : '\n';
            if (c == quote && inQuotes && at + 1 < text.Length && text[at + 1] == quote)
            {
                cell.Append(text[++at]);
            }
            else if (c == quote && (inQuotes || (cell.Length == 0 && !wasQuoted)))
            {
                inQuotes = !inQuotes;
                wasQuoted = true;
            }
            else if (inQuotes || (c != separator && c is not ('\r' or '\n')))
            {
                cell.Append(c);
            }
            else
            {
                row.Add(cell.ToString());
                var isEmptyLine = c != separator && !wasQuoted && row is [{ IsBlank: true }];
                if (!isEmptyLine && ++count > MaxCells)
                    return TooManyCells;
                if (c != separator && !isEmptyLine)
                    rows.Add(row);
                row = c == separator ? row : [];
                wasQuoted = false;
                cell.Clear();
            }
        }

        return inQuotes ? "has a quote that is not closed" : null;
    }
}
