namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>
/// A temporary table with the types and collations of the real one, so that the database itself reads and compares the
/// values. Each row has its record's number, and can be set aside.
/// </summary>
internal sealed class Stage
{
    public const string Number = "datapipe_number";
    public const string Aside = "datapipe_aside";

    /// <summary>How many numbers go into one statement.</summary>
    public const int LongestList = 1000;

    private readonly StagingDialect _dialect;
    private readonly IReadOnlyList<TableColumn> _columns;
    private readonly IReadOnlyList<TableColumn> _key;
    private bool _indexed;

    public Stage(StagingDialect dialect, IReadOnlyList<TableColumn> columns, IReadOnlyList<TableColumn> key)
    {
        _dialect = dialect;
        _columns = columns;
        _key = key;
        dialect.CreateStage(Name, columns, key);
    }

    public string Name { get; } = $"datapipe_{Guid.NewGuid():N}";

    /// <summary>The columns of a row as it is sent: its number, and then these.</summary>
    public static string NumberAnd(IEnumerable<TableColumn> columns) =>
        string.Join(", ", columns.Select(column => column.Sql).Prepend(Number));

    /// <summary>Fills the table, and returns the rows that the database refused. One chunk is gathered while the other is sent.</summary>
    [MethodImpl(Hot.Path)]
    public List<(long Number, Exception Error)> Load(IEnumerable<(long Number, Value[] Cells)> rows)
    {
        List<(long, Exception)> refused = [];
        var search = new FaultSearch(int.MaxValue, error => _dialect.RowIn(error, Name));
        var gathering = _dialect.NewChunk(Name, _columns);
        var other = _dialect.NewChunk(Name, _columns);
        var sending = Task.CompletedTask;
        try
        {
            foreach (var (number, cells) in rows)
            {
                gathering.Add(number, cells);
                if (!gathering.IsFull)
                    continue;
                sending.GetAwaiter().GetResult();
                (gathering, other) = (other, gathering);
                sending = StartSending(other, search, refused);
            }
        }
        finally
        {
            // Nothing else may use the connection meanwhile, not even to close it.
            Task.WaitAny(sending);
        }

        sending.GetAwaiter().GetResult();
        Send(gathering, search, refused);
        _dialect.FinishStage(Name, _key);
        return refused;
    }

    public void SetAside(IEnumerable<long> numbers, bool aside = true)
    {
        foreach (var some in numbers.Chunk(LongestList))
        {
            IndexNumbers();
            _dialect.Link.Execute(
                $"update {Name} set {Aside} = {(aside ? 1 : 0)} where {Number} in ({string.Join(',', some)})"
            );
        }
    }

    public void IndexNumbers()
    {
        if (!_indexed)
            _dialect.IndexNumbers(Name);
        _indexed = true;
    }

    private Task StartSending(StageChunk chunk, FaultSearch search, List<(long, Exception)> refused) =>
        Task.Run(() => Send(chunk, search, refused));

    private void Send(StageChunk chunk, FaultSearch search, List<(long, Exception)> refused)
    {
        search.Send(
            chunk.Numbers.Count,
            (start, count) => _dialect.Attempt(() => chunk.Send((int)start, (int)count), _dialect.IsFaultOfRow),
            (row, error) => refused.Add((chunk.Numbers[(int)row], error))
        );
        chunk.Clear();
    }
}
