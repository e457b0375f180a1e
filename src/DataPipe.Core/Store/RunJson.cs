using System.Globalization;
using DataPipe.Core.Secrets;

namespace DataPipe.Core.Store;

/// <summary>The parts of a run as JSON values, for the history's columns and for notifications. Free text is masked on the way out.</summary>
internal static class RunJson
{
    /// <summary>The run without its samples: a notification must not carry records to a third party.</summary>
    public static ValueMap Summary(PipelineRun run, Redactor secrets) =>
        ValueMap.Of(
            ("id", run.Id),
            ("name", secrets.Hide(run.Name)),
            ("status", run.Status.ToString()),
            ("startedAt", Time(run.StartedAt)),
            ("durationMs", Milliseconds(run.Duration)),
            ("read", run.Read),
            ("written", run.Written),
            ("rejected", run.Rejected),
            ("filtered", run.Filtered),
            ("added", run.Added),
            ("merged", run.Merged),
            ("withErrors", run.WithErrors),
            ("cost", run.Cost),
            ("budget", run.Budget is { } budget ? budget : Value.Null),
            ("error", secrets.Hide(run.Error)),
            ("planHash", run.PlanHash),
            ("machine", run.Machine ?? Environment.MachineName),
            ("inputPath", secrets.Hide(run.Input?.Path)),
            ("outputPath", secrets.Hide(run.OutputPath)),
            ("rejectPath", secrets.Hide(run.RejectPath)),
            (
                "steps",
                ListOf(run.Steps, step =>
                    ValueMap.Of(
                        ("name", step.Name),
                        ("kind", step.Kind),
                        ("ran", step.Ran),
                        ("skipped", step.Skipped),
                        ("failed", step.Failed),
                        ("rejected", step.Rejected),
                        ("filtered", step.Filtered),
                        ("added", step.Added),
                        ("merged", step.Merged),
                        ("calls", step.Calls),
                        ("reused", step.Reused),
                        ("cost", step.Cost),
                        ("durationMs", Milliseconds(step.Duration))
                    )
                )
            ),
            ("errors", ListOf(run.Errors, error => Cause(error, secrets))),
            ("outputs", FromOutputs(run.Outputs, secrets))
        );

    public static string Time(DateTimeOffset time) =>
        time.UtcDateTime.ToString("yyyy-MM-dd'T'HH:mm:ss.fff'Z'", CultureInfo.InvariantCulture);

    public static string? Hide(this Redactor secrets, string? text) => text is null ? null : secrets.Redact(text);

    public static Value FromInput(InputInfo input, Redactor secrets) =>
        ValueMap.Of(
            ("path", secrets.Hide(input.Path)),
            ("format", input.Format),
            ("encoding", input.Encoding),
            ("delimiter", input.Delimiter),
            ("quote", input.Quote),
            ("sheet", secrets.Hide(input.Sheet)),
            ("skippedLines", (long)input.SkippedLines),
            ("emptyRows", input.EmptyRows),
            ("decimalComma", input.DecimalComma),
            ("paddedCells", input.PaddedCells)
        );

    public static InputInfo ToInput(ValueMap map) =>
        new()
        {
            Path = Text(map["path"]),
            Format = Text(map["format"]),
            Encoding = Text(map["encoding"]),
            Delimiter = Text(map["delimiter"]),
            Quote = Text(map["quote"]),
            Sheet = Text(map["sheet"]),
            SkippedLines = (int)map["skippedLines"].Int64OrZero(),
            EmptyRows = map["emptyRows"].Int64OrZero(),
            DecimalComma = IsTrue(map["decimalComma"]),
            PaddedCells = IsTrue(map["paddedCells"]),
        };

    public static Value FromOutputs(IReadOnlyList<OutputSummary> outputs, Redactor secrets) =>
        ListOf(outputs, output =>
            ValueMap.Of(
                ("name", secrets.Hide(output.Name)),
                ("target", secrets.Hide(output.Target)),
                ("planned", output.Planned),
                ("written", output.Written),
                ("failed", output.Failed),
                ("unknown", output.Unknown),
                ("inserted", OrNull(output.Inserted)),
                ("updated", OrNull(output.Updated)),
                ("deleted", OrNull(output.Deleted)),
                ("unchanged", OrNull(output.Unchanged))
            )
        );

    public static OutputSummary[] ToOutputs(Value list) =>
        [
            .. Maps(list)
                .Select(map => new OutputSummary
                {
                    Name = Text(map["name"]) ?? "",
                    Target = Text(map["target"]) ?? "",
                    Planned = map["planned"].Int64OrZero(),
                    Written = map["written"].Int64OrZero(),
                    Failed = map["failed"].Int64OrZero(),
                    Unknown = map["unknown"].Int64OrZero(),
                    Inserted = CountOrNull(map["inserted"]),
                    Updated = CountOrNull(map["updated"]),
                    Deleted = CountOrNull(map["deleted"]),
                    Unchanged = CountOrNull(map["unchanged"]),
                }),
        ];

    public static InputInfo[] ToInputs(Value list) => [.. Maps(list).Select(ToInput)];

    public static Value FromInputs(IReadOnlyList<InputInfo> inputs, Redactor secrets) =>
        ListOf(inputs, input => FromInput(input, secrets).AsMap);

    public static Value FromCounts(IEnumerable<KeyValuePair<string, long>> counts) =>
        ValueMap.From(counts.Select(count => KeyValuePair.Create(count.Key, Value.Number(count.Value))));

    public static Dictionary<string, long> ToCounts(Value map) =>
        map.Kind == ValueKind.Map ? map.AsMap.ToDictionary(count => count.Key, count => count.Value.Int64OrZero()) : [];

    public static Value FromFields(IReadOnlyList<FieldSummary> fields, Redactor secrets) =>
        ListOf(fields, field =>
            ValueMap.Of(
                ("name", secrets.Hide(field.Name)),
                ("filledBefore", field.FilledBefore),
                ("filledAfter", field.FilledAfter),
                ("sources", FromCounts(field.Sources))
            )
        );

    public static FieldSummary[] ToFields(Value list) =>
        [
            .. Maps(list)
                .Select(map => new FieldSummary
                {
                    Name = Text(map["name"]) ?? "",
                    FilledBefore = map["filledBefore"].Int64OrZero(),
                    FilledAfter = map["filledAfter"].Int64OrZero(),
                    Sources = ToCounts(map["sources"]),
                }),
        ];

    public static Value FromErrors(IReadOnlyList<ErrorSummary> errors, Redactor secrets) =>
        ListOf(errors, error =>
            Cause(error, secrets)
                .With(
                    "samples",
                    ListOf(error.Samples, sample =>
                        ValueMap.Of(
                            ("source", secrets.Hide(sample.Source)),
                            ("line", sample.Line),
                            ("message", secrets.Hide(sample.Message)),
                            ("record", secrets.Hide(sample.Record))
                        )
                    )
                )
        );

    public static ErrorSummary[] ToErrors(Value list) =>
        [
            .. Maps(list)
                .Select(map => new ErrorSummary
                {
                    Step = Text(map["step"]) ?? "",
                    Field = Text(map["field"]),
                    Rule = Text(map["rule"]) ?? "",
                    Rejected = IsTrue(map["rejected"]),
                    Count = map["count"].Int64OrZero(),
                    Samples = ToSamples(map["samples"]),
                }),
        ];

    public static string? Text(Value value) => value.IsText ? value.AsString : null;

    // An array, because PowerShell cannot index the hidden list type that [.. items] makes for an IReadOnlyList.
    private static ErrorSample[] ToSamples(Value list) =>
        [
            .. Maps(list)
                .Select(map => new ErrorSample
                {
                    Source = Text(map["source"]),
                    Line = map["line"].Int64OrZero(),
                    Message = Text(map["message"]) ?? "",
                    Record = Text(map["record"]) ?? "",
                }),
        ];

    private static ValueMap Cause(ErrorSummary error, Redactor secrets) =>
        ValueMap.Of(
            ("step", error.Step),
            ("field", secrets.Hide(error.Field)),
            ("rule", error.Rule),
            ("rejected", error.Rejected),
            ("count", error.Count)
        );

    private static Value OrNull(long? count) => count is { } known ? known : Value.Null;

    private static long? CountOrNull(Value value) => value.IsNull ? null : value.Int64OrZero();

    private static long Milliseconds(TimeSpan time) => (long)Math.Round(time.TotalMilliseconds);

    private static bool IsTrue(Value value) => value.Kind == ValueKind.Boolean && value.AsBoolean;

    private static IEnumerable<ValueMap> Maps(Value list) =>
        list.Kind == ValueKind.List
            ? list.AsList.Where(item => item.Kind == ValueKind.Map).Select(item => item.AsMap)
            : [];

    private static Value ListOf<T>(IReadOnlyList<T> items, Func<T, ValueMap> convert)
    {
        var values = new Value[items.Count];
        for (var i = 0; i < values.Length; i++)
            values[i] = convert(items[i]);
        return Value.List(values);
    }
}
