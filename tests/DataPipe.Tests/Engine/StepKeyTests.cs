using DataPipe.Core.Compiler;
using DataPipe.Core.Plans;
using DataPipe.Core.Steps;

namespace DataPipe.Tests.Engine;

/// <summary>No key that stands beside a step's kind may be accepted and then ignored.</summary>
public sealed class StepKeyTests
{
    // A step of each kind whose values, where it has any, meet one that is there already.
    private static readonly Dictionary<string, string> Steps = new()
    {
        ["clean"] = "clean: { a: upper_case }",
        ["validate"] = "validate: { a: required }",
        ["set"] = "set: { a: x }",
        ["filter"] = "filter: $true",
        ["select"] = "select: [a]",
        ["remove"] = "remove: [b]",
        ["rename"] = "rename: { b: c }",
        ["unique"] = "unique: a",
        ["sort"] = "sort: a",
        ["take"] = "take: 1",
        ["group"] = "group: { by: a }",
        ["pivot"] = "pivot: { columns: a, values: count }",
        ["unpivot"] = "unpivot: { keep: a }",
        ["match"] = "match: { fields: { a: name } }",
        ["parse"] = "parse: { field: b, pattern: '(?<a>.)' }",
        ["expand"] = "expand: a",
        ["join"] = "join: { data: [{ b: 1, c: x }], match: b }",
        ["compare"] = "compare: { data: [{ b: 1, a: x }], match: b }",
        ["lookup"] = "lookup: { data: [{ b: 1, a: x }], match: b }, provides: a",
        ["http"] = "http: { url: 'http://localhost/{b}' }, provides: a",
        ["sql"] = "sql: { provider: sqlite, connection: x.db, query: 'select @{b} as a' }, provides: a",
        ["script"] = "script: job.ps1, provides: a",
    };

    private static readonly Dictionary<string, string> Values = new()
    {
        ["name"] = "other",
        ["when"] = "$false",
        ["dependsOn"] = "later",
        ["requires"] = "b",
        ["policy"] = "skip",
        ["resolver"] = "job.ps1",
        ["priority"] = "3",
        ["confidence"] = "0.25",
        ["onError"] = "stop",
        ["provides"] = null,
        ["cost"] = "2",
        ["hitRate"] = "0.5",
        ["chargeMisses"] = "false",
        ["budget"] = "3",
        ["cache"] = "1h",
        ["onMiss"] = "reject",
    };

    public static TheoryData<string> Kinds => [.. StepKind.All.Select(kind => kind.Name)];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Each_key_reaches_the_step_or_is_reported(string kind)
    {
        using var job = new Job().With("job.ps1", "");
        var plain = Compile(job, Steps[kind]);
        Assert.Empty(plain.Findings);

        // If the mere presence of a key changed the facts, every key would pass for used.
        Assert.Equal(plain.Facts, Compile(job, $"{Steps[kind]}, priority: {Step.DefaultPriority}").Facts);

        foreach (
            var key in StepKind
                .CommonKeys.Concat(StepKind.CollectorKeys)
                .Select(key => key.Name)
                .Where(key => Values[key] is not null)
        )
        {
            var changed = Compile(job, $"{Steps[kind]}, {key}: {Values[key]}");
            var isUsed =
                changed.Facts != plain.Facts && (changed.Proposes || !CommonSettings.ProposalKeys.Contains(key));
            Assert.True(
                isUsed || changed.Findings.Count > 0,
                $"'{key}' on a {kind} step has no effect and gives no warning."
            );
        }
    }

    private static (string Facts, bool Proposes, List<Finding> Findings) Compile(Job job, string step)
    {
        var source = PipelineFile.Parse($"steps: [{{ {step} }}, {{ name: later, filter: $true }}]", job["job.yaml"]);
        var plan = PlanCompiler.Check(source, Catalogs.BuiltIn);
        var compiled = plan.Steps.Single(other => other.Index == 0);
        var facts = compiled
            .GetType()
            .GetProperties()
            .Select(property => property.GetValue(compiled))
            .Select(value => value is IEnumerable<string> names ? string.Join(',', names) : $"{value}");
        var kind = StepKind.All.Single(kind => kind.Name == compiled.Kind);
        return (
            string.Join('|', facts.Append(plan.Steps[0].Name)),
            compiled.IsCollector || kind.Proposes,
            source.Settings.Findings
        );
    }
}
