using DataPipe.Core.Formats.Json;

namespace DataPipe.Tests.Sql;

public sealed class TableModeTests
{
    private const string People = "create table t (id integer primary key, name varchar(20), team varchar(5))";

    public static TheoryData<string> Providers => TestDatabase.Providers;

    [Theory]
    [MemberData(nameof(Providers))]
    public void Insert_is_the_default_and_takes_text_for_any_column(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(
            "create table t (id integer, name varchar(20), born date, score integer, note varchar(9) default 'none')"
        );
        db.Write(
                "table: t",
                "{ ID: '1', name: 007, born: '2001-02-03', score: 4.0 }, { ID: 2, name: '', born: '', score: ' ' }, { ID: 2 }"
            )
            .Is("+3 ~0 -0 =0 !0");
        Assert.Equal(
            ["1|007|2001-02-03|4|none", "2||null|null|none", "2|null|null|null|none"],
            db.Rows("select * from t order by id, name is null")
        );
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void The_upserts_A_B_A_end_as_A(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(People);
        const string Upsert = "table: t, mode: upsert, key: id";
        const string A = "{ id: 1, name: Ann, team: a }, { id: 2, name: Bo, team: null }";
        db.Write(Upsert, A).Is("+2 ~0 -0 =0 !0");
        db.Write(Upsert, "{ id: 1, name: ANN, team: a }, { id: 2, name: Bo, team: b }").Is("+0 ~2 -0 =0 !0");
        db.Write(Upsert, A).Is("+0 ~2 -0 =0 !0");
        db.Write(Upsert, A).Is("+0 ~0 -0 =2 !0");
        Assert.Equal(["1|Ann|a", "2|Bo|null"], db.Rows());
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void Of_records_with_one_key_the_last_counts(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(People, "insert into t values (1, 'A', 'x')");
        var outcome = db.Write(
            "table: t, mode: upsert, key: id",
            "{ id: 1, name: B }, { id: 2, name: C }, { id: '01', name: A }, { id: '2', name: D }"
        );
        outcome.Is("+1 ~0 -0 =1 !0");
        Assert.Equal(4, outcome.Counts.Written);
        Assert.Equal(["1|A|x", "2|D|null"], db.Rows());
    }

    [Theory]
    [InlineData("sqlite", "text collate nocase")]
    [InlineData("mysql", "varchar(300) collate utf8mb4_general_ci")]
    [InlineData("postgresql", "uuid")]
    [InlineData("odbc", "uuid")]
    public void Keys_compare_as_the_database_compares_them(string provider, string type)
    {
        const string Lower = "abcdef00-0000-0000-0000-000000000001";
        using var db = new TestDatabase(provider);
        db.Execute($"create table t (id {type} primary key, n integer)", $"insert into t values ('{Lower}', 1)");
        db.Write("table: t, mode: sync, key: id", $"{{ id: {Lower.ToUpperInvariant()}, n: 2 }}").Is("+0 ~1 -0 =0 !0");
        Assert.Equal([$"{Lower}|2"], db.Rows());
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void Sync_inserts_updates_and_deletes_and_its_plan_says_which(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(People, "insert into t values (1, 'Ann', 'a'), (2, 'Bo', 'a'), (3, 'Cy', 'b')");
        var outcome = db.Write(
            "table: t, mode: sync, key: [id]",
            "{ id: 1, name: Ann, team: a }, { id: 2, name: Bo, team: b }, { id: 4, name: Di, team: b }"
        );
        outcome.Is("+1 ~1 -1 =1 !0");
        Assert.Equal(["1|Ann|a", "2|Bo|b", "4|Di|b"], db.Rows());
        Assert.Equal(
            [
                """2 update id=2 {"team":"a"} {"team":"b"}""",
                """3 insert id=4 null {"id":4,"name":"Di","team":"b"}""",
                """0 delete id=3 {"id":3,"name":"Cy","team":"b"} null""",
            ],
            outcome.Preview.Plan
        );
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void A_scope_is_written_and_keeps_the_other_rows_out_of_reach(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(
            "create table t (team varchar(5), id integer, name varchar(9), primary key (team, id))",
            "insert into t values ('a', 1, 'Ann'), ('a', 2, 'Al'), ('b', 1, 'Bo'), ('b', 2, 'Bea')"
        );
        var outcome = db.Write(
            "table: t, mode: sync, key: id, scope: { team: a }",
            "{ id: 1, name: Amy }, { id: 3, name: Abe, team: a }, { id: 4, name: Ben, team: b }"
        );
        outcome.Is("+1 ~1 -1 =0 !1");
        Assert.Contains("outside", outcome.Applied.Refusals[3].Message);
        db.Write("table: t, mode: replace, scope: { team: b }", "{ id: 9, name: Bix }").Is("+1 ~0 -2 =0 !0");
        Assert.Equal(["a|1|Amy", "a|3|Abe", "b|9|Bix"], db.Rows("select * from t order by 1, 2"));
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void A_preview_changes_nothing_and_makes_no_table(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(People, "insert into t values (1, 'Ann', 'a')");
        foreach (var table in (string[])["t", "fresh"])
        {
            using var session = db.Open($"table: {table}, mode: sync, key: id, create: true");
            Assert.Equal(
                1,
                session
                    .Preview(new TestChanges("{ id: 2, name: B }, { id: 2, name: Bo }"), new TableObserver())
                    .Inserted
            );
        }

        Assert.Equal(["1|Ann|a"], db.Rows());
        Assert.False(db.HasTable("fresh"));
    }

    [Fact]
    public void A_missing_SQLite_file_is_made_only_by_the_apply()
    {
        using var db = new TestDatabase("sqlite");
        var path = db.Run.Variables["DB"] += ".new";
        Assert.Contains("create: true", Assert.Throws<DataPipeException>(() => db.Open("table: t")).Message);
        using var session = db.Open("table: t, create: true");
        var changes = new TestChanges("{ id: 1 }");
        session.Preview(changes, new TableObserver());
        Assert.False(File.Exists(path));
        session.Apply(changes, new TableLog(), new TableObserver());
        Assert.Equal(["""{"id":1}"""], db.Read("select * from t"));
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void Create_makes_columns_that_hold_the_values_and_find_them_equal_next_time(string provider)
    {
        using var db = new TestDatabase(provider);
        Value[] records =
        [
            ValueMap.Of(
                ("id", "007"),
                ("whole", long.MaxValue),
                ("price", 1.25m),
                ("flag", true),
                ("day", Value.Date(new DateOnly(2020, 1, 2))),
                ("at", Value.Date(new DateTime(2020, 1, 2, 3, 4, 5, 678))),
                ("bytes", Value.Binary([0, 92, 255])),
                ("mixed", 1)
            ),
            ValueMap.Of(("id", "7"), ("price", 3), ("mixed", "x")),
        ];
        const string Upsert = "table: t, mode: upsert, key: id, create: true";
        db.Write(Upsert, new TestChanges(records)).Is("+2 ~0 -0 =0 !0");
        db.Write(Upsert, new TestChanges(records)).Is("+0 ~0 -0 =2 !0");
        Assert.Equal(
            ["007|9223372036854775807|2020-01-02|2020-01-02T03:04:05.678|AFz/|1"],
            db.Rows("select id, whole, day, at, bytes, mixed from t where price * 4 = 5 and flag")
        );
        Assert.Equal("+0 ~0 -0 =0 !1", TestOutcome.Summarize(db.Write("table: t", "{ id: '7' }").Counts));
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void Names_stay_names_and_values_stay_values(string provider)
    {
        string[] texts =
        [
            "a\"b",
            "'; drop table t",
            "../x",
            "a`b]",
            "@p1 ? $1 {fn x}",
            "\\N",
            "\\.",
            "a\tb\r\nc\\",
            "é😀 -- /*",
        ];
        using var db = new TestDatabase(provider);
        db.Execute(People);
        foreach (var name in texts[..5])
        {
            var records = texts.Select(text => (Value)ValueMap.Of((name, text), ("v", text), ("s" + name, name)));
            var (json, template) = (
                JsonFormat.ToText(name),
                JsonFormat.ToText(name.Replace("{", "{{").Replace("}", "}}"))
            );
            var settings =
                $"table: {template}, mode: sync, key: [{json}], create: true, scope: {{ {JsonFormat.ToText("s" + name)}: {template} }}";
            db.Write(settings, new TestChanges(records)).Is($"+{texts.Length} ~0 -0 =0 !0");
            db.Write(settings, new TestChanges(records.Skip(1))).Is($"+0 ~0 -1 ={texts.Length - 1} !0");
            Assert.Equal(
                texts.Skip(1).Order(StringComparer.Ordinal),
                db.Rows($"select v from {db.Quote(name)}").Order(StringComparer.Ordinal)
            );
        }

        Assert.True(db.HasTable("t"));
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void A_missing_table_or_column_is_an_error_before_anything_is_written(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(People);
        Assert.Equal("TableNotFound", Assert.Throws<DataPipeException>(() => db.Open("table: nope")).ErrorId);
        Assert.Contains(
            "no column for 'naem'. Did you mean 'name'?",
            Assert.Throws<DataPipeException>(() => db.Write("table: t", "{ id: 1 }, { id: 2, naem: x }")).Message
        );
        Assert.Contains(
            "both stand for",
            Assert.Throws<DataPipeException>(() => db.Write("table: t", "{ id: 1, ID: 2 }")).Message
        );
        Assert.Empty(db.Rows());
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void A_key_that_finds_several_rows_changes_none(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(People, "insert into t values (1, 'Ann', 'a'), (2, 'Bo', 'a')");
        Assert.Equal(
            "AmbiguousKey",
            Assert
                .Throws<DataPipeException>(() => db.Write("table: t, mode: upsert, key: team", "{ team: a, name: X }"))
                .ErrorId
        );
        Assert.Equal(["1|Ann|a", "2|Bo|a"], db.Rows());
    }

    [Theory]
    [InlineData("postgresql")]
    [InlineData("odbc")]
    public void An_equal_row_is_not_touched(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute("create table t (id int primary key, price numeric(5, 2), code char(4), ok boolean, doc json)");
        const string Records = """{ id: 1, price: '1.5', code: ab, ok: 'true', doc: { a: [1] } }""";
        db.Write("table: T, mode: upsert, key: id", Records);
        var version = db.Rows("select xmin, ctid from t");
        db.Write("table: t, mode: upsert, key: id", Records).Is("+0 ~0 -0 =1 !0");
        Assert.Equal(version, db.Rows("select xmin, ctid from t"));
    }

    [Theory]
    [MemberData(nameof(TestDatabase.BulkProviders), MemberType = typeof(TestDatabase))]
    public void The_apply_uses_what_the_preview_staged(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(People);
        var changes = new TestChanges("{ id: 1, name: Ann }");
        db.Write("table: t, mode: upsert, key: id", changes).Is("+1 ~0 -0 =0 !0");
        Assert.Equal(1, changes.Passes);
    }

    [Fact]
    public void A_backslash_stays_one_where_MySQL_is_set_to_take_no_escapes()
    {
        using var db = new TestDatabase("mysql");
        db.Execute("set session sql_mode = 'ANSI_QUOTES,NO_BACKSLASH_ESCAPES,STRICT_ALL_TABLES'");
        db.Link.Driver.SetUp(db.Link.Connection);
        Assert.Equal(@"a\b'c", db.Link.Query("select @p1", @"a\b'c").Single()[0].AsString);
    }

    [Fact]
    public void A_registered_provider_takes_the_portable_path_and_wins_over_a_built_in_name()
    {
        using var db = new TestDatabase("sqlite");
        db.Execute(
            "create table t (id integer primary key, name text check (name <> 'bad'))",
            "insert into t values (1, 'a'), (2, 'b')"
        );
        db.Run.Providers.Register("odbc", Microsoft.Data.Sqlite.SqliteFactory.Instance);
        var settings = Calls.TestRun.Settings(
            "provider: odbc, connection: 'Data Source={env:DB};Pooling=false', table: t, mode: sync, key: id"
        );
        using var session = Core.Connectors.Sql.TableTarget.Compile(settings, db.Run.Providers).Open(db.Run.Context);
        var counts = session.Apply(
            new TestChanges("{ id: 1, name: bad }, { id: 3, name: c }"),
            new TableLog(),
            new TableObserver()
        );
        Assert.Equal("+1 ~0 -1 =0 !1", TestOutcome.Summarize(counts));
        Assert.Equal(["1|a", "3|c"], db.Rows());
    }

    [Theory]
    [InlineData("table: t, mode: upsert", "needs 'key'")]
    [InlineData("table: t, mode: sync, key: id, maxRemoved: 120%", "from 0% to 100%")]
    [InlineData("table: t, mode: sync, key: id, maxRemoved: -1", "whole number")]
    [InlineData("table: t, scope: { a: null }", "found nothing")]
    [InlineData("table: '{name}'", "cannot hold a {field}")]
    [InlineData("table: []", "names no table")]
    public void A_mistake_in_the_settings_is_named(string settings, string message)
    {
        using var db = new TestDatabase("sqlite");
        Assert.Contains(message, Assert.Throws<InvalidSettingsException>(() => db.Open(settings)).Message);
    }
}
