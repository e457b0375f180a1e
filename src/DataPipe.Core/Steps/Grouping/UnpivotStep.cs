using System.Runtime.InteropServices;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Steps.Grouping;

/// <summary>Makes a record of each column that is not kept, with the kept fields, the column's name and its value.</summary>
internal sealed class UnpivotStep : Expander
{
    private readonly Step _step;
    private readonly Options _options;
    private readonly ShapeMap<Layout> _layouts;
    private readonly Claim _own;

    private UnpivotStep(Step step, Options options)
        : base(step, step.Kind)
    {
        _step = step;
        _options = options;
        _layouts = new(LayoutOf);
        _own = new Claim(Claim.SourceOf(step), Step.DefaultPriority, 1);
    }

    public static IReadOnlyList<OptionDescriptor> Keys { get; } =
    [
        new("keep", OptionType.List, "The fields that every new record repeats. Each of the others becomes a record."),
        new("name", OptionType.Text, "The field that gets the column's name.") { Default = "name" },
        new("value", OptionType.Text, "The field that gets the column's value.") { Default = "value" },
        new("empty", OptionType.Text, "Whether a blank value becomes a record.")
        {
            Choices = ["keep", "drop"],
            Default = "keep",
        },
    ];

    public static void Compile(StepBuilder builder, Setting setting)
    {
        setting.CheckKeys(Keys, "'unpivot'");
        var keep = builder.ReadNames(setting["keep"]);
        var name = setting["name"].Text() ?? "name";
        var value = setting["value"].Text() ?? "value";
        var names = ResultNames.Check([
            .. ResultNames.In(setting["keep"]),
            (name, setting["name"]),
            (value, setting["value"]),
        ]);
        var options = new Options(
            [.. keep.Select(field => new FieldPath(field))],
            new FieldPath(name),
            new FieldPath(value),
            DropsBlanks: setting["empty"].Choice(["keep", "drop"]) == "drop"
        );

        builder.Writes.AddRange([name, value]);
        builder.Flow = StepFlow.Expanding;
        builder.Reshape = (columns, step) => columns.Select(names, step);
        builder.Open = (step, _) => new UnpivotStep(step, options);
    }

    // With blanks dropped, the items are the slots that are left. Otherwise the layout has them.
    [MethodImpl(Hot.Path)]
    protected override int CountItems(RecordState record, RecordBatch batch, out Value items)
    {
        var row = record.Current;
        var spread = _layouts[row.Shape].Spread;
        items = default;
        var count = spread.Length;
        if (_options.DropsBlanks)
        {
            var filled = batch.Rows.Text.Reserve(2 * spread.Length);
            count = 0;
            foreach (var slot in spread)
            {
                if (!row[slot].IsBlank)
                    MemoryMarshal.Cast<char, int>(filled)[count++] = slot;
            }

            items = batch.Rows.Text.Commit(2 * count);
        }

        if (count == 0)
            record.Outcome.Reason = "it has no values beside those that are kept";
        return count;
    }

    // A whole copy for each column would take time in the square of their number.
    [MethodImpl(Hot.Path)]
    protected override void Copy(RecordState made, RecordState from)
    {
        var kept = _layouts[from.Current.Shape].Kept;
        made.BeginAsPartOf(from, kept.Shape, kept.Slots);
    }

    [MethodImpl(Hot.Path)]
    protected override void FillItem(RecordState made, RecordState from, int item, RecordBatch batch)
    {
        var before = from.Current;
        var layout = _layouts[before.Shape];
        var slot = _options.DropsBlanks ? MemoryMarshal.Cast<char, int>(from.Scratch.Span)[item] : layout.Spread[item];
        var name = before.Shape[slot];
        var value = before[slot];
        var claim = from.Fields.ClaimAt(slot);

        layout.Kept.CopyNested(before, made.Current);
        made.Fields.Write(_options.Name, name, _own);
        made.Fields.Write(_options.Value, value, claim);
        if (made.Trace is not null)
            Explain(made, name);
    }

    private void Explain(RecordState made, string column)
    {
        var trace = made.Trace!;
        trace.Offers.RemoveAll(offer =>
            !FieldNames.Within(offer.Field, column)
            && (
                FieldNames.Overlap(offer.Field, _options.Name.Name)
                || FieldNames.Overlap(offer.Field, _options.Value.Name)
            )
        );
        trace.Renamed([(column, _options.Value.Name)]);
        var offer = new Offer(_step.Name, made.Source, made.Line, column, _own);
        trace.Contested(
            _options.Name.Name,
            [offer],
            Winner.Incoming,
            "the name of the column",
            "",
            standsFirmer: false
        );
    }

    // A column that a kept field lies in is not spread.
    private Layout LayoutOf(Shape shape)
    {
        var kept = new Selection(_options.Keep, shape, _options.Name.RootName, _options.Value.RootName);
        return new Layout(kept, [.. Enumerable.Range(0, shape.Count).Except(kept.Columns.Select(shape.Find))]);
    }

    private sealed record Options(FieldPath[] Keep, FieldPath Name, FieldPath Value, bool DropsBlanks);

    /// <param name="Spread">The slots that become records.</param>
    private sealed record Layout(Selection Kept, int[] Spread);
}
