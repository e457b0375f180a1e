using DataPipe.Core.Connectors;
using DataPipe.Core.Connectors.Sql;
using DataPipe.Core.Formats;
using DataPipe.Core.Formats.Json;
using DataPipe.Tests.Calls;
using DataPipe.Tests.Store;
using MySqlConnector;

namespace DataPipe.Tests.Sql;

/// <summary>An empty database of one provider that lasts for one test. ODBC reaches the PostgreSQL server.</summary>
internal sealed class TestDatabase : IDisposable
{
    private readonly TestStore _place;
    private readonly string _schema = $"test_{Guid.NewGuid():N}";

    public TestDatabase(string provider)
    {
        Provider = provider;
        var mySql = Environment.GetEnvironmentVariable("DATAPIPE_TEST_MYSQL");
        Assert.SkipWhen(
            provider == "mysql" && string.IsNullOrEmpty(mySql),
            "No MariaDB: DATAPIPE_TEST_MYSQL is not set."
        );
        Assert.SkipWhen(provider == "odbc" && !HasOdbcDriver(), "No ODBC: odbc-postgresql is not installed.");
        _place = new TestStore(provider is "postgresql" or "odbc" ? "postgresql" : "sqlite");
        Run.Variables["DB"] = provider == "mysql" ? InNewDatabase(mySql) : _place.Location;

        // Tests look at an ODBC table through Npgsql, so that a fault of the provider cannot hide itself.
        var settings = DatabaseSettings.Compile(
            TestRun.Settings($"provider: {(provider == "odbc" ? "postgresql" : provider)}, connection: '{{env:DB}}'"),
            Run.Providers
        );
        Link = settings.Connect(
            settings.OpenDriver(Run.Context, SqlAccess.Create),
            TimeSpan.FromMinutes(5),
            Run.Context,
            default
        );
        if (provider == "odbc")
            Run.Variables["DB"] = ToOdbc(new Uri(_place.Location));
    }

    public static TheoryData<string> Providers => ["sqlite", "postgresql", "mysql", "odbc"];

    /// <summary>Those that stage their records, and so can foresee what a constraint refuses.</summary>
    public static TheoryData<string> BulkProviders => ["sqlite", "postgresql", "mysql"];

    public string Provider { get; }

    /// <summary>The test's own connection.</summary>
    public SqlLink Link { get; }

    public TestRun Run { get; } = new();

    public string Quote(string name) => Link.Driver.DialectOf(Link).Quote(name);

    public void Execute(params string[] statements)
    {
        foreach (var statement in statements)
            Link.Execute(statement);
    }

    /// <summary>Each row as its cells with | between them.</summary>
    public string[] Rows(string query = "select * from t order by 1") =>
        [
            .. Link.Query(query)
                .Select(row => string.Join('|', row.Select(cell => cell.IsNull ? "null" : SqlDriver.TextOf(cell)))),
        ];

    public bool HasTable(string name) => Link.Driver.DialectOf(Link).Describe([name]) is not null;

    /// <summary>An output's session, from the inside of a YAML flow map.</summary>
    public ChangeSession Open(string settings) => Compile(settings, TableTarget.Compile).Open(Run.Context);

    public RecordReader OpenQuery(string query, string more = "") =>
        Compile($"query: {JsonFormat.ToText(query)}, {more}", QueryTable.Compile).Open(Run.Context);

    /// <summary>The rows of a query table, as JSON.</summary>
    public List<string> Read(string query, string more = "")
    {
        using var reader = OpenQuery(query, more);
        List<string> rows = [];
        for (var batch = new RowBatch(); reader.Fill(batch); batch.Clear())
        {
            reader.Parse(batch);
            foreach (var row in batch.Rows)
            {
                rows.Add(JsonFormat.ToText(row.ToValue()));
                Assert.Equal(rows.Count, row.Line);
            }
        }

        return rows;
    }

    /// <summary>Previews and applies, as a run does.</summary>
    public TestOutcome Write(string settings, TestChanges changes)
    {
        using var session = Open(settings);
        var outcome = new TestOutcome();
        outcome.Foreseen = session.Preview(changes, outcome.Preview);
        outcome.Counts = session.Apply(changes, outcome.Log, outcome.Applied);
        return outcome;
    }

    public void Dispose()
    {
        if (Provider == "mysql")
            Execute($"drop database {_schema}");
        Link.Dispose();
        Run.Dispose();
        _place.Dispose();
    }

    private static bool HasOdbcDriver() =>
        File.Exists("/etc/odbcinst.ini")
        && File.ReadAllText("/etc/odbcinst.ini").Contains("PostgreSQL Unicode", StringComparison.Ordinal);

    private static string ToOdbc(Uri url)
    {
        var login = url.UserInfo.Split(':');
        var schema = url.Query[(url.Query.LastIndexOf("%3D", StringComparison.Ordinal) + 3)..];
        return $"Driver=PostgreSQL Unicode;Server={url.Host};Port={url.Port};Database={url.AbsolutePath[1..]};Uid={login[0]};Pwd={login[1]};"
            + $"CommLog=0;ConnSettings=set search_path to {schema}";
    }

    private string InNewDatabase(string server)
    {
        using var connection = new MySqlConnection($"{server};Pooling=false");
        connection.Open();
        using var command = new MySqlCommand($"create database {_schema}", connection);
        command.ExecuteNonQuery();
        return $"{server};Database={_schema}";
    }

    private T Compile<T>(string settings, Func<Core.Settings.Setting, SqlProviders, T> compile)
    {
        var setting = TestRun.Settings($"provider: {Provider}, connection: '{{env:DB}}', {settings}");
        var compiled = compile(setting, Run.Providers);
        setting.ThrowIfInvalid("InvalidPipeline");
        return compiled;
    }
}
