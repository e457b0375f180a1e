using DataPipe.Core.Engine;
using DataPipe.Core.Matching;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Steps.Matching;

/// <summary>The values that a step compares, gathered from one record or row after the other.</summary>
/// <param name="hasGroups">True if some fields must be equal.</param>
internal sealed class MatchColumns(IReadOnlyList<MatchField> fields, bool hasGroups, Step step, RunContext run)
{
    private readonly MatchColumn[] _columns = [.. fields.Select(field => new MatchColumn(field.Kind))];
    private readonly MatchColumn? _groups = hasGroups ? new MatchColumn(MatchKind.Exact) : null;

    public IReadOnlyList<MatchField> Fields => fields;

    public int Count => _columns[0].Count;

    public Chunks Chunks { get; } = new(Math.Max(1, run.Workers), run.Environment.Cancellation);

    public string? TextOf(int record, int field) => _columns[field][record];

    /// <param name="group">The key of the fields that must be equal.</param>
    public void AddRecord(Row record, in Value group)
    {
        AddGroup(group);
        for (var at = 0; at < _columns.Length; at++)
            _columns[at].Add(fields[at].Path.Get(record));
    }

    /// <inheritdoc cref="AddRecord"/>
    public void AddRow(Row row, in Value group)
    {
        AddGroup(group);
        for (var at = 0; at < _columns.Length; at++)
            _columns[at].Add(fields[at].Column.Get(row));
    }

    /// <param name="rows">For a look-up, how many of those added were the table's.</param>
    public RecordTable ToTable(int? rows = null) => new(_columns, _groups, rows, Chunks);

    /// <summary>Such as "first +7.2 (equal), born -3.1 (different), email 0 (blank)", in bits.</summary>
    public string Describe(MatchEvidence[] evidence) =>
        string.Join(
            ", ",
            evidence.Select(
                (one, at) => Describe(at < fields.Count ? fields[at].Path.Name : "the fields that must be equal", one)
            )
        );

    private static string Describe(string name, MatchEvidence evidence) =>
        FormattableString.Invariant(
            $"{name} {evidence.Bits:+0.0;-0.0;0} ({evidence.Likeness ?? "blank"}{(evidence.IsSwapped ? ", swapped" : "")})"
        );

    private void AddGroup(in Value group)
    {
        if (Count == MatchLimits.MaxRecords)
        {
            throw new RunFailure(
                "LimitExceeded",
                $"Step '{step.Name}' has more than {MatchLimits.MaxRecords} records and rows to match, which is the limit. Split them by a field that must be equal, and match each part in a run of its own."
            );
        }
        _groups?.Add(group);
    }
}
