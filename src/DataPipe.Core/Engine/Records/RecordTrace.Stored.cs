using DataPipe.Core.Rules;
using DataPipe.Core.Store;
using static DataPipe.Core.Engine.Packing.RecordExtras;
using static DataPipe.Core.Engine.Packing.StoredLists;

namespace DataPipe.Core.Engine.Records;

// A story between two steps as a value, so that it can wait on disk with its record. Stored data, as a packed record is.
internal sealed partial class RecordTrace
{
    public static RecordTrace FromValue(Value stored)
    {
        var parts = stored.AsList;
        var trace = new RecordTrace(ToOffer(parts[0])) { _cost = parts[4].DecimalOrZero() };
        trace.Offers.AddRange(parts[1].AsList.Select(ToOffer));
        trace.Steps.AddRange(parts[2].AsList.Select(ToStep));
        foreach (var entry in parts[3].AsList.Select(entry => entry.AsList))
            trace._passedEarly[entry[0].AsString] = [.. ToTexts(entry[1])];
        trace._offersBeforeStep = trace.Offers.Count;
        return trace;
    }

    public Value ToValue() =>
        Value.List([
            FromOffer(_ofInput),
            ListOf(Offers, FromOffer),
            ListOf(Steps, step =>
                Value.List([step.Name, (long)step.Status, step.Reason, step.Cost, FromChanges(step.Changes)])
            ),
            ListOf(_passedEarly, entry => Value.List([entry.Key, FromTexts(entry.Value)])),
            _cost,
        ]);

    private static Value FromChanges(IEnumerable<RuleChange> changes) =>
        ListOf(changes, change => Value.List([change.Field, change.Rule, change.Before, change.After]));

    private static List<RuleChange> ToChanges(Value list) =>
        [
            .. list
                .AsList.Select(item => item.AsList)
                .Select(parts => new RuleChange(parts[0].AsString, parts[1].AsString, parts[2], parts[3])),
        ];

    private static Value FromOffer(Offer offer) =>
        Value.List([
            offer.Source,
            offer.File,
            offer.Line,
            offer.Value,
            FromClaim(offer.Claim),
            offer.Field,
            offer.Won,
            offer.Reason,
            FromChanges(offer.Changes),
            FromTexts(offer.Passed),
        ]);

    private static Offer ToOffer(Value stored)
    {
        var parts = stored.AsList;
        return new Offer(parts[0].AsString, RunJson.Text(parts[1]), parts[2].Int64OrZero(), parts[3], ToClaim(parts[4]))
        {
            Field = parts[5].AsString,
            Won = parts[6].AsBoolean,
            Reason = parts[7].AsString,
            Changes = ToChanges(parts[8]),
            Passed = [.. ToTexts(parts[9])],
        };
    }

    private static StepTrace ToStep(Value stored)
    {
        var parts = stored.AsList;
        return new StepTrace(
            parts[0].AsString,
            (StepStatus)parts[1].Int64OrZero(),
            RunJson.Text(parts[2]),
            parts[3].DecimalOrZero(),
            ToChanges(parts[4])
        );
    }
}
