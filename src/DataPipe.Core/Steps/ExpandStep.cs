using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Steps;

/// <summary>Makes a record of each item of a list, or of each part of a text.</summary>
internal sealed class ExpandStep(Step step, RunContext run, ExpandStep.Options options) : Expander(step, step.Kind)
{
    private static readonly Value OneNull = Value.List([Value.Null]);

    private readonly Arbiter _arbiter = new(step, run);
    private readonly Target _list = run.Fields.TargetOf(options.Field);
    private readonly Target _item = run.Fields.TargetOf(options.As);
    private readonly Claim _claim = Claim.Of(step);

    public static IReadOnlyList<OptionDescriptor> Keys { get; } =
    [
        new("field", OptionType.Text, "The field that holds the list or the text.") { Required = true },
        new("as", OptionType.Text, "The field that gets each item. By default the field itself."),
        new("separator", OptionType.Text, "Splits text at this. The parts are trimmed, and blank ones left out."),
        new("empty", OptionType.Text, "What becomes of a record with no items.")
        {
            Choices = ["keep", "drop"],
            Default = "keep",
        },
    ];

    public static void Compile(StepBuilder builder, Setting setting)
    {
        // "expand: apps" is short for "expand: { field: apps }".
        setting = setting.IsMap ? setting : setting.With(ValueMap.Of(("field", setting.Value)));
        setting.CheckKeys(Keys, "'expand'");
        if (setting["field"].Text() is not { } field)
            return;

        var options = new Options(
            field,
            setting["as"].Text() ?? field,
            setting["separator"].Text(),
            setting["empty"].Choice(["keep", "drop"]) == "drop"
        );
        if (options.Separator is "")
            setting["separator"].Error("'separator' needs at least one character.");
        if (string.IsNullOrWhiteSpace(options.As))
            setting["as"].Error("'expand' needs the name of a field.");

        builder.Read(field, setting["field"]);
        builder.Provide(options.As);
        builder.Derivations.Add((field, options.As));
        builder.Flow = StepFlow.Expanding;
        builder.Open = (step, run) => new ExpandStep(step, run, options);
    }

    [MethodImpl(Hot.Path)]
    protected override int CountItems(RecordState record, RecordBatch batch, out Value items)
    {
        // A path that cannot be written fails here, where that is the record's error.
        if (_item.Path.IsPath && !_item.Path.TryGet(record.Current, out _))
            _item.Path.Set(record.Current, default);

        var value = _list.Path.Get(record.Current);
        items =
            value.Kind == ValueKind.List ? value
            : value.IsBlank ? Value.List([])
            : value.IsText && options.Separator is not null ? Split(value, options.Separator)
            : Value.List([value]);
        if (items.AsList.Count == 0 && !options.DropsEmpty)
            items = OneNull;
        return items.AsList.Count;
    }

    [MethodImpl(Hot.Path)]
    protected override void FillItem(RecordState made, RecordState from, int item, RecordBatch batch)
    {
        // An item is as sure as its list was.
        var claim = _claim with { Confidence = made.ClaimOn(_list).Confidence };
        var value = from.Scratch.AsList[item];

        // An item that the field's rules refuse must not leave the whole list in its place.
        if (!_arbiter.Offer(made, _item, value, claim, batch) && !value.IsBlank)
            _arbiter.OfferUnscreened(made, _item, default, claim);
    }

    private static Value Split(in Value text, string separator)
    {
        List<Value> parts = [];
        for (var start = 0; start < text.Span.Length && parts.Count <= MaxItems; )
        {
            var rest = text.Span[start..];
            var part = rest.IndexOf(separator) is >= 0 and var end ? rest[..end] : rest;
            if (part.Trim().Length is > 0 and var length)
                parts.Add(text.Slice(start + part.Length - part.TrimStart().Length, length));
            start += part.Length + separator.Length;
        }

        return Value.List(parts);
    }

    internal sealed record Options(string Field, string As, string? Separator, bool DropsEmpty);
}
