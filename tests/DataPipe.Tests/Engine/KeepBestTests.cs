namespace DataPipe.Tests.Engine;

public sealed class KeepBestTests
{
    [Fact]
    public void Keep_best_gives_the_same_bytes_in_any_memory_and_on_any_number_of_threads()
    {
        // One key has so many duplicates that they are folded while they are read.
        var random = new Random(3);
        var rows = Enumerable
            .Range(0, 30_000)
            .Select(number =>
                $"{(number % 2 == 0 ? "big" : number % 97 == 1 ? "" : $"k{random.Next(4000)}")},{(number % 5 == 0 ? "" : $"é{number}")},{(number == 29_998 ? "last" : "")},{new string('x', 300)}\n"
            );
        using var job = new Job().With("in.csv", "key,a,b,pad\n" + string.Concat(rows));
        const string Yaml = "steps: [unique: { by: key, keep: best }, remove: pad]";

        var run = job.Run(Yaml, "in.csv", "plain.csv").Run;
        job.Run(Yaml, "in.csv", "spilled.csv", request => request with { SortMemory = 20_000, ThrottleLimit = 3 });

        Assert.StartsWith("key,a,b\nbig,é2,last\n,é1,\n", job.Read("plain.csv"));
        Assert.Equal(job.Read("plain.csv"), job.Read("spilled.csv"));
        Assert.Equal((30_000, 30_000), (run.Read, run.Written + run.Filtered));
    }

    [Fact]
    public void A_record_keeps_its_story_errors_and_nested_values_through_a_barrier()
    {
        using var job = new Job().With(
            "in.jsonl",
            """
            {"k":"a","n":" x ","m":{"d":[1.10,true,null]},"e":"no"}
            {"k":"A","z":1e400,"e":"a@example.org"}
            """
        );
        var test = job.Run(
            "steps: [clean: { n: trim }, { validate: { e: email }, onError: continue }, unique: { by: k, keep: best }]",
            "in.jsonl",
            "out.jsonl",
            request => request with { Detailed = true, SortMemory = 50 }
        );

        Assert.Equal(
            """{"k":"a","n":"x","m":{"d":[1.10,true,null]},"e":"no","z":1e400}""",
            job.Read("out.jsonl").Trim()
        );
        Assert.Equal("trim", test.Results[0].Explain("n").Single().Changes.Single().Rule);
        Assert.Equal("email", test.Results[0].Errors.Single().Rule);
        Assert.Equal([1, 2], test.Results[0].Explain("e").Select(proposal => proposal.Line));
    }

    [Fact]
    public void The_confidence_of_unique_decides_between_duplicates()
    {
        using var job = new Job().With("in.csv", "k,v,c\na,low,0.2\na,high,0.9\n");
        job.Run("steps: [{ unique: { by: k, keep: best }, confidence: $c }]", "in.csv", "out.csv");

        Assert.Equal("k,v,c\na,high,0.9\n", job.Read("out.csv"));
    }
}
