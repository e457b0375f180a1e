using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>SQLite, whose stage lies outside the file, so that a preview neither locks nor changes it.</summary>
internal sealed class SqliteDialect(SqlLink link) : StagingDialect(link)
{
    // The only primary key that has no index is the rowid.
    private const string ColumnsQuery = """
        select name, type, "notnull", dflt_value is not null, hidden,
            pk > 0 and not exists (select 1 from pragma_index_list(@p1) where origin = 'pk'),
            (select strict from pragma_table_list(@p1) where schema = 'main')
        from pragma_table_xinfo(@p1)
        """;

    private const string UniqueKeysQuery = """
        select l.name, c.name from pragma_index_list(@p1) l, pragma_index_info(l.name) c
        where l."unique" and not l.partial and l.origin <> 'pk'
        union all select 'primary key', name from pragma_table_info(@p1) where pk > 0
        """;

    // A key may spell its parent in any case, and one that names no column refers to the parent's primary key.
    private const string ForeignKeysQuery = """
        select k.id, k."from", coalesce((select name from pragma_table_list(k."table")), k."table"),
            coalesce(k."to", (select name from pragma_table_info(k."table") where pk = k.seq + 1))
        from pragma_foreign_key_list(@p1) k where (select foreign_keys from pragma_foreign_keys)
        """;

    public override CellFit Fit => ValueFit.ToKindIfStrict;

    protected override bool CreatesInTransaction => true;

    public override TableLayout? Describe(IReadOnlyList<string> name)
    {
        const string TableQuery =
            "select name, sql from sqlite_master where type in ('table', 'view') and name = @p1 collate nocase";
        if (Link.Query(TableQuery, NameOf(name)).ToList() is not [var table])
            return null;

        var columns = Link.Query(ColumnsQuery, table[0]).ToList();
        var parents = Link.Query(ForeignKeysQuery, table[0])
            .Select(row => (Value[])[row[0], row[1], Quote(row[2].ToText()), row[3]]);
        return new TableLayout(Quote(table[0].AsString), columns.ConvertAll(row => ToColumn(table[0].AsString, row)))
        {
            Checks = [.. ChecksIn(table[1].ToText())],
            UniqueKeys = ToUniqueKeys(Link.Query(UniqueKeysQuery, table[0])),
            ForeignKeys = ToForeignKeys(parents),
        };
    }

    public override void CreateStage(string name, IReadOnlyList<TableColumn> columns, IReadOnlyList<TableColumn> key) =>
        Link.Execute(
            $"create temporary table {name} ({Stage.Number} integer primary key, {Stage.Aside} integer default 0{Definitions(columns)})"
        );

    public override StageChunk NewChunk(string stage, IReadOnlyList<TableColumn> columns) =>
        new Chunk(Link, stage, columns);

    public override void FinishStage(string name, IReadOnlyList<TableColumn> key)
    {
        if (key.Count > 0)
            Link.Execute($"create index {name}_key on {name} ({string.Join(", ", key.Select(column => column.Sql))})");
    }

    public override string Differs(TableColumn column, string left, string right) =>
        $"{left} is not {right} collate binary";

    public override bool IsFaultOfRow(Exception error) =>
        error is SqliteException { SqliteErrorCode: raw.SQLITE_CONSTRAINT or raw.SQLITE_MISMATCH or raw.SQLITE_TOOBIG };

    // The provider wraps the reason: SQLite Error 19: 'NOT NULL constraint failed: people.name'.
    public override (string Reason, TableColumn? Column) Explain(Exception error, IReadOnlyList<TableColumn> columns)
    {
        var reason = error.Message[(error.Message.IndexOf('\'') + 1)..error.Message.LastIndexOf('\'')];
        return (
            reason.TrimEnd('.') + ".",
            columns.FirstOrDefault(column => reason.EndsWith($".{column.Name}", StringComparison.Ordinal))
        );
    }

    protected override string Quote(IReadOnlyList<string> name) => Quote(NameOf(name));

    // A real holds 15 digits. Longer numbers are kept as text, as dates are.
    protected override string TypeOf(NewColumn column, bool isKey) =>
        column.Kind switch
        {
            ColumnKind.Integer or ColumnKind.Boolean => "integer",
            ColumnKind.Number when column.WholeDigits + column.Places <= 15 => "real",
            ColumnKind.Binary => "blob",
            _ => "text",
        };

    // A file has one schema, so a dot is part of the name.
    private static string NameOf(IReadOnlyList<string> name) =>
        string.Join('.', name is ["main", _, ..] ? name.Skip(1) : name);

    // SQLite's own rules for a column's affinity, in their order.
    private static string AffinityOf(string declared)
    {
        if (Has("INT"))
            return "integer";
        if (Has("CHAR") || Has("CLOB") || Has("TEXT"))
            return "text";
        if (Has("BLOB") || declared.Length == 0 || declared.Equals("ANY", StringComparison.OrdinalIgnoreCase))
            return "blob";
        return Has("REAL") || Has("FLOA") || Has("DOUB") ? "real" : "numeric";

        bool Has(string part) => declared.Contains(part, StringComparison.OrdinalIgnoreCase);
    }

    // The checks are kept only in the text that made the table.
    private static IEnumerable<CheckConstraint> ChecksIn(string definition)
    {
        var tokens = SqlText.Tokens(definition, SqlSyntax.Sqlite).ToList();
        for (var at = 0; at < tokens.Count - 1; at++)
        {
            if (!tokens[at].Text.Equals("check", StringComparison.OrdinalIgnoreCase) || tokens[at + 1].Text != "(")
                continue;
            var start = tokens[++at].Start + 1;
            for (var depth = 1; depth > 0; )
                depth += tokens[++at].Text switch
                {
                    "(" => 1,
                    ")" => -1,
                    _ => 0,
                };
            var condition = definition[start..tokens[at].Start];
            yield return new CheckConstraint(condition.Trim(), condition);
        }
    }

    private TableColumn ToColumn(string table, Value[] row)
    {
        var name = row[0].AsString;
        var affinity = AffinityOf(row[1].ToText());
        var kind = affinity switch
        {
            "integer" => ColumnKind.Integer,
            "text" => ColumnKind.Text,
            "blob" => ColumnKind.Any,
            _ => ColumnKind.Number,
        };
        var isRowId = IsTrue(row[5]);
        var database = ((SqliteConnection)Link.Connection).Handle;
        raw.sqlite3_table_column_metadata(
            database,
            "main",
            table,
            name,
            out _,
            out string? collation,
            out _,
            out _,
            out _
        );
        return new TableColumn(name, Quote(name), affinity, kind)
        {
            Collation = collation is null ? "" : $"collate {Quote(collation)}",
            RefusesNull = IsTrue(row[2]) && !isRowId,
            HasDefault = IsTrue(row[3]) || IsTrue(row[4]),
            IsComputed = IsTrue(row[4]),
            IsStrict = isRowId || IsTrue(row[6]),
        };
    }

    private sealed class Chunk(SqlLink link, string stage, IReadOnlyList<TableColumn> columns) : ParameterChunk
    {
        public override void Send(int start, int count)
        {
            var markers = string.Join(", ", Enumerable.Range(1, columns.Count + 1).Select(link.Syntax.Marker));
            using var insert = link.Prepare($"insert into {stage} ({Stage.NumberAnd(columns)}) values ({markers})");

            // Outside a transaction, a savepoint starts one, which spares a commit for each row.
            link.Execute("savepoint datapipe_chunk");
            try
            {
                foreach (var row in Rows.GetRange(start, count))
                    insert.Execute(row);
            }
            catch (SqliteException)
            {
                link.Execute("rollback to datapipe_chunk; release datapipe_chunk");
                throw;
            }

            link.Execute("release datapipe_chunk");
        }
    }
}
