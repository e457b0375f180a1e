using DataPipe.Core.Secrets;
using DataPipe.Core.Store;

namespace DataPipe.Core.Engine.Counts;

/// <summary>
/// Totals as a value, for the queue's tasks and a checkpoint's plan. This is stored data: lists may grow at their ends,
/// and what an earlier version left out counts as 0.
/// </summary>
internal static class StoredTotals
{
    public static ValueMap ToValue(RunTotals totals, Redactor secrets)
    {
        var counts = totals.Records;
        return ValueMap.Of(
            (
                "counts",
                Value.List([
                    counts.Settled,
                    counts.Written,
                    counts.Rejected,
                    counts.Filtered,
                    counts.WithErrors,
                    counts.Added,
                    counts.Merged,
                ])
            ),
            ("read", counts.Read),
            ("steps", Value.List([.. totals.Steps.Select(FromStep)])),
            ("fields", RunJson.FromFields(totals.Fields, secrets)),
            ("errors", RunJson.FromErrors(totals.Errors, secrets))
        );
    }

    public static RunTotals FromValue(ValueMap stored)
    {
        var totals = new RunTotals();
        var counts = stored["counts"].AsList;
        totals.Records.Read = stored["read"].Int64OrZero();
        totals.Records.Written = Count(counts, 1);
        totals.Records.Rejected = Count(counts, 2);
        totals.Records.Filtered = Count(counts, 3);
        totals.Records.WithErrors = Count(counts, 4);
        totals.Records.Added = Count(counts, 5);
        totals.Records.Merged = Count(counts, 6);
        totals.AddSteps(stored["steps"].AsList.Select(step => ToStep(step.AsList)));
        Array.ForEach(RunJson.ToFields(stored["fields"]), totals.AddField);
        totals.AddErrors(RunJson.ToErrors(stored["errors"]));
        return totals;
    }

    /// <summary>False for totals from a version that did not count records at the source.</summary>
    public static bool HasRead(ValueMap stored) => stored.TryGet("read", out _);

    private static long Count(IReadOnlyList<Value> values, int index) => values.ElementAtOrDefault(index).Int64OrZero();

    private static decimal Money(IReadOnlyList<Value> values, int index) =>
        values.ElementAtOrDefault(index).DecimalOrZero();

    private static Value FromStep(StepSummary step) =>
        Value.List([
            step.Name,
            step.Kind,
            step.Ran,
            step.Skipped,
            step.Failed,
            step.Rejected,
            step.Filtered,
            step.Reused,
            step.SavedBySkipping,
            step.SavedByReuse,
            step.Duration.Ticks,
            step.Added,
            step.Merged,
            step.Calls,
            step.Cost,
            RunJson.FromCounts(step.Counters),
        ]);

    private static StepSummary ToStep(IReadOnlyList<Value> values) =>
        new()
        {
            Name = values[0].AsString,
            Kind = values[1].AsString,
            Ran = Count(values, 2),
            Skipped = Count(values, 3),
            Failed = Count(values, 4),
            Rejected = Count(values, 5),
            Filtered = Count(values, 6),
            Reused = Count(values, 7),
            SavedBySkipping = Money(values, 8),
            SavedByReuse = Money(values, 9),
            Duration = TimeSpan.FromTicks(Count(values, 10)),
            Added = Count(values, 11),
            Merged = Count(values, 12),
            Calls = Count(values, 13),
            Cost = Money(values, 14),
            Counters = RunJson.ToCounts(values.ElementAtOrDefault(15)),
        };
}
