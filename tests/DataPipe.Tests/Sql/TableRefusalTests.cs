using DataPipe.Core.Connectors.Sql.Tables;

namespace DataPipe.Tests.Sql;

public sealed class TableRefusalTests
{
    private const string Upsert = "table: t, mode: upsert, key: id";

    private static readonly string[] Staff =
    [
        "create table teams (id integer primary key)",
        "insert into teams values (1)",
        """
            create table t (id integer primary key, mail varchar(9) not null unique, age integer, team integer,
                constraint adult check (age >= 18), foreign key (team) references teams (id))
            """,
        "insert into t values (1, 'ann', 30, 1)",
    ];

    public static TheoryData<string> Providers => TestDatabase.Providers;

    [Theory]
    [MemberData(nameof(Providers))]
    public void Each_kind_of_constraint_refuses_its_record_and_the_others_commit(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(Staff);
        var outcome = db.Write(
            Upsert,
            """
            { id: 2, mail: bo, age: 20, team: 1 }, { id: 3, mail: null }, { id: 4, mail: kid, age: 9 }, { id: 5, mail: ann },
            { id: 6, mail: lost, team: 7 }, { id: 7, mail: bo }, { id: 8, mail: cy }
            """
        );
        Assert.Equal("+2 ~0 -0 =0 !5", TestOutcome.Summarize(outcome.Counts));
        Assert.Equal([2, 3, 4, 5, 6], outcome.Applied.Refusals.Keys);
        Assert.Contains("adult", outcome.Applied.Refusals[3].Message);
        Assert.Equal(["1", "2", "8"], db.Rows("select id from t order by 1"));
        if (provider == "odbc")
            return;
        Assert.Equal(outcome.Counts, outcome.Foreseen);
        Assert.Equal(
            ["mail", null, "mail", "team", "mail"],
            outcome.Applied.Refusals.Values.Select(refusal => refusal.Field)
        );
    }

    [Theory]
    [InlineData("postgresql")]
    [InlineData("mysql")]
    [InlineData("odbc")]
    public void A_value_that_does_not_fit_is_refused_and_neither_cut_nor_guessed(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute("create table t (id integer primary key, n smallint, code varchar(3), day date)");
        var outcome = db.Write(
            Upsert,
            """
            { id: 1, n: abc }, { id: 2, n: '1.5' }, { id: 3, day: 01/02/03 }, { id: 4, day: '2021-02-30' }, { id: 5, n: 7, code: abc },
            { id: 6, code: abcd }, { id: 7, n: 99999 }
            """
        );
        Assert.Equal([1, 2, 3, 4, 6, 7], outcome.Applied.Refusals.Keys);
        Assert.Equal(
            ["n", "n", "day", "day"],
            outcome.Preview.Refusals.Values.Take(4).Select(refusal => refusal.Field)
        );
        Assert.DoesNotContain(outcome.Applied.Refusals.Values, refusal =>
            refusal.Message.Contains("datapipe_", StringComparison.Ordinal)
        );
        Assert.Equal(["5|7|abc|null"], db.Rows());
    }

    [Theory]
    [InlineData(
        "sqlite",
        "create trigger guard before insert on t when new.n % 97 = 0 begin select raise(abort, 'no thanks'); end"
    )]
    [InlineData(
        "mysql",
        "create trigger guard before insert on t for each row if new.n % 97 = 0 then signal sqlstate '45000' set message_text = 'no thanks'; end if"
    )]
    [InlineData("postgresql", null)]
    [InlineData("odbc", null)]
    public void Rows_that_a_trigger_refuses_are_found_among_many(string provider, string? trigger)
    {
        using var db = new TestDatabase(provider);
        db.Execute(
            "create table t (id integer primary key, n integer)",
            trigger
                ?? """
                create function guard() returns trigger language plpgsql as $$ begin if new.n % 97 = 0 then raise 'no thanks'; end if; return new; end $$;
                create trigger guard before insert on t for each row execute function guard()
                """
        );
        var outcome = db.Write(
            "table: t",
            new TestChanges(Enumerable.Range(1, 500).Select(id => (Value)ValueMap.Of(("id", id), ("n", id))))
        );
        Assert.Equal([97, 194, 291, 388, 485], outcome.Applied.Refusals.Keys);
        Assert.All(outcome.Applied.Refusals.Values, refusal => Assert.Contains("no thanks", refusal.Message));
        Assert.Equal(["495"], db.Rows("select count(*) from t"));
    }

    [Theory]
    [InlineData("postgresql")]
    [InlineData("mysql")]
    public void Bad_values_are_found_in_any_chunk(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute("create table t (id integer primary key, code varchar(6))");
        long[] bad = [1, 2, 5000, 8192, 8193, 19_999, 20_000];
        var records = Enumerable
            .Range(1, 20_000)
            .Select(id => (Value)ValueMap.Of(("id", $"{id}"), ("code", bad.Contains(id) ? "too long" : $"c{id}")));
        var outcome = db.Write(Upsert, new TestChanges(records));
        outcome.Is("+19993 ~0 -0 =0 !7");
        Assert.Equal(bad, outcome.Applied.Refusals.Keys);
        Assert.Equal(["19993"], db.Rows("select count(*) from t where code = concat('c', id)"));
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void A_row_may_refer_to_a_later_one_even_when_another_is_refused(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute("create table t (id integer primary key, boss integer, foreign key (boss) references t (id))");
        var outcome = db.Write(
            Upsert,
            "{ id: 1, boss: 2 }, { id: 2, boss: 3 }, { id: 5, boss: 6 }, { id: 6, boss: 99 }, { id: 3, boss: 4 }, { id: 4, boss: null }"
        );
        Assert.Equal([3, 4], outcome.Applied.Refusals.Keys);
        Assert.Equal(["1|2", "2|3", "3|4", "4|null"], db.Rows());
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void A_joiner_may_take_the_unique_value_of_a_leaver(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(Staff);
        db.Write("table: t, mode: sync, key: id", "{ id: 2, mail: ann }").Is("+1 ~0 -1 =0 !0");
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void When_the_last_record_of_a_key_is_refused_the_one_before_it_counts(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(Staff);
        var outcome = db.Write(
            Upsert,
            "{ id: 2, mail: old }, { id: 2, mail: bo }, { id: 2, mail: bo, age: 1 }, { id: 3, mail: cy }, { id: 3, mail: ann }"
        );
        Assert.Equal("+2 ~0 -0 =0 !2", TestOutcome.Summarize(outcome.Counts));
        Assert.Equal(["1|ann", "2|bo", "3|cy"], db.Rows("select id, mail from t order by 1"));
    }

    [Theory]
    [MemberData(nameof(TestDatabase.BulkProviders), MemberType = typeof(TestDatabase))]
    public void A_parent_that_an_earlier_output_brings_is_not_missed(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(Staff);
        using var session = db.Open("table: t, mode: replace");
        var changes = new TestChanges("{ id: 2, mail: bo, team: 2 }") { FollowsOtherChanges = true };
        Assert.Equal(0, session.Preview(changes, new TableObserver()).Failed);
        db.Write("table: teams", "{ id: 2 }");
        Assert.Equal(1, session.Apply(changes, new TableLog(), new TableObserver()).Inserted);
    }

    [Fact]
    public void SQLite_refers_to_a_table_by_its_name_in_any_case()
    {
        using var db = new TestDatabase("sqlite");
        db.Execute("create table t (id integer primary key, boss integer references T)");
        db.Write("table: t, mode: replace", "{ id: 1, boss: null }, { id: 2, boss: 1 }").Is("+2 ~0 -0 =0 !0");
    }

    [Fact]
    public void A_deferred_constraint_refuses_its_record_alone()
    {
        using var db = new TestDatabase("postgresql");
        db.Execute("create table t (id int primary key, boss int references t deferrable initially deferred)");
        db.Write(Upsert, "{ id: 1, boss: 9 }, { id: 2, boss: 3 }, { id: 3, boss: 2 }").Is("+2 ~0 -0 =0 !1");
    }

    [Fact]
    public void A_table_without_transactions_is_not_written()
    {
        using var db = new TestDatabase("mysql");
        db.Execute("create table t (id int) engine = MyISAM");
        Assert.Contains("no transactions", Assert.Throws<DataPipeException>(() => db.Open("table: t")).Message);
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, true)]
    public void The_search_sends_each_good_row_once_whatever_the_errors_say(int seed, bool namesRows)
    {
        var random = new Random(seed);
        for (var round = 0; round < 200; round++)
        {
            var share = Math.Pow(random.NextDouble(), 6);
            bool[] isBad = [.. Enumerable.Range(0, random.Next(6000)).Select(_ => random.NextDouble() < share)];
            List<long> written = [];
            List<long> refused = [];
            new FaultSearch(long.MaxValue, namesRows ? _ => random.Next(-1, 50) : null).Send(
                isBad.Length,
                Send,
                (row, _) => refused.Add(row)
            );
            var rows = Enumerable.Range(0, isBad.Length).ToLookup(row => isBad[row], row => (long)row);
            Assert.True(rows[false].SequenceEqual(written) && rows[true].SequenceEqual(refused));

            Exception Send(long start, long count)
            {
                if (isBad.AsSpan((int)start, (int)count).Contains(true))
                    return new InvalidDataException();
                written.AddRange(Enumerable.Range((int)start, (int)count).Select(row => (long)row));
                return null;
            }
        }
    }
}
