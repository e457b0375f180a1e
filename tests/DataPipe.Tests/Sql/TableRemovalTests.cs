namespace DataPipe.Tests.Sql;

public sealed class TableRemovalTests
{
    private const string Sync = "table: t, mode: sync, key: id";

    public static TheoryData<string> Providers => TestDatabase.Providers;

    [Theory]
    [MemberData(nameof(Providers))]
    public void More_removals_than_allowed_change_nothing(string provider)
    {
        using var db = Hundred(provider);
        foreach (var mode in (string[])["sync", "replace"])
        {
            var settings = $"table: t, mode: {mode}, key: id";
            Assert.Contains("would lose 21 of its 100 rows", Refusal(db, settings, First(79)).Message);
            Assert.Equal("TooManyRemovals", Refusal(db, $"{settings}, maxRemoved: 0", First(99)).ErrorId);
            Assert.Equal("TooManyRemovals", Refusal(db, $"{settings}, maxRemoved: 2.5%", First(97)).ErrorId);
        }

        db.Write(Sync, First(80)).Is("+0 ~80 -20 =0 !0");
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void No_records_empty_a_table_only_when_all_may_go(string provider)
    {
        using var db = Hundred(provider);
        Assert.Contains("No records", Refusal(db, $"{Sync}, maxRemoved: 1000", "").Message);
        Assert.Contains("No records", Refusal(db, "table: t, mode: replace, maxRemoved: 99%", "").Message);
        db.Write("table: t, mode: upsert, key: id", "").Is("+0 ~0 -0 =0 !0");
        db.Write($"{Sync}, maxRemoved: 100%", "").Is("+0 ~0 -100 =0 !0");
        db.Execute("insert into t values (1, 1)");
        db.Write("table: t, mode: replace, maxRemoved: 100%", "").Is("+0 ~0 -1 =0 !0");
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void A_reject_and_a_refused_record_protect_their_rows(string provider)
    {
        using var db = Hundred(provider);
        var changes = new TestChanges([.. Records(96), ValueMap.Of(("id", "97"), ("n", Value.Null))])
        {
            Rejected = 1,
            ProtectedKeys =
            [
                ["098"],
            ],
        };
        Assert.Equal("+0 ~96 -2 =0 !1", TestOutcome.Summarize(db.Write(Sync, changes).Counts));
        Assert.Equal(["97|0", "98|0"], db.Rows("select * from t where id > 96 order by 1"));
    }

    [Theory]
    [InlineData("postgresql")]
    [InlineData("mysql")]
    [InlineData("odbc")]
    public void A_value_that_does_not_fit_protects_its_row_and_such_a_key_all_rows(string provider)
    {
        using var db = Hundred(provider);
        db.Write(Sync, new TestChanges([.. Records(98), ValueMap.Of(("id", 99), ("n", "x"))])).Is("+0 ~98 -1 =0 !1");
        db.Write(Sync, new TestChanges([.. Records(98), ValueMap.Of(("id", "99x"), ("n", 1))])).Is("+0 ~0 -0 =98 !1");
        Assert.Contains("not known for sure", Assert.Single(db.Run.Warnings));
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void An_unknown_key_keeps_all_rows_unless_that_is_overruled(string provider)
    {
        using var db = Hundred(provider);
        var changes = new TestChanges(Records(95)) { Rejected = 1, RejectedWithUnknownKey = 1 };
        db.Write(Sync, changes).Is("+0 ~95 -0 =0 !0");
        Assert.Contains("No row is removed", Assert.Single(db.Run.Warnings));
        db.Write($"{Sync}, despiteRejects: true", changes).Is("+0 ~0 -5 =95 !0");
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void Rejects_that_are_fed_back_remove_no_row(string provider)
    {
        using var db = Hundred(provider);
        var changes = new TestChanges(Records(95)) { ArePart = true };
        Assert.Equal("ReplaceWithRejects", Refusal(db, "table: t, mode: replace", changes).ErrorId);
        db.Write(Sync, changes).Is("+0 ~95 -0 =0 !0");
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void Replace_fails_on_any_reject_unless_that_is_overruled(string provider)
    {
        using var db = Hundred(provider);
        const string Replace = "table: t, mode: replace";
        var refused = new TestChanges([.. Records(99), ValueMap.Of(("id", 100), ("n", -1))]);
        Assert.Equal("ReplaceWithRejects", Refusal(db, Replace, new TestChanges(Records(99)) { Rejected = 1 }).ErrorId);
        Assert.Contains("record 100", Refusal(db, Replace, refused).Message);
        Assert.Equal(
            "+99 ~0 -100 =0 !1",
            TestOutcome.Summarize(db.Write($"{Replace}, despiteRejects: true", refused).Counts)
        );
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void Rows_that_came_after_the_preview_count_against_the_limit(string provider)
    {
        using var db = Hundred(provider);
        using var session = db.Open($"{Sync}, maxRemoved: 1");
        var changes = First(99);
        session.Preview(changes, new TableObserver());
        db.Execute("insert into t values (101, 0)");
        Assert.Equal(
            "TooManyRemovals",
            Assert.Throws<DataPipeException>(() => session.Apply(changes, new TableLog(), new TableObserver())).ErrorId
        );
        Assert.Equal(["101|0"], db.Rows("select count(*), sum(n) from t"));
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void A_row_that_cannot_be_deleted_takes_back_the_whole_change(string provider)
    {
        using var db = Hundred(provider);
        db.Execute(
            "create table child (id integer, foreign key (id) references t (id))",
            "insert into child values (100)"
        );
        Assert.Equal("TableFailed", Refusal(db, Sync, First(99)).ErrorId);
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void A_row_with_no_key_stays(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute("create table t (id integer, n integer)", "insert into t values (null, 1), (2, 2)");
        db.Write(Sync, "{ id: 3, n: 3 }").Is("+1 ~0 -1 =0 !0");
        Assert.Equal(["1", "3"], db.Rows("select n from t order by 1"));
    }

    [Theory]
    [InlineData("create table t (id integer primary key, n integer)")]
    [InlineData("create table t (id int primary key, n real) strict")]
    public void A_key_that_SQLite_cannot_hold_protects_all_rows(string table)
    {
        using var db = new TestDatabase("sqlite");
        db.Execute(table, "insert into t values (1, 1), (99, 1)");
        db.Write(Sync, "{ id: '01', n: '2' }, { id: 99x, n: 2 }").Is("+0 ~1 -0 =0 !1");
        Assert.Contains("not known for sure", Assert.Single(db.Run.Warnings));
    }

    [Theory]
    [InlineData("create table t (id int primary key)")]
    [InlineData("create table t (id integer primary key) without rowid")]
    public void SQLite_keeps_text_in_a_column_for_numbers_where_it_can(string table)
    {
        using var db = new TestDatabase("sqlite");
        db.Execute(table);
        db.Write(Sync, "{ id: 99x }").Is("+1 ~0 -0 =0 !0");
    }

    [Theory]
    [InlineData(
        "sqlite",
        "create trigger fold after insert on t begin update t set id = lower(id) where id = new.id; end"
    )]
    [InlineData("mysql", "create trigger fold before insert on t for each row set new.id = concat(new.id, '.')")]
    [InlineData(
        "postgresql",
        """
            create function fold() returns trigger language plpgsql as $$ begin new.id = lower(new.id); return new; end $$;
            create trigger fold before insert on t for each row execute function fold()
            """
    )]
    public void Sync_does_not_delete_a_new_row_whose_key_a_trigger_changed(string provider, string trigger)
    {
        using var db = new TestDatabase(provider);
        db.Execute("create table t (id varchar(9) primary key)", "insert into t values ('al'), ('cy')", trigger);
        var error = Assert.Throws<DataPipeException>(() => db.Write(Sync, "{ id: al }, { id: BO }"));
        Assert.Contains("key of record 2", error.Message);
        Assert.Equal(["al", "cy"], db.Rows());
    }

    private static TestDatabase Hundred(string provider)
    {
        var db = new TestDatabase(provider);
        db.Execute(
            "create table t (id integer primary key, n integer not null check (n >= 0))",
            $"insert into t values {string.Join(", ", Enumerable.Range(1, 100).Select(id => $"({id}, 0)"))}"
        );
        return db;
    }

    private static IEnumerable<Value> Records(int count) =>
        Enumerable.Range(1, count).Select(id => (Value)ValueMap.Of(("id", id), ("n", 1)));

    private static TestChanges First(int count) => new(Records(count));

    /// <summary>The error of a write that must leave the hundred rows as they were.</summary>
    private static DataPipeException Refusal(TestDatabase db, string settings, TestChanges changes)
    {
        var error = Assert.Throws<DataPipeException>(() => db.Write(settings, changes));
        Assert.Equal(["100|0"], db.Rows("select count(*), sum(n) from t"));
        return error;
    }
}
