using DataPipe.Tests.Engine;

namespace DataPipe.Tests.Tables;

public sealed class JoinTests : IDisposable
{
    private readonly Job _job = new Job()
        .With("in.csv", "id,name\n1,Ann\n2,Bob\n,Cy\n")
        .With("apps.csv", "user,app\n1,Word\n3,Zoom\n 1 ,Git\n,Vim\n");

    public void Dispose() => _job.Dispose();

    [Theory]
    [InlineData("left", "id,name,app 1,Ann,Word 1,Ann,Git 2,Bob, ,Cy,", 1, 0)]
    [InlineData("inner", "id,name,app 1,Ann,Word 1,Ann,Git", 1, 2)]
    [InlineData("full", "id,name,app 1,Ann,Word 1,Ann,Git 2,Bob, ,Cy, 3,,Zoom ,,Vim", 3, 0)]
    [InlineData("anti", "id,name 2,Bob ,Cy", 0, 1)]
    public void Each_kind_keeps_its_records_and_rows(string kind, string expected, int added, int filtered)
    {
        var run = Run(Join($"kind: {kind}"));

        Assert.Equal(expected, Result());
        Assert.Equal((added, filtered), (run.Added, run.Filtered));
    }

    [Fact]
    public void Fields_and_columns_may_be_paths()
    {
        _job.Run(
            "steps: [{ join: { data: [{ u: { no: 2 }, a: { b: 5 } }], match: { id: u.no }, fields: { x.y: a.b }, kind: inner } }]",
            "in.csv",
            "out.jsonl"
        );
        Assert.Equal("""{"id":"2","name":"Bob","x":{"y":5}}""", Result("out.jsonl"));
    }

    [Fact]
    public void A_column_with_a_dot_stays_one_column()
    {
        _job.With("apps.csv", "user,app.name\n2,Git\n")
            .Run($"steps: [{{ {Join("kind: inner")} }}]", "in.csv", "out.jsonl");
        Assert.Equal("""{"id":"2","name":"Bob","app.name":"Git"}""", Result("out.jsonl"));
    }

    [Fact]
    public void A_record_that_is_skipped_has_the_same_fields()
    {
        Run($"{Join()}, when: $id -eq 2");
        Assert.Equal("id,name,app 1,Ann, 2,Bob, ,Cy,", Result());
    }

    [Fact]
    public void An_input_with_only_a_header_gives_all_columns()
    {
        _job.With("in.csv", "id,name\n");
        Run(Join());
        Assert.Equal("id,name,app", Result());
    }

    [Theory]
    [InlineData("user,Name\n1,x\n", "", "filter: $true", "already have a field 'Name'")]
    [InlineData("user,app\n1,x\n", "fields: { name: app }", "filter: $true", "already have a field 'name'")]
    [InlineData("user,app\n1,x\n", "fields: [ap]", "filter: $true", "apps.csv has no column 'ap'. Did you mean 'app'?")]
    [InlineData("usr,app\n1,x\n", "", "filter: $true", "apps.csv has no column 'user'")]
    [InlineData("user,app\n1,x\n", "", "filter: $apps", "no column 'apps'. Did you mean 'app'?")]
    public void Mistakes_in_names_are_found_before_the_first_record(
        string table,
        string setting,
        string next,
        string message
    )
    {
        _job.With("apps.csv", table);
        var error = Assert.Throws<PipelineRunException>(() => Run(Join(setting), next));

        Assert.Contains(message, error.Message);
        Assert.Equal(0, error.Run.Read);
    }

    [Fact]
    public void A_clash_in_records_with_no_header_fails_the_run()
    {
        _job.With("in.jsonl", "{\"id\":2}\n{\"id\":1,\"app\":\"mine\"}\n");
        var error = Assert.Throws<PipelineRunException>(() =>
            _job.Run($"steps: [{{ {Join()} }}]", "in.jsonl", "out.jsonl")
        );
        Assert.Equal(("NameClash", 2), (error.ErrorId, error.Line));
    }

    [Fact]
    public void Rejects_are_fed_back_without_their_siblings()
    {
        Run(Join("kind: full"), "validate: { app: { choice: [Word, Vim] } }");
        var rejects = File.ReadAllLines(_job["out.csv.rejects.jsonl"]);
        Assert.EndsWith(""","record":{"id":"1","name":"Ann"},"item":{"join":2}}""", rejects[0]);
        Assert.StartsWith("""{"source":"apps.csv","line":3,""", rejects[1]);

        _job.Run($"steps: [{{ {Join("kind: full")} }}]", "out.csv.rejects.jsonl", "again.csv", Job.FedBack);
        Assert.Equal("id,name,app 1,Ann,Git 3,,Zoom", Result("again.csv"));
    }

    [Fact]
    public void An_explanation_names_the_row()
    {
        var run = _job.Run($"steps: [{{ {Join()} }}]", request =>
            request with
            {
                InputPaths = [_job["in.csv"]],
                Detailed = true,
            }
        );

        Assert.Equal(
            ["matched line 2 of apps.csv", "matched line 4 of apps.csv", "no row has its key", "no row has its key"],
            run.Results.Select(result => result.Steps[0].Reason)
        );
        Assert.Equal("Git", ((Value)run.Results[1].Record).AsMap["app"].AsString);
    }

    [Fact]
    public void It_casts_no_doubt_on_the_key_of_an_earlier_reject()
    {
        _job.With("in.csv", "id,name\n2,Bob\n1,\n");
        Run(
            "validate: { name: required }",
            Join(),
            "compare: { data: [{ id: 1 }, { id: 5 }], match: id }",
            "select: [id, change]"
        );
        Assert.Equal("id,change 2,added 5,removed", Result());
    }

    private static string Join(string setting = "") =>
        $"join: {{ path: apps.csv, match: {{ id: user }}{(setting == "" ? "" : ", ")}{setting} }}";

    private PipelineRun Run(params string[] steps) =>
        _job.Run($"steps: [{string.Join(", ", steps.Select(step => $"{{ {step} }}"))}]", "in.csv", "out.csv").Run;

    private string Result(string file = "out.csv") => string.Join(' ', File.ReadLines(_job[file]));
}
