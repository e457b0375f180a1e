using DataPipe.Core.Compiler;
using DataPipe.Core.Formats;
using DataPipe.Core.Formats.Json;
using DataPipe.Tests.Engine;

namespace DataPipe.Tests.Outputs;

public sealed class RejectRoundTripTests
{
    private const string Yaml = "steps: [validate: { mail: email }, clean: { price: to_decimal }]";

    public static TheoryData<string, string, string> Cases =>
        [
            .. from rejects in new[] { "r.jsonl", "r.json", "r.csv", "r.tsv", "r.xlsx" }
            from source in new[]
            {
                ("in.csv", "id;price;mail\n007;1.300;BAD\n8;2,50;a@example.org\n9;1.234,5;b@example.org\n"),
                (
                    "in.jsonl",
                    """
                    {"id":7,"price":"1.30","mail":"BAD","on":true,"none":null,"tags":["a",2],"empty":[],"deep":{"x":1.10},"a.b":"=1+1"}
                    {"other":"shape","price":"2","mail":"BAD"}
                    """
                ),
            }
            select (source.Item1, source.Item2, rejects),
        ];

    [Theory]
    [MemberData(nameof(Cases))]
    public void A_mended_reject_gives_what_mending_its_source_would_have(string name, string content, string rejects)
    {
        using var job = new Job().With(name, content).With($"good-{name}", content.Replace("BAD", "c@example.org"));
        job.Run(Yaml, $"good-{name}", "expected.jsonl");
        job.Run(Yaml, name, "out.jsonl", request => request with { RejectPath = job[rejects] });

        Mend(job[rejects], "BAD", "c@example.org");
        job.Run(Yaml, rejects, "out.jsonl", request =>
            Job.FedBack(request) with
            {
                Output = request.Output with { Append = true },
            }
        );

        Assert.Equal(File.ReadAllLines(job["expected.jsonl"]).Order(), File.ReadAllLines(job["out.jsonl"]).Order());
    }

    [Theory]
    [InlineData("r.jsonl")]
    [InlineData("r.csv")]
    public void A_row_with_surplus_cells_is_rejected_again_until_they_are_gone(string rejects)
    {
        using var job = new Job().With(
            "in.csv",
            "id,price,mail\n1,2,a@example.org\n2,3,b@example.org\n3,4,c@example.org,EXTRA\n"
        );
        job.Run(Yaml, "in.csv", "out.csv", request => request with { RejectPath = job[rejects] });

        Assert.Equal(1, job.Run(Yaml, rejects, "again.csv", Job.FedBack).Run.Rejected);
        Assert.Equal(1, job.Run(Yaml, "again.csv.rejects.jsonl", "thrice.csv", Job.FedBack).Run.Rejected);
        Mend(job[rejects], "EXTRA", "");
        job.Run(Yaml, rejects, "again.csv", Job.FedBack);
        Assert.Equal("id,price,mail\n3,4,c@example.org\n", job.Read("again.csv"));
    }

    [Fact]
    public void A_reject_shows_what_the_next_check_would_have_found_too()
    {
        using var job = new Job().With("in.csv", "n,mail\nx,BAD\n");
        var run = job.Run(
            "steps: [clean: { n: to_int }, validate: { n: integer, mail: email }]",
            "in.csv",
            "out.csv"
        ).Run;

        var reject = JsonFormat.Parse(job.Read("out.csv.rejects.jsonl")).AsMap;
        Assert.Equal("clean", reject["step"].AsString);
        Assert.Equal(["to_int", "email"], reject["errors"].AsList.Select(error => error.AsMap["rule"].AsString));
        Assert.Equal("to_int", Assert.Single(run.Errors).Rule);
    }

    // As a person would in an editor or a spreadsheet: one cell changes, and all else is saved as it was.
    private static void Mend(string path, string wrong, string right)
    {
        Value Change(Value value) => value == wrong ? right : value.WithEach(Change);
        new FileConverter(StandardFormats.Shared, new ReadOptions(), new WriteOptions())
        {
            NewChange = () => row => row.Set(Change(row.ToValue())),
        }.Convert([path], path);
    }
}
