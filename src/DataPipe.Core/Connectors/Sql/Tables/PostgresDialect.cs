using System.Globalization;
using System.Text.RegularExpressions;
using Npgsql;

namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>PostgreSQL, whose stage is filled by COPY.</summary>
internal sealed partial class PostgresDialect(SqlLink link) : StagingDialect(link)
{
    private const string ColumnsQuery = """
        select a.attname, format_type(a.atttypid, a.atttypmod),
            format_type(coalesce(nullif(t.typbasetype, 0), t.oid), null), t.typcategory::text,
            (select format('collate %s.%I', c.collnamespace::regnamespace, c.collname) from pg_collation c where c.oid = a.attcollation),
            a.attnotnull, a.atthasdef or a.attidentity <> '' or t.typdefault is not null, a.attgenerated <> ''
        from pg_attribute a join pg_type t on t.oid = a.atttypid
        where a.attrelid = $1::regclass and a.attnum > 0 and not a.attisdropped order by a.attnum
        """;

    private const string ChecksQuery = """
        select conname, pg_get_expr(conbin, conrelid) from pg_constraint
        where conrelid = $1::regclass and contype = 'c' and convalidated order by conname
        """;

    private const string UniqueKeysQuery = """
        select i.indexrelid::regclass::text, a.attname
        from pg_index i join pg_attribute a on a.attrelid = i.indrelid and a.attnum = any ((i.indkey::int2[])[0:i.indnkeyatts - 1])
        where i.indrelid = $1::regclass and i.indisunique and i.indpred is null and i.indexprs is null
        """;

    private const string ForeignKeysQuery = """
        select c.conname, a.attname, c.confrelid::regclass::text, p.attname
        from pg_constraint c cross join unnest(c.conkey, c.confkey) as k (own, parent)
            join pg_attribute a on a.attrelid = c.conrelid and a.attnum = k.own
            join pg_attribute p on p.attrelid = c.confrelid and p.attnum = k.parent
        where c.conrelid = $1::regclass and c.contype = 'f' and c.conparentid = 0 and c.convalidated
        """;

    // The two lowest bits mean "for each row" and "before".
    private const string TriggersQuery =
        "select count(*) from pg_trigger where tgrelid = $1::regclass and tgtype & 3 = 3";

    public override CellFit Fit => ValueFit.AsWritten;

    protected override bool CreatesInTransaction => true;

    public override TableLayout? Describe(IReadOnlyList<string> name)
    {
        // Unquoted, the name would be folded to lower case.
        var found = Link.Query("select coalesce(to_regclass($1), to_regclass(lower($1)))::text", Quote(name)).Single()[
            0
        ];
        if (found.IsNull)
            return null;
        return new TableLayout(found.AsString, [.. Link.Query(ColumnsQuery, found).Select(ToColumn)])
        {
            HasTriggers = Link.Count(TriggersQuery, found) > 0,
            Checks =
            [
                .. Link.Query(ChecksQuery, found).Select(row => new CheckConstraint(row[0].AsString, row[1].AsString)),
            ],
            UniqueKeys = ToUniqueKeys(Link.Query(UniqueKeysQuery, found)),
            ForeignKeys = ToForeignKeys(Link.Query(ForeignKeysQuery, found)),
        };
    }

    // The joins are over whole tables, and each runs once, so they get memory and are not compiled.
    public override void CreateStage(string name, IReadOnlyList<TableColumn> columns, IReadOnlyList<TableColumn> key) =>
        Link.Execute(
            "select set_config('work_mem', '64MB', false) where pg_size_bytes(current_setting('work_mem')) < pg_size_bytes('64MB');"
                + "set jit = off;"
                + $"create temporary table {name} ({Stage.Number} bigint, {Stage.Aside} smallint default 0{Definitions(columns)})"
        );

    public override StageChunk NewChunk(string stage, IReadOnlyList<TableColumn> columns) =>
        new CopyChunk(Link, stage, columns);

    // Nothing analyzes a temporary table by itself.
    public override void FinishStage(string name, IReadOnlyList<TableColumn> key) =>
        Link.Execute($"analyze {name} ({Stage.NumberAnd(key)}, {Stage.Aside})");

    public override void IndexNumbers(string stage) => Link.Execute($"create index on {stage} ({Stage.Number})");

    // As text for the types that have no equality, such as json, or one that ignores case, such as citext.
    public override string Differs(TableColumn column, string left, string right) =>
        column.Kind is ColumnKind.Text or ColumnKind.Json or ColumnKind.Other
            ? $"{left}::text collate \"C\" is distinct from {right}::text collate \"C\""
            : $"{left} is distinct from {right}";

    // As COPY does, it writes a value that is given for an identity column.
    public override string Insert(string table, string columns, string query) =>
        $"insert into {table} ({columns}) overriding system value {query}";

    public override void Begin(TableJob job)
    {
        TakeTurn(job);

        // A deferred constraint would fail the commit, and name no record. Under replace, rows that others refer to are gone for a while.
        if (job.Target.Mode != TableMode.Replace)
            Link.Execute("set constraints all immediate");
    }

    public override Value Witness(TableJob job, TableOutcome outcome) => Link.Count("select txid_current()");

    public override bool? HasCommitted(TableJob job, Value witness)
    {
        // The session of a process that was killed may still be committing.
        TakeTurn(job);
        var status = Link.Query("select txid_status($1)", witness).Single()[0].ToText();
        Link.EndTransaction();
        return status is "committed" or "aborted" ? status == "committed" : null;
    }

    // 54000 is a value too large for its index.
    public override bool IsFaultOfRow(Exception error) =>
        base.IsFaultOfRow(error) || error is PostgresException { SqlState: "54000" };

    // In any language, the context of an error in COPY names the table and then the line.
    public override long? RowIn(Exception error, string stage)
    {
        var context = (error as PostgresException)?.Where ?? "";
        var at = context.IndexOf(stage, StringComparison.Ordinal);
        return at >= 0 && Digits().Match(context, at + stage.Length) is { Success: true } line
            ? long.Parse(line.ValueSpan, CultureInfo.InvariantCulture) - 1
            : null;
    }

    public override (string Reason, TableColumn? Column) Explain(Exception error, IReadOnlyList<TableColumn> columns)
    {
        var fault = (PostgresException)error;
        var column = columns.FirstOrDefault(column =>
            column.Name == fault.ColumnName
            || fault.Where?.Contains($", column {column.Name}: ", StringComparison.Ordinal) == true
        );
        return (fault.MessageText.TrimEnd('.') + ".", column);
    }

    protected override string TypeOf(NewColumn column, bool isKey) =>
        column.Kind switch
        {
            ColumnKind.Integer => "bigint",
            ColumnKind.Number => "numeric",
            ColumnKind.Boolean => "boolean",
            ColumnKind.Date => "date",
            ColumnKind.Time => "time",
            ColumnKind.DateTime => "timestamp",
            ColumnKind.Instant => "timestamptz",
            ColumnKind.Binary => "bytea",
            ColumnKind.Json => "jsonb",
            _ => "text",
        };

    private static ColumnKind KindOf(string baseType, string category) =>
        baseType switch
        {
            "smallint" or "integer" or "bigint" or "bit" => ColumnKind.Integer,
            "numeric" or "real" or "double precision" => ColumnKind.Number,
            "boolean" => ColumnKind.Boolean,
            "date" => ColumnKind.Date,
            "timestamp without time zone" => ColumnKind.DateTime,
            "timestamp with time zone" => ColumnKind.Instant,
            "bytea" => ColumnKind.Binary,
            "json" or "jsonb" => ColumnKind.Json,
            _ => category == "S" ? ColumnKind.Text : ColumnKind.Other,
        };

    [GeneratedRegex("[0-9]{1,18}")]
    private static partial Regex Digits();

    // Two runs that write one table take turns, and nobody else waits. The first key is "Pipe" in ASCII.
    private void TakeTurn(TableJob job)
    {
        Link.Begin();
        Link.Execute("select pg_advisory_xact_lock(1349087333, $1::regclass::oid::int)", job.Layout.Sql);
    }

    private TableColumn ToColumn(Value[] row) =>
        new(row[0].AsString, Quote(row[0].AsString), row[1].AsString, KindOf(row[2].AsString, row[3].AsString))
        {
            Collation = row[4].ToText(),
            RefusesNull = IsTrue(row[5]),
            HasDefault = IsTrue(row[6]),
            IsComputed = IsTrue(row[7]),
        };
}
