namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>The statements of a <see cref="RowWriter"/>, each for one row. A null is written as such, since its parameter would need a type.</summary>
internal sealed class RowStatements(TableJob job, SqlLink link)
{
    private readonly List<Value> _values = [];

    private string Table => job.Layout.Sql;

    /// <summary>The rows that have this key, with a cell for each slot.</summary>
    public List<Value[]> Find(Value[] key) => [.. Select(job.AllSlots, Where(key))];

    /// <summary>The rows in scope, with a cell for each of these slots.</summary>
    public IEnumerable<Value[]> All(IEnumerable<int> slots) => Select(slots, Where(key: null));

    public long CountAll() => link.Count($"select count(*) from {Table}{Where(key: null)}", TakeValues());

    public void Insert(Value[] cells) =>
        link.Execute(
            $"insert into {Table} ({Names(job.AllSlots)}) values ({string.Join(", ", cells.Select(Mark))})",
            TakeValues()
        );

    public void Update(Value[] key, Value[] cells, IEnumerable<int> slots)
    {
        var settings = string.Join(", ", slots.Select(slot => $"{job.Columns[slot].Sql} = {Mark(cells[slot])}"));
        link.Execute($"update {Table} set {settings}{Where(key)}", TakeValues());
    }

    /// <summary>Deletes the rows of a key, or with none all in scope.</summary>
    public long Delete(Value[]? key) => link.Execute($"delete from {Table}{Where(key)}", TakeValues());

    /// <summary>Throws if the transaction takes no more statements.</summary>
    public void Probe() => link.Count($"select count(*) from {Table} where 1 = 0");

    private IEnumerable<Value[]> Select(IEnumerable<int> slots, string where) =>
        link.Query($"select {Names(slots)} from {Table}{where}", TakeValues());

    private string Names(IEnumerable<int> slots) => string.Join(", ", slots.Select(slot => job.Columns[slot].Sql));

    private string Where(Value[]? key)
    {
        var equal = job
            .Scope.Concat(key is null ? [] : job.Key.Zip(key))
            .Select(entry => $"{job.Columns[entry.Item1].Sql} = {Mark(entry.Item2)}")
            .ToList();
        return equal.Count == 0 ? "" : " where " + string.Join(" and ", equal);
    }

    private string Mark(Value value)
    {
        if (value.IsNull)
            return "null";
        _values.Add(value);
        return link.Syntax.Marker(_values.Count);
    }

    private Value[] TakeValues()
    {
        Value[] values = [.. _values];
        _values.Clear();
        return values;
    }
}
