using DataPipe.Core.Connectors;
using DataPipe.Core.Formats.Json;

namespace DataPipe.Tests.Sql;

public sealed class TableResumeTests
{
    private const string Log = "create table t (id integer, note varchar(40) check (note <> 'bad'))";
    private const string Records = "{ id: 1, note: a }, { id: 2, note: b }, { id: 3, note: bad }";

    public static TheoryData<string> Providers => TestDatabase.Providers;

    [Theory]
    [MemberData(nameof(Providers))]
    public void A_crash_around_the_commit_neither_loses_nor_repeats_a_change(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(Log);
        foreach (var mode in (string[])["mode: insert", "mode: upsert, key: id"])
        {
            foreach (var (entry, afterWriting) in ((int, bool)[])[(1, false), (1, true), (2, false), (2, true)])
            {
                db.Execute("delete from t");
                var log = new TableLog { DiesAt = entry, DiesAfterWriting = afterWriting };
                Crash(db, $"table: t, {mode}", log);
                Assert.Equal(entry == 1 ? 0 : 2, db.Rows().Length);

                // Somebody else writes the table meanwhile.
                db.Execute("insert into t values (9, 'z')");
                var observer = new TableObserver();
                Assert.Equal("+2 ~0 -0 =0 !1", TestOutcome.Summarize(Resume(db, $"table: t, {mode}", log, observer)));
                Assert.Equal([3], observer.Refusals.Keys);
                Assert.Equal(["1|a", "2|b", "9|z"], db.Rows());
            }
        }
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void A_key_that_has_come_to_find_several_rows_changes_none(string provider)
    {
        const string Upsert = "table: t, mode: upsert, key: id";
        using var db = new TestDatabase(provider);
        db.Execute(Log);
        var log = new TableLog { DiesAt = 1 };
        Crash(db, Upsert, log);
        db.Execute("insert into t values (1, 'x'), (1, 'x')");

        var error = Assert.Throws<DataPipeException>(() => Resume(db, Upsert, log, new TableObserver()));

        Assert.Equal("AmbiguousKey", error.ErrorId);
        Assert.Equal(["1|x", "1|x"], db.Rows());
    }

    [Theory]
    [MemberData(nameof(Providers))]
    public void Rows_that_were_there_before_do_not_pass_for_the_insert(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(Log);
        db.Write("table: t", Records);
        var log = new TableLog { DiesAt = 1, DiesAfterWriting = true };
        Crash(db, "table: t", log);
        Resume(db, "table: t", log, new TableObserver());
        Assert.Equal(4, db.Rows().Length);
    }

    [Fact]
    public void An_insert_that_left_no_trace_is_unknown_and_not_repeated()
    {
        using var db = new TestDatabase("mysql");
        db.Execute(
            "create table t (id integer, note text)",
            "create trigger stamp before insert on t for each row set new.note = uuid()"
        );
        var log = new TableLog { DiesAt = 2 };
        Crash(db, "table: t", log);
        var observer = new TableObserver();
        Assert.Equal(3, Resume(db, "table: t", log, observer).Unknown);
        Assert.All(observer.Refusals.Values, refusal => Assert.Equal(ChangeObserver.UnknownRule, refusal.Rule));
        Assert.Equal(3, db.Rows().Length);
    }

    [Theory]
    [InlineData("sqlite")]
    [InlineData("postgresql")]
    public void A_table_that_was_made_goes_with_the_change(string provider)
    {
        using var db = new TestDatabase(provider);
        var log = new TableLog { DiesAt = 1, DiesAfterWriting = true };
        Crash(db, "table: t, create: true", log);
        Assert.False(db.HasTable("t"));
        Assert.Equal(3, Resume(db, "table: t, create: true", log, new TableObserver()).Inserted);
    }

    [Fact]
    public void A_connection_that_was_lost_after_the_preview_is_replaced()
    {
        using var db = new TestDatabase("postgresql");
        db.Execute(Log);
        var name = Guid.NewGuid().ToString("N");
        db.Run.Variables["DB"] += $"&application_name={name}";
        using var session = db.Open("table: t");
        session.Preview(new TestChanges(Records), new TableObserver());
        db.Execute($"select pg_terminate_backend(pid, 5000) from pg_stat_activity where application_name = '{name}'");
        Assert.Equal(2, session.Apply(new TestChanges(Records), new TableLog(), new TableObserver()).Inserted);
    }

    [Theory]
    [InlineData("postgresql")]
    [InlineData("mysql")]
    public void A_wait_for_a_lock_ends_at_a_stop_or_at_the_timeout(string provider)
    {
        using var db = new TestDatabase(provider);
        db.Execute(
            "create table t (id integer primary key, note varchar(9))",
            "insert into t values (1, 'x')",
            "begin",
            "update t set note = 'y'"
        );
        var calls = 0;
        var stopping = new TableObserver
        {
            OnProgress = () => new CancellationToken(++calls > 3).ThrowIfCancellationRequested(),
        };
        Assert.Throws<OperationCanceledException>(() =>
            Resume(db, "table: t, mode: upsert, key: id", new TableLog(), stopping)
        );
        var error = Assert.Throws<DataPipeException>(() =>
            Resume(db, "table: t, mode: upsert, key: id, timeout: 500ms", new TableLog(), new TableObserver())
        );
        Assert.Contains("no answer within 0.5 s", error.Message);
        db.Execute("rollback");
        Assert.Equal(["1|x"], db.Rows());
    }

    [Fact]
    public void A_secret_in_a_refused_value_reaches_neither_the_log_nor_the_reason()
    {
        using var db = new TestDatabase("postgresql");
        db.Execute(Log);
        db.Run.Context.Environment.Secrets.Add("hush-hush");
        var outcome = db.Write("table: t", "{ id: hush-hush }, { id: 1 }");
        Assert.Contains("*****", outcome.Applied.Refusals[1].Message);
        Assert.DoesNotContain("hush", JsonFormat.ToText(Value.List(outcome.Log.Entries)));
    }

    private static void Crash(TestDatabase db, string settings, TableLog log)
    {
        using var session = db.Open(settings);
        var changes = new TestChanges(Records);
        session.Preview(changes, new TableObserver());
        Assert.Equal(
            "Killed",
            Assert.Throws<DataPipeException>(() => session.Apply(changes, log, new TableObserver())).ErrorId
        );
    }

    private static ChangeCounts Resume(TestDatabase db, string settings, TableLog log, TableObserver observer)
    {
        using var session = db.Open(settings);
        return session.Apply(new TestChanges(Records), log, observer);
    }
}
