using DataPipe.Core.Compiler;
using DataPipe.Core.Formats;
using DataPipe.Tests.Engine;

namespace DataPipe.Tests.Outputs;

public sealed class OutputsTests
{
    private const string Input = "input: { path: in.csv }\n";

    private static Job People() =>
        new Job().With("in.csv", "id,dept,mail\n1,a,x@example.org\n2,b,\n3,a,X@example.org\nfour,b,z@example.org\n");

    [Fact]
    public void Each_output_gets_the_records_that_meet_its_condition_by_way_of_its_own_steps()
    {
        using var job = People();
        var run = job.Run(
            Input
                + """
                outputs:
                  - { path: a.jsonl, when: $dept -eq 'a', steps: [select: id] }
                  - { name: numbers, path: numbers.csv, steps: [clean: { id: to_int }, unique: { by: dept, keep: best }] }
                  - { path: none.csv, when: $false, steps: [select: [mail, id]] }
                """
        ).Run;

        Assert.Equal("{\"id\":\"1\"}\n{\"id\":\"3\"}\n", job.Read("a.jsonl"));
        Assert.Equal("mail,id\n", job.Read("none.csv"));
        Assert.Equal(
            [("a", 2, 2, 0), ("numbers", 3, 2, 1), ("none", 0, 0, 0)],
            run.Outputs.Select(output => (output.Name, output.Planned, output.Written, output.Failed))
        );
        Assert.Equal((RunStatus.CompletedWithErrors, 4, 0, 0), (run.Status, run.Written, run.Rejected, run.Filtered));
        Assert.Contains("\"line\":5,\"step\":\"numbers\"", job.Read("job.rejects.jsonl"));
    }

    [Fact]
    public void Outputs_with_one_path_make_one_workbook()
    {
        using var job = People();
        job.Run(
            Input
                + "outputs: [{ path: r.xlsx, sheet: A, when: $dept -eq 'a' }, { path: r.xlsx, sheet: Ids, steps: [select: id] }]"
        );

        int Rows(string sheet)
        {
            using var file = InputFile.Open(job["r.xlsx"], new ReadOptions { Sheet = sheet }, StandardFormats.Shared);
            return file.ReadAll().Count();
        }

        Assert.Equal((2, 4), (Rows("A"), Rows("Ids")));
    }

    [Theory]
    [InlineData("outputs: [path: job.yaml]")]
    [InlineData("steps: [include: part.yaml]\noutputs: [path: part.yaml]")]
    [InlineData("outputs: [path: a.csv, path: a.csv]")]
    [InlineData("outputs: [{ path: a.xlsx, sheet: S }, { path: a.xlsx, sheet: s }]")]
    [InlineData("outputs: [path: a.csv]\nrejects: in.csv")]
    public void A_path_that_would_destroy_something_is_refused(string yaml)
    {
        using var job = People().With("part.yaml", "steps: []");

        Assert.Equal("InvalidPath", job.Fail(Input + yaml).ErrorId);
        Assert.Equal(["in.csv", "job.yaml", "part.yaml"], job.Files);
    }

    [Fact]
    public void No_file_is_replaced_if_one_cannot_be_written()
    {
        using var job = People().With("first.csv", "old");
        Assert.Equal("UnsupportedValue", job.Fail(Input + "outputs: [path: first.csv, path: second.toml]").ErrorId);

        Assert.Equal("old", job.Read("first.csv"));
        Assert.Equal(["first.csv", "in.csv", "job.yaml"], job.Files);
    }

    [Fact]
    public void All_unmet_expectations_are_listed_and_nothing_is_changed()
    {
        using var job = People().With("out.csv", "old");
        var error = job.Fail(
            Input
                + """
                steps: [clean: { id: to_int }]
                expect:
                  rows: { min: 5 }
                  rejected: { max: 10% }
                  fields: { mail: { filled: 90%, unique: true } }
                outputs: [{ path: out.csv, when: $dept -eq 'a', expect: { rows: { max: 50% } } }]
                """
        );

        Assert.Equal(("ExpectationFailed", RunStatus.Failed), (error.ErrorId, error.Run.Status));
        Assert.Contains("line 4: The run read 4 records, and at least 5 are expected.", error.Message);
        Assert.Contains("The run rejected 1 record (25% of 4), and at most 10% are expected.", error.Message);
        Assert.Contains("'mail' is filled in 2 of 3 records (66.67%)", error.Message);
        Assert.Contains("line 4 of in.csv, which repeats line 2 of in.csv", error.Message);
        Assert.Contains("The output 'out' gets 2 records (66.67% of 3)", error.Message);
        Assert.Equal("old", job.Read("out.csv"));
        Assert.Equal(["in.csv", "job.yaml", "out.csv"], job.Files);
    }

    [Fact]
    public void An_expectation_may_only_warn()
    {
        using var job = People();
        var test = job.Run(Input + "expect: { rows: { min: 5 }, warn: true }\noutputs: [path: out.csv]");

        Assert.Equal(RunStatus.Completed, test.Run.Status);
        Assert.Contains("at least 5", Assert.Single(test.Warnings));
    }

    [Fact]
    public void A_dry_run_or_a_refusal_has_the_counts_and_writes_nothing()
    {
        using var job = People();
        const string Yaml = Input + "steps: [clean: { id: to_int }]\noutputs: [path: out.csv]";
        var question = "";

        var dry = job.Run(Yaml, request => request with { DryRun = true }).Run;
        var refused = job.Run(Yaml, request => request with { Confirm = text => (question = text) is null }).Run;

        Assert.All([dry, refused], run =>
            Assert.Equal((RunStatus.Planned, 3, 1), (run.Status, run.Outputs[0].Written, run.Rejected))
        );
        Assert.Contains("3 to write", question);
        Assert.Equal(["in.csv", "job.yaml"], job.Files);
    }

    [Theory]
    [InlineData("d.json", """{"a":" 1"}""", "{\n  \"a\": \"1\"\n}")]
    [InlineData("d.yaml", "a: ' x' # note", "a: x")]
    [InlineData("d.xml", "<config><a> x</a></config>", "<config>\n  <a>x</a>\n</config>")]
    public void A_document_that_is_replaced_in_place_stays_a_document(string name, string content, string expected)
    {
        using var job = new Job().With(name, content);
        var test = job.Run("steps: [clean: { a: trim }]", name, name);

        Assert.EndsWith(expected, job.Read(name).Trim());
        Assert.Equal(content.Contains('#'), test.Warnings.Exists(warning => warning.Contains("comments are not kept")));
    }

    [Fact]
    public void A_document_that_is_rejected_in_place_is_left_alone()
    {
        using var job = new Job().With("d.json", """{"a":"x"}""");

        Assert.Equal(
            "DocumentRejected",
            Assert
                .Throws<PipelineRunException>(() => job.Run("steps: [clean: { a: to_int }]", "d.json", "d.json"))
                .ErrorId
        );
        Assert.Equal("""{"a":"x"}""", job.Read("d.json"));
    }
}
