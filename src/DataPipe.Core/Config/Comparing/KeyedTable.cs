using System.Text;
using DataPipe.Core.Formats;
using DataPipe.Core.Secrets;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Config.Comparing;

/// <summary>The rows of a file by their keys, which compare as a look-up's do: as trimmed text, ignoring case.</summary>
internal sealed class KeyedTable
{
    private readonly Dictionary<string, KeyedRow> _byKey = [];
    private readonly FieldPath[] _fields;
    private readonly List<string> _columns = [];
    private readonly HashSet<string> _knownColumns = new(StringComparer.OrdinalIgnoreCase);

    private KeyedTable(IEnumerable<string> key) => _fields = [.. key.Select(name => new FieldPath(name))];

    public List<KeyedRow> Rows { get; } = [];

    /// <summary>Every column that any row has.</summary>
    public Shape Columns { get; private set; } = Shape.Empty;

    public static KeyedTable Read(string path, IEnumerable<string> key, ReadOptions options, FormatRegistry formats)
    {
        using var input = InputFile.Open(path, options, formats);
        var table = new KeyedTable(key);
        var blankLines = ConfigFile.About(path, () => table.Fill(input));
        if (blankLines is [var first, ..])
            options.Warn?.Invoke(
                DataPipeException.Describe(
                    path,
                    first,
                    null,
                    $"{blankLines.Count} row(s) with a blank key, of which this is the first, were left out."
                )
            );
        return table;
    }

    public bool IsKeyField(string column) =>
        Array.Exists(_fields, field => field.SlotIn(Columns) == Columns.IndexOf(column));

    /// <summary>A row's key as it is written: one value, or a list of several.</summary>
    /// <param name="show">Takes the name and the value of each part, and masks what is secret.</param>
    public Value KeyOf(ValueMap cells, Func<string, Value, Value> show)
    {
        var parts = Array.ConvertAll(_fields, field =>
            show(field.Name, field.TryGet(cells, out var part) ? part : default)
        );
        return parts is [var only] ? only : Value.List(parts);
    }

    /// <summary>The row with the key of another table's row.</summary>
    public KeyedRow? Find(KeyedRow other) => _byKey.GetValueOrDefault(other.Form);

    // Null if a part is blank. Each part follows its length, so that "ab" and "c" are not "a" and "bc".
    private string? FormOf(Row row)
    {
        var form = new StringBuilder();
        foreach (var field in _fields)
        {
            var text = ComparisonForm.Of(field.Get(row).ToText());
            if (text.Length == 0)
                return null;
            form.Append(text.Length).Append(':').Append(text.ToUpperInvariant());
        }
        return form.ToString();
    }

    // Returns the lines of the rows that have a blank key.
    private List<long> Fill(InputFile input)
    {
        List<long> blankLines = [];
        HashSet<FieldPath> unseen = [.. _fields];
        Shape? lastShape = null;
        foreach (var row in input.ReadRows())
        {
            if (row.Problem is { } problem)
                throw problem;
            if (!row.IsRecord)
                throw new DataPipeException(
                    "NotARecord",
                    $"A table's row must be a record, not {row.ToValue().KindName}."
                )
                {
                    Line = row.Line,
                };
            if (row.Shape != lastShape)
                AddColumns(row.Shape);
            lastShape = row.Shape;
            if (unseen.Count > 0)
                unseen.RemoveWhere(field => field.TryGet(row, out _));
            if (!TryAdd(row))
                blankLines.Add(row.Line);
        }

        Columns = new Shape([.. _columns]);
        if (lastShape is not null && unseen.FirstOrDefault() is { } missing)
            throw new DataPipeException(
                "KeyNotFound",
                $"No row has this key field.{Spelling.Suggest(missing.Name, _columns)}"
            )
            {
                Field = missing.Name,
            };
        return blankLines;
    }

    // "Name" in one row and "name" in another are one column. In the same row they are two.
    private void AddColumns(Shape shape)
    {
        var hasTwins = shape.Names.Distinct(StringComparer.OrdinalIgnoreCase).Count() < shape.Count;
        foreach (var name in shape.Names)
        {
            if (_knownColumns.Add(name) || (hasTwins && !_columns.Contains(name)))
                _columns.Add(name);
        }
    }

    private bool TryAdd(Row row)
    {
        if (FormOf(row) is not { } form)
            return false;
        var keyed = new KeyedRow(form, row);
        if (!_byKey.TryAdd(form, keyed))
            throw Repeated(keyed);
        Rows.Add(keyed);
        return true;
    }

    private DataPipeException Repeated(KeyedRow row)
    {
        var key = KeyOf(row.Decode(), (name, part) => SecretNames.Matches(name) ? Redactor.Mask : part);
        return new DataPipeException(
            "DuplicateKey",
            $"The key {key.Describe()} is also that of the row on line {_byKey[row.Form].Line}. Add a field to -Key that tells them apart."
        )
        {
            Line = row.Line,
        };
    }
}
