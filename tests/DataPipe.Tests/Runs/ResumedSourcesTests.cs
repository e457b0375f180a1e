using DataPipe.Tests.Engine;
using DataPipe.Tests.Http;

namespace DataPipe.Tests.Runs;

/// <summary>What a resumed run asks its services again, and what it takes from the checkpoint.</summary>
public sealed class ResumedSourcesTests
{
    [Fact]
    public void After_one_429_among_30_paid_keys_a_resume_makes_one_more_call()
    {
        using var server = new TestServer(seen => seen.Number == 7 ? new Reply(429) : """{"v":1}""");
        using var job = new Job().With("in.csv", "k\n" + string.Join('\n', Enumerable.Range(1, 30)));
        var yaml = $$"""steps: [{ http: { url: "{{server.Url}}/{k}", retries: 0 }, provides: v, cost: 1 }]""";

        Assert.Contains("-Resume", Assert.Single(job.Run(yaml, "in.csv", "out.csv").Warnings));
        var run = job.Run(yaml, "in.csv", "out.csv", request => request with { Resume = true }).Run;

        Assert.Equal((RunStatus.Completed, 31, 30m), (run.Status, server.Requests.Length, run.Cost));
        Assert.Equal(["in.csv", "job.yaml", "out.csv"], job.Files);
    }

    [Theory]
    [InlineData("input: { path: in.csv }", "{ lookup: { url: API/table, match: k }, provides: tier }")]
    [InlineData("input: { url: API/table }", "{ select: [k, tier] }")]
    public void A_resumed_run_has_the_rows_that_it_first_read(string input, string step)
    {
        var tier = "gold";
        using var server = new TestServer(seen =>
            seen.Target == "/table"
                ? $$"""[{"k":"a","tier":"{{tier}}","token":"hunter2"},{"k":"b","tier":"{{tier}}"}]"""
                : """{"v":1}"""
        );
        using var job = new Job().With("in.csv", "k\na\nb\n");
        var yaml = $$"""
            {{input}}
            steps: [{{step}}, { http: { url: "API/{k}" }, provides: v, cost: 1 }]
            outputs: [path: out.csv]
            """.Replace("API", server.Url);

        job.Run(yaml, request => request with { Budget = 1 });
        Assert.DoesNotContain("hunter2", job.ReadRaw("out.csv.checkpoint"));
        tier = "lead";
        job.Run(yaml, request => request with { Resume = true });

        Assert.Equal("k,tier,v\na,gold,1\nb,gold,1\n", job.Read("out.csv"));
        Assert.Equal(["/a", "/b", "/table"], server.Requests.Select(seen => seen.Target).Order());
    }
}
