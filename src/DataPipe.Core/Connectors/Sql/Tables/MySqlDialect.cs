using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using MySqlConnector;

namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>MySQL and MariaDB, whose stage is filled by inserts of many rows. LOAD DATA LOCAL would turn errors into warnings.</summary>
internal sealed partial class MySqlDialect(SqlLink link) : StagingDialect(link)
{
    // The longest start of a text that every row format can index, in characters.
    private const int IndexedLength = 191;
    private const string IsTheTable = "table_schema = @p1 and table_name = @p2";

    private const string TableQuery = """
        select t.table_schema, t.table_name, t.engine, e.transactions
        from information_schema.tables t left join information_schema.engines e on e.engine = t.engine
        where t.table_schema = coalesce(@p1, database()) and t.table_name = @p2
        """;

    private const string ColumnsQuery = $"""
        select column_name, cast(column_type as char), cast(data_type as char), collation_name, is_nullable = 'NO',
            column_default is not null, extra
        from information_schema.columns where {IsTheTable} order by ordinal_position
        """;

    private const string UniqueKeysQuery =
        $"select index_name, column_name from information_schema.statistics where {IsTheTable} and non_unique = 0";

    private const string ForeignKeysQuery = $"""
        select constraint_name, column_name, referenced_table_schema, referenced_table_name, referenced_column_name
        from information_schema.key_column_usage where {IsTheTable} and referenced_table_name is not null
        """;

    private const string TriggersQuery = """
        select count(*) from information_schema.triggers
        where event_object_schema = @p1 and event_object_table = @p2 and action_timing = 'BEFORE'
        """;

    // MySQL's table of checks does not name their tables.
    private const string MariaDbChecksQuery = """
        select constraint_name, check_clause from information_schema.check_constraints
        where constraint_schema = @p1 and table_name = @p2
        """;

    protected override string TableOptions => " engine = InnoDB character set utf8mb4";

    public override string Quote(string name) => Enclose(name, '`', '`');

    public override TableLayout? Describe(IReadOnlyList<string> name)
    {
        var schema = name.Count > 1 ? string.Join('.', name.SkipLast(1)) : null;
        if (Link.Query(TableQuery, schema, name[^1]).ToList() is not [var table, ..])
            return null;
        if (table[3].ToText() == "NO")
            throw new NotSupportedException(
                $"Its engine, {table[2].ToText()}, has no transactions, so a failure would leave half a change."
            );

        var place = table[..2];
        var isMariaDb = Link.Connection.ServerVersion.Contains("MariaDB", StringComparison.Ordinal);
        var checks = isMariaDb ? Link.Query(MariaDbChecksQuery, place) : [];
        var parents = Link.Query(ForeignKeysQuery, place)
            .Select(row => (Value[])[row[0], row[1], QuoteTable(row[2..4]), row[4]]);
        return new TableLayout(QuoteTable(place), [.. Link.Query(ColumnsQuery, place).Select(ToColumn)])
        {
            HasTriggers = Link.Count(TriggersQuery, place) > 0,
            Checks = [.. checks.Select(row => new CheckConstraint(row[0].ToText(), row[1].ToText()))],
            UniqueKeys = ToUniqueKeys(Link.Query(UniqueKeysQuery, place)),
            ForeignKeys = ToForeignKeys(parents),
        };
    }

    // Unless it is strict, the server cuts a value to fit. The index comes with the table, since adding one would commit.
    public override void CreateStage(string name, IReadOnlyList<TableColumn> columns, IReadOnlyList<TableColumn> key)
    {
        var index = key.Count == 0 ? "" : $", index ({string.Join(", ", key.Take(4).Select(IndexPart))})";
        Link.Execute(
            "set session sql_mode = concat(@@sql_mode, ',STRICT_ALL_TABLES');"
                + $"create temporary table {name} ({Stage.Number} bigint primary key, {Stage.Aside} tinyint default 0{Definitions(columns)}{index}) engine = InnoDB"
        );
    }

    public override StageChunk NewChunk(string stage, IReadOnlyList<TableColumn> columns) =>
        new Chunk(Link, stage, columns);

    // As bytes, since most collations ignore case and trailing spaces.
    public override string Differs(TableColumn column, string left, string right) =>
        column.Kind is ColumnKind.Text or ColumnKind.Json
            ? $"not (cast({left} as binary) <=> cast({right} as binary))"
            : $"not ({left} <=> {right})";

    public override string Update(string table, string stage, IEnumerable<TableColumn> columns, string where) =>
        $"update {table} t, {stage} s set {string.Join(", ", columns.Select(column => $"t.{column.Sql} = s.{column.Sql}"))} where {where}";

    public override string Delete(string table, string where) => $"delete t from {table} t where {where}";

    // These have no SQLSTATE of their class: data cut short, no default, a wrong value, and MySQL's failed check.
    public override bool IsFaultOfRow(Exception error) =>
        base.IsFaultOfRow(error) || error is MySqlException { Number: 1265 or 1364 or 1366 or 3819 };

    public override long? RowIn(Exception error, string stage) =>
        AtRow().Match(error.Message) is { Success: true } row
            ? long.Parse(row.Groups[1].ValueSpan, CultureInfo.InvariantCulture) - 1
            : null;

    public override (string Reason, TableColumn? Column) Explain(Exception error, IReadOnlyList<TableColumn> columns)
    {
        var reason = AtRow().Replace(error.Message, "");
        var column = columns.FirstOrDefault(column =>
            reason.Contains($"column '{column.Name}'", StringComparison.OrdinalIgnoreCase)
            || reason.EndsWith($".`{column.Name}`", StringComparison.Ordinal)
        );
        return (reason.TrimEnd('.') + ".", column);
    }

    // A new key heeds case, as it does in the other databases.
    protected override string TypeOf(NewColumn column, bool isKey) =>
        column.Kind switch
        {
            ColumnKind.Integer => "bigint",
            ColumnKind.Number when DecimalTypeOf(column) is { } type => type,
            ColumnKind.Boolean => "boolean",
            ColumnKind.Date => "date",
            ColumnKind.Time => "time(6)",
            ColumnKind.DateTime => "datetime(6)",
            ColumnKind.Binary => isKey ? "varbinary(255)" : "longblob",
            _ when isKey => $"varchar({Math.Max(column.Longest, 255)}) collate utf8mb4_bin",
            ColumnKind.Json => "json",
            _ => "longtext",
        };

    private static string IndexPart(TableColumn column)
    {
        var isLong =
            column.Type.EndsWith("text", StringComparison.Ordinal)
            || column.Type.EndsWith("blob", StringComparison.Ordinal)
            || (
                SizedText().Match(column.Type) is { Success: true } sized
                && int.Parse(sized.Groups[1].ValueSpan, CultureInfo.InvariantCulture) > IndexedLength
            );
        return isLong ? $"{column.Sql}({IndexedLength})" : column.Sql;
    }

    private static ColumnKind KindOf(string type) =>
        type switch
        {
            "tinyint" or "smallint" or "mediumint" or "int" or "bigint" or "bit" or "year" => ColumnKind.Integer,
            "decimal" or "float" or "double" => ColumnKind.Number,
            "char" or "varchar" or "tinytext" or "text" or "mediumtext" or "longtext" => ColumnKind.Text,
            "date" => ColumnKind.Date,
            "datetime" => ColumnKind.DateTime,
            "timestamp" => ColumnKind.Instant,
            "json" => ColumnKind.Json,
            _ => ColumnKind.Other,
        };

    [GeneratedRegex(" at row ([0-9]{1,18})$")]
    private static partial Regex AtRow();

    [GeneratedRegex(@"^(?:var)?(?:char|binary)\(([0-9]+)\)")]
    private static partial Regex SizedText();

    private string QuoteTable(Value[] place) => Quote([place[0].ToText(), place[1].ToText()]);

    private TableColumn ToColumn(Value[] row)
    {
        var extra = row[6].ToText().ToUpperInvariant();
        var isCounted = extra.Contains("AUTO_INCREMENT", StringComparison.Ordinal);
        var kind = KindOf(row[2].ToText());
        return new TableColumn(row[0].ToText(), Quote(row[0].ToText()), row[1].ToText(), kind)
        {
            Collation = row[3].IsNull ? "" : $"collate {row[3].ToText()}",

            // For a null, the server puts in the next number or the time.
            RefusesNull = IsTrue(row[4]) && !isCounted && kind != ColumnKind.Instant,
            HasDefault = IsTrue(row[5]) || row[2].ToText() == "enum",
            IsComputed = extra.Contains(" GENERATED", StringComparison.Ordinal),
        };
    }

    private sealed class Chunk(SqlLink link, string stage, IReadOnlyList<TableColumn> columns) : ParameterChunk
    {
        public override void Send(int start, int count)
        {
            var sql = new StringBuilder($"insert into {stage} ({Stage.NumberAnd(columns)}) values ");
            List<Value> values = [];
            foreach (var row in Rows.GetRange(start, count))
            {
                sql.Append(values.Count == 0 ? "(" : ",(").AppendJoin(',', row.Select(MarkerFor)).Append(')');
                values.AddRange(row);
            }

            link.Execute(sql.ToString(), [.. values]);
        }

        // The provider sends an instant as its time in UTC, and the server reads a time in the session's zone.
        private static string MarkerFor(Value value) =>
            value is { Kind: ValueKind.DateTime, DateForm: DateForm.Utc or DateForm.Offset }
                ? "convert_tz(?, '+00:00', @@time_zone)"
                : "?";
    }
}
