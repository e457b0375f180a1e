using System.Collections;
using System.Collections.Specialized;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Hosting;
using DataPipe.Core.Store;
using static DataPipe.Core.Engine.Packing.StoredLists;

namespace DataPipe.Core.Engine.Packing;

/// <summary>The parts of a record that few have, as one value: its end, errors, notes and story. Stored data, as a packed record is.</summary>
internal static class RecordExtras
{
    /// <summary>False where <see cref="RecordState.Items"/> is all that it has, which is packed by itself.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool AreIn(RecordState record, bool withStory) =>
        record.Status != RecordStatus.Written
        || record.HasErrors
        || record.UnknownFields is not null
        || record.Votes is not null
        || record.Fields.NestedClaims is not null
        || (withStory && (record.Trace is not null || record.Meta is not null));

    public static Value ToValue(RecordState record, bool withStory, RecordLegend legend, RunContext run) =>
        Value.List([
            (long)record.Status,
            record.EndedAt?.Index ?? -1,
            record.InputAtHand?.Problem is not null,
            record.ToleratedErrors,
            ListOf(record.Errors, FromError),
            record.Items is { } items ? items : Value.Null,
            FromTexts(record.UnknownFields ?? []),
            ListOf(record.Fields.NestedClaims?.ToList() ?? [], claim =>
                Value.List([claim.Key, FromClaim(claim.Value)])
            ),
            withStory && record.Meta is { } notes ? FromNotes(notes, legend, run) : default,
            withStory && record.Trace is { } trace ? trace.ToValue() : default,
            ListOf(record.LaterErrors ?? [], FromError),
            record.Votes?.ToValue() ?? default,
        ]);

    public static void Restore(IReadOnlyList<Value> extras, RecordState record, RecordLegend legend, RunContext run)
    {
        record.End((RecordStatus)Whole(extras[0]), run.Plan.StepAt(Whole(extras[1])));
        record.ToleratedErrors = Whole(extras[3]);
        record.Errors.AddRange(extras[4].AsList.Select(ToError));
        record.LaterErrors = extras[10].AsList.Count == 0 ? null : [.. extras[10].AsList.Select(ToError)];
        if (extras[2].AsBoolean)
            record.Input.Problem = new DataPipeException("CannotRead", record.Errors[0].Message);

        record.Items = extras[5].IsNull ? null : extras[5].AsMap;
        if (extras[6].AsList.Count > 0)
            record.MarkUnknown(ToTexts(extras[6]));
        foreach (var claim in extras[7].AsList)
            record.Fields.SetClaim(claim.AsList[0].AsString, ToClaim(claim.AsList[1]));

        if (!extras[8].IsNull)
            record.Meta =
                extras[8].Kind == ValueKind.Map ? ToNotes(extras[8].AsMap, run.Host) : legend.NotesAt(Whole(extras[8]));
        if (!extras[9].IsNull)
            record.Trace = RecordTrace.FromValue(extras[9]);
        if (extras.ElementAtOrDefault(11) is { IsNull: false } votes)
            record.Votes = Votes.FromValue(votes);
    }

    public static RecordError ToError(Value stored)
    {
        var texts = stored.AsList.Select(RunJson.Text).ToList();
        return new RecordError
        {
            Step = texts[0]!,
            Field = texts[1],
            Rule = texts[2]!,
            Message = texts[3]!,
            Trace = texts[4],
        };
    }

    public static OrderedDictionary ToNotes(ValueMap notes, IHost host)
    {
        var meta = new OrderedDictionary(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in notes)
            meta[name] = host.ToObject(value);
        return meta;
    }

    public static Value FromClaim(in Claim claim) =>
        Value.List([claim.Source, claim.Priority, Value.Number(claim.Confidence)]);

    public static Claim ToClaim(Value stored) =>
        new(Whole(stored.AsList[0]), Whole(stored.AsList[1]), stored.AsList[2].ToDouble());

    private static Value FromError(RecordError error) =>
        Value.List([error.Step, error.Field, error.Rule, error.Message, error.Trace]);

    private static int Whole(Value value) => (int)value.Int64OrZero();

    private static Value FromNotes(IDictionary notes, RecordLegend legend, RunContext run) =>
        legend.KeepsNotesAlive ? legend.Keep(notes) : run.Host.ToValue(notes);
}
