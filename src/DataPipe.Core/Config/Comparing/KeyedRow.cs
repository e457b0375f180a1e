namespace DataPipe.Core.Config.Comparing;

/// <summary>A row that waits to be compared. Its cells are kept as bytes, which take a fraction of the memory of values.</summary>
internal sealed class KeyedRow(string form, Row row)
{
    private readonly Shape _shape = row.Shape;
    private readonly byte[] _cells = ValueCodec.Encode(Value.List(row.Cells.ToArray()));

    /// <summary>The key as it is compared.</summary>
    public string Form => form;

    public long Line { get; } = row.Line;

    public ValueMap Decode() => new(_shape, [.. ValueCodec.Decode(_cells).AsList]);

    /// <summary>True if both have the very same columns and cells, which spares decoding them.</summary>
    public bool IsCopyOf(KeyedRow other) => _cells.AsSpan().SequenceEqual(other._cells) && _shape.Equals(other._shape);
}
