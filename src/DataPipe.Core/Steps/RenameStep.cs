using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Steps;

/// <summary>Renames fields all at once, so that two can swap. A column keeps its place, and a value its source and confidence.</summary>
/// <param name="screened">The new names whose rules the values have yet to pass.</param>
internal sealed class RenameStep((Target From, FieldPath To)[] entries, Target[] screened, RunContext run)
    : RecordAction("rename")
{
    private readonly ShapeMap<Layout> _layouts = new(shape => Arrange(shape, entries));

    public static void Compile(StepBuilder builder, Setting setting)
    {
        List<(string From, string To)> names = [];
        foreach (var entry in setting.Entries())
        {
            if (entry.Text() is not { Length: > 0 } name)
                entry.Error($"'{entry.Key}' needs a new name.");
            else if (names.Exists(other => other.To == name))
                entry.Error($"Two fields cannot both be renamed to '{name}'.");
            else
                names.Add((entry.Key, name));
            builder.Read(entry.Key, entry);
        }

        builder.Writes.AddRange(names.Select(name => name.To));
        builder.Derivations.AddRange(names);
        builder.Reshape = (columns, step) => columns.Rename(names, step);
        builder.Open = (step, run) =>
            new RenameStep(
                [.. names.Select(name => (run.Fields.TargetOf(name.From), new FieldPath(name.To)))],
                run.Plan.InputOf(step) is null ? WithOtherRules(names, run.Fields) : [],
                run
            );
    }

    [MethodImpl(Hot.Path)]
    protected override void Apply(RecordState record, RecordBatch batch)
    {
        var before = record.Current;
        var layout = _layouts[before.Shape];
        if (layout.Clash is { } clash)
            throw Clash(clash);
        foreach (var (from, _) in entries)
            record.PinInputConfidence(from);
        if (record.Trace is { } trace)
            trace.Renamed([.. entries.Select(entry => (entry.From.NameIn(before), entry.To.Name))]);

        if (layout.Moves.Length == 0)
            record.Fields.Rearrange(layout.Shape, layout.Slots);
        else
            Move(record, layout);

        foreach (var target in screened)
        {
            batch.Focus(record);
            FieldScreen.ApplyInPlace(target, record, batch, run);
        }
    }

    private static Target[] WithOtherRules(List<(string From, string To)> names, FieldSettings fields) =>
        [
            .. names
                .Where(name => fields.TargetOf(name.To).Rules != fields.TargetOf(name.From).Rules)
                .Select(name => fields.TargetOf(name.To)),
        ];

    private static DataPipeException Clash(string name) => new("NameClash", ColumnSet.NameTaken(name)) { Field = name };

    // Into a map or out of one.
    private static void Move(RecordState record, Layout layout)
    {
        List<(FieldPath From, FieldPath To, Value Value, Claim Claim)> moved = [];
        foreach (var (from, to) in layout.Moves)
        {
            if (
                !to.Get(record.Current).IsBlank
                && !Array.Exists(layout.Moves, other => FieldNames.Same(other.From.Path.Name, to.Name))
            )
                throw Clash(to.Name);
            if (from.Path.TryGet(record.Current, out var value))
                moved.Add((from.Path, to, value, record.ClaimOn(from)));
        }

        foreach (var from in FieldPath.InRemovalOrder(moved.Select(move => move.From)))
            from.RemoveNested(record.Current);
        record.Fields.Rearrange(layout.Shape, layout.Slots);
        foreach (var (_, to, value, claim) in moved)
            record.Fields.Write(to, value, claim);
    }

    private static Layout Arrange(Shape shape, (Target From, FieldPath To)[] entries)
    {
        var names = shape.Names.ToArray<string?>();
        List<(Target, FieldPath)> moves = [];
        foreach (var (from, to) in entries)
        {
            var slot = from.Path.SlotIn(shape);
            if (slot >= 0)
                names[slot] = to.IsPath ? null : to.Name;
            if (slot < 0 ? from.Path.IsPath : to.IsPath)
                moves.Add((from, to));
        }

        int[] slots = [.. Enumerable.Range(0, names.Length).Where(slot => names[slot] is not null)];
        var clash = slots
            .GroupBy(slot => names[slot], StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(group => group.Count() > 1 && group.Any(slot => names[slot] != shape[slot]))
            ?.Key;
        return new Layout(new Shape([.. slots.Select(slot => names[slot]!)]), slots, [.. moves], clash);
    }

    private sealed record Layout(Shape Shape, int[] Slots, (Target From, FieldPath To)[] Moves, string? Clash);
}
