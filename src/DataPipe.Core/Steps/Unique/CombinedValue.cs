using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Steps.Unique;

/// <summary>Makes a field of the values of all duplicates: their sum, or a list.</summary>
internal sealed class CombinedValue(SurvivorRule rule, Step step, RunContext run) : Survivor(rule, step, run)
{
    private readonly List<Value> _items = [];
    private decimal _sum;
    private int _parts;
    private Claim _claim;

    // The field has one kind in all records, whether or not they had duplicates.
    public override void EndAlone(RecordState record)
    {
        Begin(record);
        End(record);
    }

    protected override void Reset()
    {
        _items.Clear();
        _sum = 0;
        _parts = 0;
    }

    protected override void Take(Candidate candidate, RecordState record)
    {
        if (candidate.Filled == 0 || !TryAdd(candidate.Values[0], record))
            return;

        // What is made of several values is the step's own, and as sure as the least sure of them.
        var claim = candidate.Claims[0];
        _claim =
            _parts++ == 0
                ? claim
                : new Claim(Claim.SourceOf(Step), Step.Priority, Math.Min(_claim.Confidence, claim.Confidence));
        candidate.Score = 1;
    }

    protected override bool Finish(RecordState first) =>
        _parts > 0 && Write(first, [Rule.Kind == SurvivorKind.Sum ? _sum : Value.List([.. _items])], [_claim]);

    protected override (bool Won, string Reason) Explain(Candidate candidate) =>
        candidate.Score > 0
            ? (true, $"it is part of the {(Rule.Kind == SurvivorKind.Sum ? "sum" : "list")}")
            : (false, candidate.Filled == 0 ? "blank never wins" : "it is not a number");

    private bool TryAdd(in Value value, RecordState record)
    {
        if (Rule.Kind == SurvivorKind.List)
        {
            _items.AddRange(value.AsItems());
            return true;
        }

        if (
            Measure.Of(value, record.DecimalComma) is not { Kind: Measure.Scale.Number } measure
            || !measure.Reading.TryGetDecimal(out var number)
        )
            return false;

        _sum = AddExactly(_sum, number)
            ?? throw new RunFailure(
                "LimitExceeded",
                $"The sum that step '{Step.Name}' makes has more than 28 digits, which is the limit.",
                record,
                Rule.Fields[0]
            );
        return true;
    }

    // A decimal that runs out of digits drops places silently, and throws only when there are none left.
    private static decimal? AddExactly(decimal left, decimal right)
    {
        try
        {
            var sum = left + right;
            return sum - left == right && sum - right == left ? sum : null;
        }
        catch (OverflowException)
        {
            return null;
        }
    }
}
