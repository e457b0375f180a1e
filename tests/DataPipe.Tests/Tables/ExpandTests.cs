using DataPipe.Tests.Engine;

namespace DataPipe.Tests.Tables;

public sealed class ExpandTests : IDisposable
{
    private readonly Job _job = new();

    public void Dispose() => _job.Dispose();

    [Theory]
    [InlineData("""{"a":[1,{"b":2},null]}""", "a", """{"a":1} {"a":{"b":2}} {"a":null}""")]
    [InlineData("""{"a":[1,2]}""", "{ field: a, as: b }", """{"a":[1,2],"b":1} {"a":[1,2],"b":2}""")]
    [InlineData("""{"a":{"b":[1,2]}}""", "a.b", """{"a":{"b":1}} {"a":{"b":2}}""")]
    [InlineData("""{"a":" x ;;y z; "}""", "{ field: a, separator: ';' }", """{"a":"x"} {"a":"y z"}""")]
    [InlineData("""{"a":"x;y"}""", "a", """{"a":"x;y"}""")]
    [InlineData("""{"a":false}""", "a", """{"a":false}""")]
    [InlineData("""{"a":[]}""", "a", """{"a":null}""")]
    [InlineData("""{"a":";"}""", "{ field: a, separator: ';' }", """{"a":null}""")]
    [InlineData("""{"a":[]}""", "{ field: a, empty: drop }", "")]
    [InlineData("""{"a":null}""", "{ field: a, empty: drop }", "")]
    [InlineData("""{"a":[1,2]}""", "a, when: $false", """{"a":[1,2]}""")]
    public void Makes_a_record_of_each_item(string record, string setting, string expected)
    {
        Run(record, $"[{{ expand: {setting} }}]");
        Assert.Equal(expected, Result());
    }

    [Theory]
    [InlineData("rejects.jsonl")]
    [InlineData("rejects.csv")]
    public void A_reject_names_its_line_and_items_and_is_fed_back_without_its_siblings(string rejects)
    {
        const string Steps =
            "steps: [{ name: outer, expand: { field: a, separator: ';' } }, { name: inner, expand: { field: a, separator: '+' } }";
        _job.With("in.csv", "id,a\n1,1\n2,2;3+x;4\n");
        var run = _job.Run($"{Steps}, {{ validate: {{ a: integer }} }}]", "in.csv", "out.csv", request =>
            request with
            {
                RejectPath = _job[rejects],
            }
        ).Run;
        Assert.Equal((2, 3, 4, 1), (run.Read, run.Added, run.Written, run.Rejected));
        Assert.Equal(3, run.Errors[0].Samples[0].Line);

        _job.Run($"{Steps}]", rejects, "again.csv", Job.FedBack);
        Assert.Equal("id,a 2,x", Result("again.csv"));
    }

    [Fact]
    public void The_rejects_of_siblings_are_no_duplicates_to_the_steps_before()
    {
        const string Steps =
            "steps: [{ unique: id }, { compare: { data: [{ id: 1 }], match: id } }, { expand: { field: a, separator: ';' } }, { select: [a, change] }";
        _job.With("in.csv", "id,a\n1,x;2;y\n").Run($"{Steps}, {{ validate: {{ a: integer }} }}]", "in.csv", "out.csv");

        _job.Run($"{Steps}]", "out.csv.rejects.jsonl", "again.csv", Job.FedBack);
        Assert.Equal("a,change x,same y,same", Result("again.csv"));
    }

    [Fact]
    public void An_item_that_the_fields_rules_refuse_becomes_null()
    {
        _job.With("in.csv", "a\n1;x\n")
            .Run(
                "{ fields: { a: { check: { pattern: '1' } } }, steps: [{ expand: { field: a, separator: ';' } }] }",
                "in.csv",
                "out.jsonl"
            );
        Assert.Equal("""{"a":"1"} {"a":null}""", Result());
    }

    [Fact]
    public void A_path_that_cannot_be_written_is_the_records_error()
    {
        var run = Run("""{"a":[1,2],"b":5}""", "[{ expand: { field: a, as: b.c } }]");
        Assert.Equal((0, 1), (run.Written, run.Rejected));
    }

    [Fact]
    public void A_record_with_too_many_items_is_rejected()
    {
        var items = string.Concat(Enumerable.Repeat("x;", 1_000_001));
        var run = Run($$"""{"a":"{{items}}"}""" + "\n" + """{"a":"y"}""", "[{ expand: { field: a, separator: ';' } }]");

        Assert.Equal("""{"a":"y"}""", Result());
        Assert.Contains("more than 1000000 records", run.Errors[0].Samples[0].Message);
    }

    [Fact]
    public void Records_that_fill_many_batches_keep_their_order_through_ordered_steps_on_any_number_of_threads()
    {
        // Every 500th record becomes more records than are made at once.
        static int CountOf(int id) => id % 500 == 0 ? 20_000 : id % 3;
        var ids = Enumerable.Range(1, 3000).ToList();
        var rows = ids.Select(id => $"{id},{string.Join(';', Enumerable.Range(0, CountOf(id)))}\n");
        _job.With("in.csv", $"id,a\n{string.Concat(rows)}");
        var expected = ids.SelectMany(id => Enumerable.Range(0, CountOf(id)).Select(item => $"{id},{item}"));

        foreach (var threads in (int[])[1, 4])
        {
            _job.Run(
                "steps: [{ expand: { field: a, separator: ';', empty: drop } }, { unique: { by: [id, a] } }, { expand: a }]",
                "in.csv",
                "out.csv",
                request => request with { ThrottleLimit = threads }
            );
            Assert.Equal(expected, File.ReadLines(_job["out.csv"]).Skip(1));
        }
    }

    private PipelineRun Run(string records, string steps) =>
        _job.With("in.jsonl", records).Run($"steps: {steps}", "in.jsonl", "out.jsonl").Run;

    private string Result(string file = "out.jsonl") => string.Join(' ', File.ReadLines(_job[file]));
}
