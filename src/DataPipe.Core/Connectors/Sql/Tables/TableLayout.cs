namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>What a column holds, as far as it decides how a value is sent.</summary>
internal enum ColumnKind
{
    /// <summary>A type that the database reads from text, such as a UUID.</summary>
    Other,

    /// <summary>A SQLite column with no type, which keeps each value as it comes.</summary>
    Any,
    Text,
    Integer,
    Number,
    Boolean,
    Date,
    Time,

    /// <summary>A date and time with no zone.</summary>
    DateTime,
    Instant,
    Binary,
    Json,
}

/// <param name="Sql">The name, quoted.</param>
/// <param name="Type">The database's own name for the type.</param>
internal sealed record TableColumn(string Name, string Sql, string Type, ColumnKind Kind)
{
    /// <summary>The clause that tells how its text compares, or nothing.</summary>
    public string Collation { get; init; } = "";

    public bool RefusesNull { get; init; }

    public bool HasDefault { get; init; }

    public bool IsComputed { get; init; }

    /// <summary>True for a SQLite column that refuses values of another kind, which its stage would take.</summary>
    public bool IsStrict { get; init; }
}

internal sealed record CheckConstraint(string Name, string Condition);

internal sealed record UniqueConstraint(IReadOnlyList<string> Columns);

/// <param name="Parent">The quoted name of the table that is referred to.</param>
internal sealed record ForeignKey(IReadOnlyList<string> Columns, string Parent, IReadOnlyList<string> ParentColumns);

/// <summary>A table as its database describes it.</summary>
/// <param name="Sql">The name, quoted.</param>
internal sealed record TableLayout(string Sql, IReadOnlyList<TableColumn> Columns)
{
    /// <summary>False for a table that <c>create</c> has yet to make.</summary>
    public bool Exists { get; init; } = true;

    /// <summary>True when a trigger may change a row before its constraints are checked.</summary>
    public bool HasTriggers { get; init; }

    public IReadOnlyList<CheckConstraint> Checks { get; init; } = [];

    public IReadOnlyList<UniqueConstraint> UniqueKeys { get; init; } = [];

    public IReadOnlyList<ForeignKey> ForeignKeys { get; init; } = [];
}
