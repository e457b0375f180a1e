namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>Rows that are sent as the parameters of an insert, each with its number in front.</summary>
internal abstract class ParameterChunk : StageChunk
{
    private long _size;

    protected List<Value[]> Rows { get; } = [];

    protected override long Size => _size;

    public override void Add(long number, Value[] cells)
    {
        Numbers.Add(number);
        Value[] row = [number, .. cells];
        foreach (ref var cell in row.AsSpan())
        {
            cell = cell.Detach();
            _size += cell.Kind switch
            {
                ValueKind.Text => Value.MaxScalarLength + cell.Span.Length,
                ValueKind.Binary => cell.AsBinary.Length,
                ValueKind.List or ValueKind.Map => (cell = SqlDriver.TextOf(cell)).Span.Length,
                _ => Value.MaxScalarLength,
            };
        }

        Rows.Add(row);
    }

    public override void Clear()
    {
        base.Clear();
        Rows.Clear();
        _size = 0;
    }
}
