namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>Some thousand rows on their way into a stage, kept so that any run of them can be sent again.</summary>
internal abstract class StageChunk
{
    private const int MostRows = 8192;
    private const int MostBytes = 1 << 20;

    /// <summary>Each row's record.</summary>
    public List<long> Numbers { get; } = [];

    public bool IsFull => Numbers.Count >= MostRows || Size >= MostBytes;

    /// <summary>About how many bytes the rows take in a statement.</summary>
    protected abstract long Size { get; }

    public abstract void Add(long number, Value[] cells);

    /// <summary>Writes all these rows, or none.</summary>
    public abstract void Send(int start, int count);

    public virtual void Clear() => Numbers.Clear();
}
