namespace DataPipe.Core.Formats;

/// <summary>Hands out values as rows, taking each from its sequence only when it is needed.</summary>
/// <param name="header">The columns, where they are known even if there is no row.</param>
internal sealed class ValueReader(IEnumerable<Value> values, Shape? header = null) : RecordReader
{
    private readonly IEnumerator<Value> _values = values.GetEnumerator();
    private long _line;

    public override Shape? Header => header;

    public override bool Fill(RowBatch batch)
    {
        while (batch.Count < RowBatch.PreferredRows && _values.MoveNext())
            batch.Add(++_line).Set(_values.Current);
        return batch.Count > 0;
    }

    public override void Dispose()
    {
        _values.Dispose();
        base.Dispose();
    }
}
