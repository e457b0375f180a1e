using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Engine.Sources;

namespace DataPipe.Core.Runs.Outputs;

/// <summary>The headers of a run's tables, for those that get no rows.</summary>
/// <param name="Outputs">By the output's number.</param>
internal sealed record ResultColumns(Shape Result, IReadOnlyList<Shape> Outputs)
{
    /// <param name="outputs">Null in data that was stored before there were outputs.</param>
    public static ResultColumns? FromValues(Value result, Value outputs) =>
        result.IsNull ? null : new(ToShape(result), [.. TableOpener.ItemsOf(outputs).Select(ToShape)]);

    public Value ResultValue => FromShape(Result);

    public Value OutputsValue => Value.List([.. Outputs.Select(FromShape)]);

    private static Shape ToShape(Value names) => new(StoredLists.ToTexts(names));

    private static Value FromShape(Shape shape) => StoredLists.FromTexts(shape.Names);
}
