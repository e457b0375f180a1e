namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>A column that <c>create</c> makes, with the least kind that holds all its values.</summary>
internal sealed class NewColumn(string name)
{
    private ColumnKind? _kind;

    public string Name => name;

    public ColumnKind Kind => _kind ?? ColumnKind.Text;

    /// <summary>The most digits before the point of any number.</summary>
    public long WholeDigits { get; private set; }

    /// <summary>The most digits after the point of any number.</summary>
    public long Places { get; private set; }

    /// <summary>The length of the longest text.</summary>
    public int Longest { get; private set; }

    public void Add(in Value value)
    {
        if (value.IsBlank)
            return;
        var kind = KindOf(value);
        _kind = (_kind ?? kind, kind) switch
        {
            var (before, now) when before == now => now,
            (ColumnKind.Integer or ColumnKind.Number, ColumnKind.Integer or ColumnKind.Number) => ColumnKind.Number,
            (ColumnKind.Date or ColumnKind.DateTime, ColumnKind.Date or ColumnKind.DateTime) => ColumnKind.DateTime,
            _ => ColumnKind.Text,
        };
        Longest = Math.Max(Longest, value.IsText ? value.Span.Length : SqlDriver.TextOf(value).Length);
        if (!value.IsFinite)
            return;
        var (_, digits, exponent) = Numbers.Canonical(value);
        WholeDigits = Math.Max(WholeDigits, exponent);
        Places = Math.Max(Places, digits.Length - exponent);
    }

    private static ColumnKind KindOf(in Value value) =>
        value.Kind switch
        {
            ValueKind.Boolean => ColumnKind.Boolean,
            ValueKind.Number when value.IsInteger && value.TryGetInt64(out _) => ColumnKind.Integer,
            ValueKind.Number when value.IsFinite => ColumnKind.Number,
            ValueKind.Binary => ColumnKind.Binary,
            ValueKind.List or ValueKind.Map => ColumnKind.Json,
            ValueKind.DateTime => value.DateForm switch
            {
                DateForm.Date => ColumnKind.Date,
                DateForm.Time => ColumnKind.Time,
                DateForm.Local => ColumnKind.DateTime,
                _ => ColumnKind.Instant,
            },
            _ => ColumnKind.Text,
        };
}
