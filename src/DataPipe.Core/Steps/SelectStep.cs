using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Steps;

/// <summary>Keeps the named fields, in the order and spelling in which they are named. One that is absent is null.</summary>
internal sealed class SelectStep(FieldPath[] fields) : RecordAction("select")
{
    private readonly ShapeMap<Selection> _selections = new(shape => new Selection(fields, shape));

    public static void Compile(StepBuilder builder, Setting setting)
    {
        var names = builder.ReadNames(setting);
        builder.KeptFields = names;
        builder.Reshape = (columns, step) => columns.Select(names, step);
        builder.Open = (_, _) => new SelectStep([.. names.Select(name => new FieldPath(name))]);
    }

    [MethodImpl(Hot.Path)]
    protected override void Apply(RecordState record, RecordBatch batch)
    {
        var before = record.Current;
        var selection = _selections[before.Shape];
        record.Fields.Rearrange(selection.Shape, selection.Slots);
        selection.CopyNested(before, record.Current);
    }
}
