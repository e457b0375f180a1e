using DataPipe.Tests.Engine;
using DataPipe.Tests.Pipelines;

namespace DataPipe.Tests.Outputs;

public sealed class InputsTests
{
    private const string TwoLists = """
        inputs:
          - { name: crm, path: crm.csv, confidence: 0.6 }
          - { name: billing, path: billing.csv, confidence: 0.9, steps: [rename: { E-Mail: email }] }
        steps:
          - validate: { email: email }
          - unique: { by: email, keep: best }
          - select: [email, city, phone]
        outputs: [path: out.csv]
        """;

    private static Job Lists() =>
        new Job()
            .With("crm.csv", "email,city\na@example.org,Bonn\nb@example.org,Ulm\n")
            .With("billing.csv", "E-Mail;city;phone\nA@example.org;Köln;1\nbroken;Kiel;2\n");

    [Fact]
    public void Inputs_pass_their_own_steps_and_compete_by_their_confidence()
    {
        using var job = Lists();
        var run = job.Run(TwoLists).Run;

        Assert.Equal("email,city,phone\nA@example.org,Köln,1\nb@example.org,Ulm,\n", job.Read("out.csv"));
        Assert.Equal(["crm.csv", "billing.csv"], run.Inputs.Select(input => Path.GetFileName(input.Path)));
        Assert.Equal(
            new Dictionary<string, long> { ["billing"] = 1, ["crm"] = 1 },
            run.Fields.Single(field => field.Name == "city").Sources
        );
    }

    [Fact]
    public void A_reject_that_is_fed_back_passes_the_steps_of_its_input()
    {
        using var job = Lists();
        job.Run(TwoLists);
        job.With("mended.jsonl", job.Read("job.rejects.jsonl").Replace("\"broken\"", "\"c@example.org\""));
        job.Run(TwoLists, request => Job.FedBack(request) with { InputPaths = [job["mended.jsonl"]] });

        Assert.Equal("email,city,phone\nc@example.org,Kiel,2\n", job.Read("out.csv"));
    }

    [Fact]
    public void A_field_that_no_input_has_is_an_error_before_any_record_is_read()
    {
        using var job = Lists();
        var error = job.Fail(TwoLists.Replace("phone]", "phone, zip]"));

        Assert.Equal(("UnknownColumn", 0), (error.ErrorId, error.Run.Read));
    }

    [Fact]
    public void A_wildcard_takes_files_in_order_but_not_those_that_the_run_writes()
    {
        using var job = new Job().With("b.csv", "n\n2\n").With("a.csv", "n\n1\n").With("all.csv", "n\nstale\n");
        job.Run("input: { path: '*.csv' }\noutputs: [path: all.csv]");

        Assert.Equal("n\n1\n2\n", job.Read("all.csv"));
    }

    [Fact]
    public void A_missing_file_is_empty_only_if_it_is_optional()
    {
        using var job = new Job().With("a.csv", "n\n1\n");
        const string Yaml = "inputs: [path: a.csv, { path: gone.csv, optional: true }]\noutputs: [path: out.csv]";

        Assert.Equal(1, job.Run(Yaml).Run.Written);
        Assert.Equal("FileNotFound", job.Fail(Yaml.Replace("true", "false")).ErrorId);
    }

    [Fact]
    public void An_included_file_gives_its_steps_in_place_and_counts_in_the_hash()
    {
        using var job = new Job().With("in.csv", "a\n x \n").With("common.yaml", "steps: [clean: { a: trim }]");
        const string Yaml =
            "x-upper: &upper { a: upper_case }\ninput: { path: in.csv }\nsteps: [include: common.yaml, clean: *upper]\noutputs: [path: out.csv]";

        var first = job.Run(Yaml).Run;
        Assert.Equal("a\nX\n", job.Read("out.csv"));
        Assert.NotEqual(first.PlanHash, job.With("common.yaml", "- clean: { a: lower_case }").Run(Yaml).Run.PlanHash);
    }

    [Theory]
    [InlineData("steps:\n- clean: { a: trim }\n- clean: { a: trimm }", "common.yaml, line 3")]
    [InlineData("steps: [include: job.yaml]", "cycle: job.yaml -> common.yaml -> job.yaml")]
    [InlineData("steps: [include: gone.yaml]", "gone.yaml cannot be used")]
    public void A_mistake_in_an_include_is_told_with_its_place(string included, string expected)
    {
        using var job = new Job().With("common.yaml", included);
        var error = Assert.Throws<InvalidSettingsException>(() =>
            TestRun.Compile("steps: [include: common.yaml]", job["job.yaml"])
        );

        Assert.Contains(expected, error.Message);
    }

    [Fact]
    public void Advice_names_the_keys_of_a_pipeline_where_a_run_has_no_such_parameter()
    {
        using var job = new Job().With("in.csv", "a,b\n1,2\n3,4\n");
        var test = job.Run("input: { delimiter: ';' }\nsteps: []", "in.csv", "out.csv");

        Assert.Contains("use output: { delimiter: ... }", Assert.Single(test.Warnings));
    }
}
