using DataPipe.Core.Plans;
using DataPipe.Tests.Engine;

namespace DataPipe.Tests.Pipelines;

public sealed class PlanTests
{
    [Fact]
    public void A_plan_is_cut_where_a_step_needs_more_than_its_own_record()
    {
        var plan = TestRun.Compile("steps: [clean: { a: trim }, filter: $a, unique: a, unique: { by: b, keep: best }]");

        Assert.Equal(
            [(StepFlow.EachRecord, 2), (StepFlow.InOrder, 1), (StepFlow.AllRecords, 1), (StepFlow.EachRecord, 0)],
            plan.Chain.Segments.Select(segment => (segment.Flow, segment.Steps.Count))
        );
    }

    [Fact]
    public void A_dependency_on_a_dear_collector_takes_the_cheaper_ones_of_its_group_along()
    {
        var plan = TestRun.Compile(
            """
            steps:
              - { name: use, set: { y: $x }, dependsOn: dear }
              - { name: dear, lookup: { data: [{ k: 1, x: 1 }], match: k }, provides: x, cost: 5 }
              - { name: cheap, lookup: { data: [{ k: 1, x: 1 }], match: k }, provides: x, cost: 1 }
            """
        );

        Assert.Equal(["cheap", "dear", "use"], plan.Steps.Select(step => step.Name));
    }

    [Theory]
    [InlineData(
        "steps: [{ set: { a: $tier }, requires: tier }, set: { old: $price }, set: { price: 0, tier: gold }]",
        "MovedStepChangesInput"
    )]
    [InlineData("steps: [{ set: { a: $b }, requires: b }, unique: a, set: { b: 1 }]", "StepCrossesSegment")]
    [InlineData("steps: [set: { a: '@($ref)' }]", "VariableInLiteral")]
    [InlineData("steps: [set: { a: '1 - $n' }]", "VariableInLiteral")]
    [InlineData("steps: [set: { a: 'Hi $name' }]", "VariableInLiteral")]
    [InlineData("steps: [set: { a: 'US$ 5', b: 'pa$word', c: { literal: 'Hi $name' } }]", null)]
    public void What_would_be_a_silent_surprise_is_a_warning(string yaml, string? code) =>
        Assert.Equal(
            code is null ? [] : [code],
            TestRun.Compile(yaml).Sources[0].Settings.Findings.Select(finding => finding.Code).Distinct()
        );

    [Theory]
    [InlineData("$region -eq 'EU' -and ($qty ?? 0) -gt 0")]
    [InlineData("$region -eq '??'")]
    public void A_fallback_excuses_only_its_own_operands_from_the_column_check(string condition)
    {
        using var job = new Job().With("in.csv", "qty,name\n1,a\n");
        var error = job.Fail($"input: {{ path: in.csv }}\nsteps:\n- filter: {condition}\noutputs: [path: out.csv]");

        Assert.Contains("has no column 'region'", error.Message);
    }
}
