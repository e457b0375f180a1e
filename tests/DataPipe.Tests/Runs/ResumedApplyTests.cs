using DataPipe.Core.Runs.Execution;
using DataPipe.Tests.Engine;
using DataPipe.Tests.Http;
using DataPipe.Tests.Sql;

namespace DataPipe.Tests.Runs;

/// <summary>A resumed apply does what the first attempt was asked to do, whatever its own command leaves out.</summary>
public sealed class ResumedApplyTests : IDisposable
{
    private const string Put = "outputs:\n- http: { method: PUT, url: '{env:API}/{id}', concurrency: 1 }\n";

    private readonly Job _job = new Job().With("in.csv", "id\n3\n");
    private readonly TestDatabase _database = new("sqlite");
    private readonly TestServer _server = new(seen => new Reply(seen.Number == 1 ? 401 : 200));

    public ResumedApplyTests() => _database.Run.Variables["API"] = _server.Url;

    public void Dispose()
    {
        _server.Dispose();
        _database.Dispose();
        _job.Dispose();
    }

    [Fact]
    public void Rejects_that_were_fed_back_remove_no_other_row()
    {
        const string Yaml =
            Put
            + "- sql: { provider: sqlite, connection: '{env:DB}', table: t, mode: sync, key: id, maxRemoved: 100% }";
        _database.Execute("create table t (id integer primary key)", "insert into t values (1), (2)");
        _job.With("fixed.jsonl", """{"step":"validate","record":{"id":"3"}}""");
        Break(Yaml, request => request with { InputPaths = [_job["fixed.jsonl"]], Input = new()
                {
                    Records = "record",
                } });

        var table = Resume(Yaml, request => request).Outputs[1];

        Assert.Equal((1, 0), (table.Inserted, table.Deleted));
    }

    [Fact]
    public void A_file_that_was_to_be_appended_to_is_not_replaced()
    {
        _job.With("out.csv", "id\n1\n");
        Break(Put, request => ToFile(request) with { Output = new() { Append = true } });

        Resume(Put, ToFile);

        Assert.Equal("id\n1\n3\n", _job.Read("out.csv"));
    }

    [Fact]
    public void The_records_for_the_output_path_are_not_dropped()
    {
        Break(Put, request => ToFile(request) with { CheckpointPath = _job["state"] });

        var error = Assert.Throws<PipelineRunException>(() =>
            Resume(Put, request => request with { CheckpointPath = _job["state"] })
        );

        Assert.Contains("began with -OutputPath", error.Message);
    }

    [Fact]
    public void A_version_2_checkpoint_of_expanded_records_gives_a_reject_its_whole_input()
    {
        foreach (var file in Directory.GetFiles(TestFiles.Fixture("checkpoint-2-expanded")))
            File.Copy(file, _job[Path.GetFileName(file)]);
        using var server = new TestServer(seen => new Reply(seen.Target == "/zip" ? 422 : 200));
        _database.Run.Variables["API"] = server.Url;
        _job.With("apps.csv", "device,app\npc-0,old\n");

        var run = Resume(_job.Read("job.yaml"), request => request with { OutputPath = _job["apps.csv"] });

        Assert.Equal((4, 1), (run.Outputs[0].Written, run.Outputs[0].Failed));
        Assert.Contains("""["git","vim","zip","ssh","tar"]},"item":{"expand":3}""", File.ReadAllText(run.RejectPath));
        Assert.StartsWith("device,app\npc-0,old\npc-1,git\n", _job.Read("apps.csv"));
    }

    private RunRequest ToFile(RunRequest request) =>
        request with
        {
            InputPaths = [_job["in.csv"]],
            OutputPath = _job["out.csv"],
        };

    private void Break(string yaml, Func<RunRequest, RunRequest> change) =>
        Assert.Contains(
            "401",
            _job.Fail(yaml, request => change(request) with { Variables = _database.Run.Variables }).Message
        );

    private PipelineRun Resume(string yaml, Func<RunRequest, RunRequest> change) =>
        _job.Run(yaml, request => change(request) with { Variables = _database.Run.Variables, Resume = true }).Run;
}
