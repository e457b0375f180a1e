namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>A database that takes the records in bulk into a temporary table, and changes the real one from there.</summary>
internal abstract class StagingDialect(SqlLink link) : TableDialect(link)
{
    private const string Savepoint = "datapipe_rows";

    public override TableWriter WriterFor(TableJob job) => new StagedWriter(job, this);

    /// <summary>Makes an empty temporary table with these columns, after those that <see cref="Stage"/> has for itself.</summary>
    /// <param name="key">The columns by which it will be searched.</param>
    public abstract void CreateStage(string name, IReadOnlyList<TableColumn> columns, IReadOnlyList<TableColumn> key);

    public abstract StageChunk NewChunk(string stage, IReadOnlyList<TableColumn> columns);

    /// <summary>Readies a stage that is full for queries.</summary>
    public virtual void FinishStage(string name, IReadOnlyList<TableColumn> key) { }

    /// <summary>Readies a stage for statements that pick rows by their numbers.</summary>
    public virtual void IndexNumbers(string stage) { }

    /// <summary>A condition that is true when a column's two values differ in any way, and never null.</summary>
    public abstract string Differs(TableColumn column, string left, string right);

    /// <summary>Sets columns of the table <c>t</c> from the stage <c>s</c>.</summary>
    public virtual string Update(string table, string stage, IEnumerable<TableColumn> columns, string where) =>
        $"update {table} as t set {string.Join(", ", columns.Select(column => $"{column.Sql} = s.{column.Sql}"))} from {stage} s where {where}";

    public virtual string Insert(string table, string columns, string query) =>
        $"insert into {table} ({columns}) {query}";

    /// <summary>Deletes from the table <c>t</c>.</summary>
    public virtual string Delete(string table, string where) => $"delete from {table} as t where {where}";

    /// <summary>Starts the transaction in which the table is changed.</summary>
    public virtual void Begin(TableJob job) => Link.Begin();

    /// <summary>Which of the rows that were sent to a stage an error names, counted from 0.</summary>
    public virtual long? RowIn(Exception error, string stage) => null;

    /// <summary>The database's reason, and the column that it names.</summary>
    public abstract (string Reason, TableColumn? Column) Explain(Exception error, IReadOnlyList<TableColumn> columns);

    /// <summary>Does the work, or takes all of it back and returns its error if that is one of those expected.</summary>
    public Exception? Attempt(Action work, Func<Exception, bool> isExpected)
    {
        var inTransaction = Link.Transaction is not null;
        if (inTransaction)
            Link.Execute($"savepoint {Savepoint}");
        try
        {
            work();
        }
        catch (Exception error) when (!Link.Stopped.IsCancellationRequested && Link.IsOpen && isExpected(error))
        {
            if (inTransaction)
                Link.Execute($"rollback to savepoint {Savepoint}; release savepoint {Savepoint}");
            return error;
        }

        if (inTransaction)
            Link.Execute($"release savepoint {Savepoint}");
        return null;
    }

    protected static string Definitions(IEnumerable<TableColumn> columns) =>
        string.Concat(columns.Select(column => $", {column.Sql} {column.Type} {column.Collation} null"));

    protected static bool IsTrue(in Value cell) =>
        cell.Kind == ValueKind.Boolean ? cell.AsBoolean : SqlLink.NumberIn(cell) != 0;

    /// <param name="rows">The constraint's name and one of its columns.</param>
    protected static UniqueConstraint[] ToUniqueKeys(IEnumerable<Value[]> rows) =>
        [.. rows.GroupBy(row => row[0].ToText(), row => row[1].ToText()).Select(key => new UniqueConstraint([.. key]))];

    /// <param name="rows">The constraint's name, one of its columns, the parent's quoted name and the column there.</param>
    protected ForeignKey[] ToForeignKeys(IEnumerable<Value[]> rows) =>
        [
            .. rows.GroupBy(row => row[0].ToText())
                .Select(key => new ForeignKey(
                    [.. key.Select(row => row[1].ToText())],
                    key.First()[2].ToText(),
                    [.. key.Select(row => Quote(row[3].ToText()))]
                )),
        ];
}
