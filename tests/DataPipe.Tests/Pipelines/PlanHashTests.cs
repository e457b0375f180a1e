namespace DataPipe.Tests.Pipelines;

public sealed class PlanHashTests
{
    private const string Steps =
        "steps: [{ lookup: { data: [{ id: 1, a: 2 }], match: id }, provides: a, cost: 1, budget: 5 }]";

    [Theory]
    [InlineData(Steps)]
    [InlineData("inputs: [{ path: in.csv, " + Steps + " }]")]
    [InlineData("outputs: [{ path: out.csv, " + Steps + " }]")]
    public void A_larger_budget_of_a_step_leaves_the_run_resumable_and_another_cost_does_not(string yaml)
    {
        var hash = TestRun.Compile(yaml).Hash;

        Assert.Equal(hash, TestRun.Compile(yaml.Replace("budget: 5", "budget: 9")).Hash);
        Assert.NotEqual(hash, TestRun.Compile(yaml.Replace("cost: 1", "cost: 2")).Hash);
    }
}
