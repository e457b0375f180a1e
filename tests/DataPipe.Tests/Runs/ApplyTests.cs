using DataPipe.Core.Engine.Modes;
using DataPipe.Core.Runs.Execution;
using DataPipe.Tests.Engine;
using DataPipe.Tests.Http;

namespace DataPipe.Tests.Runs;

/// <summary>Whole runs whose outputs send requests.</summary>
public sealed class ApplyTests : IDisposable
{
    private const string Input = "input: { path: in.csv }\n";
    private const string Post =
        "outputs:\n- { name: post, http: { url: '{env:API}/users', body: { id: '{id}' }, concurrency: 1, receipts: sent.jsonl } }\n";

    private readonly Job _job = new Job().With("in.csv", "id\n1\n2\n3\n");
    private readonly TestServer _server;
    private Func<Seen, Reply> _answer = _ => "{}";
    private Dictionary<string, string> _variables;

    public ApplyTests()
    {
        _server = new TestServer(seen => _answer(seen));
        _variables = new() { ["API"] = _server.Url };
    }

    private IEnumerable<string> Bodies => _server.Requests.Select(seen => seen.Body);

    public void Dispose()
    {
        _server.Dispose();
        _job.Dispose();
    }

    [Fact]
    public void Outputs_are_applied_in_order_and_files_come_last()
    {
        var sawFile = false;
        _answer = _ =>
        {
            sawFile |= File.Exists(_job["out.csv"]);
            return "{}";
        };
        Run(
            Input
                + "outputs: [path: out.csv, { name: a, http: { method: PUT, url: '{env:API}/a/{id}' } }, { name: b, http: { method: PUT, url: '{env:API}/b/{id}' } }]"
        );

        Assert.Equal("aaabbb", string.Concat(_server.Requests.Select(seen => seen.Target[1])));
        Assert.False(sawFile);
        Assert.Equal(["in.csv", "job.yaml", "out.csv"], _job.Files);
    }

    [Theory]
    [InlineData("- { path: out.csv, expect: { rows: { max: 2 } } }", "ExpectationFailed")]
    [InlineData("- path: in.csv/out.csv", "CannotWrite")]
    [InlineData("- sql: { provider: sqlite, connection: absent.db, table: t }", "FileNotFound")]
    [InlineData(
        "- { name: second, http: { method: PUT, url: '{env:API}/{id}', auth: { bearer: '{env:NOT_SET_ANYWHERE}' } } }",
        "MissingVariable"
    )]
    [InlineData("- { name: second, http: { method: PUT, url: '{env:API}/{idd}' } }", "UnknownColumn")]
    public void A_fault_in_a_later_output_is_found_before_the_first_request(string output, string errorId)
    {
        Assert.Equal(errorId, Fail(Input + Post + output).ErrorId);

        Assert.Empty(_server.Requests);
        Assert.Equal(["in.csv", "job.yaml"], _job.Files);
    }

    [Fact]
    public void What_a_service_refuses_or_leaves_in_doubt_is_a_reject_of_the_output()
    {
        _answer = seen => new Reply(
            seen.Number switch
            {
                1 => 201,
                2 => 422,
                _ => 503,
            }
        );
        var run = Run(Input + Post);

        Assert.Equal((RunStatus.CompletedWithErrors, 0), (run.Status, run.Rejected));
        Assert.Equal((3, 1, 1, 1), CountsOf(run));
        Assert.Matches(
            "\"line\":3,\"step\":\"post\".*\"rule\":\"http\".*\n.*\"line\":4.*\"rule\":\"unknown\"",
            _job.Read("job.rejects.jsonl")
        );
        Assert.Matches("\"status\":201.*\n.*\"status\":422.*\n.*\"status\":503", _job.Read("sent.jsonl"));
        Assert.Equal(3, _server.Requests.Length);
    }

    [Fact]
    public void A_dry_run_has_the_counts_of_the_real_one_and_awkward_values_stay_values()
    {
        _job.With("in.csv", "id,n\n\"a\"\"b\",A\n'; drop table t,B\n../x,C\n..,D\n,E\n../x,A\n");
        const string Yaml =
            Input + "outputs: [http: { method: PUT, url: '{env:API}/users/{id}', body: { n: '{n}' }, concurrency: 1 }]";

        var dry = Run(Yaml, request => request with { DryRun = true, PlanPath = _job["plan.csv"] });
        Assert.Empty(_server.Requests);
        Assert.Equal(["in.csv", "job.yaml", "plan.csv"], _job.Files);

        Assert.Equal((6, 4, 2, 0), CountsOf(dry));
        Assert.Equal(CountsOf(dry), CountsOf(Run(Yaml)));
        Assert.Equal(
            ["a\"b", "'; drop table t", "../x", "../x"],
            _server.Requests.Select(seen => Uri.UnescapeDataString(seen.Target.Split('/')[2]))
        );
    }

    [Fact]
    public void A_stopped_apply_is_resumed_from_its_plan_and_not_from_the_input()
    {
        const string Yaml = Input + Post + "- path: out.csv";
        _answer = seen => new Reply(seen.Number == 2 ? 401 : 200);
        var stopped = Fail(Yaml, request => request with { PlanPath = _job["plan.csv"] });
        var plan = _job.Read("plan.csv");

        Assert.Equal((3, 1, 0, 0), CountsOf(stopped.Run));
        Assert.Equal(["in.csv", "job.yaml", "job.yaml.checkpoint", "plan.csv", "sent.jsonl"], _job.Files);
        Assert.Equal("UnfinishedApply", Fail(Yaml).ErrorId);
        Assert.Equal("UnfinishedApply", Fail(Yaml, request => request with { Resume = true, DryRun = true }).ErrorId);
        Assert.Contains("the pipeline has changed", Fail(Input + Post, Resume).Message);
        Assert.Equal(RunStatus.Planned, Run(Yaml, request => Resume(request) with { Confirm = _ => false }).Status);

        File.Delete(_job["in.csv"]);
        var run = Run(Yaml, request => Resume(request) with { PlanPath = _job["plan.csv"] });

        Assert.Equal((stopped.Run.Id, RunStatus.Completed, 3), (run.Id, run.Status, run.Read));
        Assert.Equal(["""{"id":"1"}""", """{"id":"2"}""", """{"id":"2"}""", """{"id":"3"}"""], Bodies);
        Assert.Equal(("id\n1\n2\n3\n", plan), (_job.Read("out.csv"), _job.Read("plan.csv")));
        Assert.Equal(3, File.ReadAllLines(_job["sent.jsonl"]).Length);
    }

    [Fact]
    public void A_stopped_apply_counts_as_written_what_ok_says()
    {
        _answer = seen => new Reply(seen.Number < 3 ? 409 : 401);

        Assert.Equal((3, 2, 0, 0), CountsOf(Fail(Input + Post.Replace("concurrency", "ok: [409], concurrency")).Run));
    }

    [Fact]
    public void A_plan_is_discarded_with_a_warning_and_not_by_a_dry_run()
    {
        _answer = seen => new Reply(seen.Number == 1 ? 401 : 200);
        var stopped = Fail(Input + Post).Run;
        _job.With("in.csv", "id\n7\n");

        Assert.Equal(
            (1, 1, 0, 0),
            CountsOf(Run(Input + Post, request => request with { DiscardPlan = true, DryRun = true }))
        );
        Assert.Equal("UnfinishedApply", Fail(Input + Post).ErrorId);
        var test = _job.Run(Input + Post, request => request with { Variables = _variables, DiscardPlan = true });

        Assert.Contains(stopped.Id, Assert.Single(test.Warnings));
        Assert.Equal(["""{"id":"1"}""", """{"id":"7"}"""], Bodies);
    }

    [Fact]
    public void A_resumed_apply_does_not_write_an_empty_file_for_records_that_it_never_kept()
    {
        _answer = _ => new Reply(401);
        Fail(Input + Post, request => request with { CheckpointPath = _job["state"] });
        var error = Fail(Input + Post, request =>
            Resume(request) with
            {
                CheckpointPath = _job["state"],
                OutputPath = _job["out.csv"],
            }
        );

        Assert.Contains("began without -OutputPath", error.Message);
    }

    [Theory]
    [InlineData("id,password\n1,hünter2!\n2,hünter2!\n", "", "password")]
    [InlineData("id,pin\n1,hünter2!\n2,hünter2!\n", "fields: { pin: { secret: true } }\n", "pin")]
    [InlineData("id\n1\n2\n", "steps: [set: { first: $env:START }]\n", "first")]
    public void A_secret_in_a_record_is_sent_on_resume_and_is_in_no_plan_checkpoint_or_receipt(
        string csv,
        string more,
        string field
    )
    {
        _job.With("in.csv", csv);
        _variables["START"] = more.Contains("START") ? "hünter2!" : "";
        _answer = seen => new Reply(seen.Number == 2 ? 401 : 200, seen.Body);
        var yaml = Input + more + Post.Replace("id: '{id}'", $"word: '{{{field}}}'");
        Fail(yaml, request => request with { PlanPath = _job["plan.csv"] });
        AssertNoSecretIn("plan.csv", "job.yaml.checkpoint", "sent.jsonl");

        Run(yaml, Resume);

        Assert.Equal(Enumerable.Repeat("""{"word":"hünter2!"}""", 3), Bodies);
        AssertNoSecretIn("sent.jsonl");
    }

    [Fact]
    public void A_version_2_checkpoint_is_applied_to_its_end()
    {
        foreach (var file in Directory.GetFiles(TestFiles.Fixture("checkpoint-2")))
            File.Copy(file, _job[Path.GetFileName(file)]);
        var run = Run(_job.Read("job.yaml"), Resume);

        // At the kill the table was committed, 1 was made, 2 was refused, and 3 was under way.
        Assert.Equal(["""{"id":4,"password":"pw-four"}""", """{"id":5,"password":"pw-five"}"""], Bodies);
        Assert.Equal((5, 3, 1, 1), CountsOf(run, output: 1));
        Assert.Equal(5, run.Outputs[0].Inserted);
        Assert.Equal(File.ReadAllBytes(TestFiles.Fixture("checkpoint-2/log.db")), File.ReadAllBytes(_job["log.db"]));
        Assert.Equal((6, 1), (run.Read, run.Rejected));
        Assert.Equal("id\n1\n2\n3\n4\n5\n", _job.Read("done.csv"));
        Assert.Contains("\"status\":201", _job.Read("sent.jsonl"));
    }

    [Theory]
    [InlineData("http: { method: DELETE, url: '{env:API}/{id}' }")]
    [InlineData("sql: { provider: sqlite, connection: a.db, query: 'delete from t where id = @id' }")]
    public void A_dry_run_is_refused_where_a_step_would_make_changes(string step)
    {
        var error = Fail(Input + $"steps: [{{ {step}, provides: gone }}]", request => request with { DryRun = true });

        Assert.Equal("CannotDryRun", error.ErrorId);
        Assert.Empty(_server.Requests);
    }

    [Fact]
    public void A_checkpoint_that_cannot_be_made_is_named_with_the_way_out()
    {
        Directory.CreateDirectory(_job["job.yaml.checkpoint"]);

        Assert.Matches(@"job\.yaml\.checkpoint: .*-CheckpointPath", Fail(Input + Post).Message);
    }

    [Fact]
    public void A_table_and_the_outputs_share_one_token()
    {
        _answer = seen =>
            seen.Target == "/token" ? """{"access_token":"abcdef","expires_in":3600}""" : """[{"id":1}]""";
        Run(
            """
            x-api: &api { auth: { oauth2: { tokenUrl: '{env:API}/token', clientId: app, clientSecret: hunter2 } } }
            input: { <<: *api, url: '{env:API}/users' }
            outputs:
              - { name: a, http: { <<: *api, method: PUT, url: '{env:API}/a/{id}' } }
              - { name: b, http: { <<: *api, method: PUT, url: '{env:API}/b/{id}' } }
            """
        );

        Assert.Equal(["/token", "/users", "/a/1", "/b/1"], _server.Requests.Select(seen => seen.Target));
        Assert.All(_server.Requests[1..], seen => Assert.Equal("Bearer abcdef", seen["Authorization"]));
    }

    [Fact]
    public void A_misspelt_field_sends_no_nulls_even_where_the_input_has_no_header()
    {
        const string Yaml =
            "input: { data: [{ email: a }] }\noutputs: [http: { url: '{env:API}', body: { mail: '{emial}' } }]\n";

        Assert.Contains("Did you mean 'email'?", Fail(Yaml).Message);
        Assert.Empty(_server.Requests);

        Run(Yaml + "fields: { emial: { optional: true } }");
        Assert.Equal(["""{"mail":null}"""], Bodies);
    }

    [Fact]
    public void Receipts_that_could_not_be_written_do_not_strand_an_apply()
    {
        _answer = _ =>
            $$"""{"id":7,"text":"\u0001{{new string('x', 40_000)}}","list":["{{new string('y', 40_000)}}"],"pair":"{{new string('z', 32_765)}}😀😀"}""";

        Assert.Equal("InvalidPath", Fail(Input + Post.Replace(".jsonl", ".toml")).ErrorId);
        Assert.Empty(_server.Requests);
        Assert.Equal(RunStatus.Completed, Run(Input + Post.Replace(".jsonl", ".xlsx")).Status);
    }

    [Fact]
    public void A_forecast_reads_and_sends_nothing()
    {
        var test = _job.Run(
            "input: { url: '{env:API}/a' }\nsteps: [compare: { url: '{env:API}/b', match: id }]\n" + Post,
            request => request with { Variables = _variables, Mode = ForecastMode.Instance }
        );

        Assert.Contains("-DryRun", test.Warnings[0]);
        Assert.Empty(_server.Requests);
        Assert.Equal(["in.csv", "job.yaml"], _job.Files);
    }

    private static RunRequest Resume(RunRequest request) => request with { Resume = true };

    private static (long Planned, long Written, long Failed, long Unknown) CountsOf(PipelineRun run, int output = 0) =>
        (
            run.Outputs[output].Planned,
            run.Outputs[output].Written,
            run.Outputs[output].Failed,
            run.Outputs[output].Unknown
        );

    private void AssertNoSecretIn(params string[] files) =>
        Assert.All(files, file => Assert.DoesNotContain("nter2", _job.ReadRaw(file)));

    private PipelineRun Run(string yaml, Func<RunRequest, RunRequest> change = null) =>
        _job.Run(yaml, request => (change?.Invoke(request) ?? request) with { Variables = _variables }).Run;

    private PipelineRunException Fail(string yaml, Func<RunRequest, RunRequest> change = null) =>
        Assert.Throws<PipelineRunException>(() => Run(yaml, change));
}
