using System.Data.Common;
using DataPipe.Core.Calls;
using DataPipe.Core.Formats;

namespace DataPipe.Core.Connectors.Sql;

/// <summary>Runs a table's query and streams its rows. It owns the link.</summary>
internal sealed class QueryReader(SqlLink link, SqlQuery query, Value[] values, SourceContext context) : RecordReader
{
    private readonly SqlStatement _statement = link.Prepare(query.Text);
    private DbDataReader? _reader;
    private QueryRows? _rows;
    private bool _ended;

    public override Shape? Header => _rows?.Shape;

    public override bool Fill(RowBatch batch)
    {
        if (_ended)
            return false;
        try
        {
            _rows ??= Start();
            using var deadline = link.StartDeadline();
            _ended = !_rows.Fill(batch);
            if (_ended)
                Finish();
            return batch.Count > 0;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Any exception: providers share no base class for theirs.
            throw Explain(error);
        }
    }

    public override void Parse(RowBatch batch)
    {
        try
        {
            _rows?.Parse(batch);
        }
        catch (InvalidCastException error)
        {
            throw Explain(error);
        }
    }

    public override void Dispose()
    {
        base.Dispose();

        // A reader that is closed early would first fetch all the rows that are left.
        if (!_ended)
            link.Stop();
        try
        {
            _reader?.Dispose();
        }
        catch (Exception error) when (error is DbException or OperationCanceledException)
        {
            // The database confirms that the query was cancelled.
        }

        _statement.Dispose();
        link.Dispose();
    }

    private QueryRows Start()
    {
        _reader = _statement.OpenReader(values);
        return _reader.FieldCount > 0
            ? link.Driver.RowsOf(_reader)
            : throw new DataPipeException("InvalidQuery", "It gives no columns.");
    }

    // Some providers report an error that cut the rows short only when they are asked for the next result.
    private void Finish()
    {
        while (_reader!.NextResult())
        {
            if (_reader.FieldCount > 0)
                throw new DataPipeException("InvalidQuery", "It gives several tables, and only one can be read.");
        }

        link.Stopped.ThrowIfCancellationRequested();
    }

    private DataPipeException Explain(Exception error)
    {
        context.Environment.Cancellation.ThrowIfCancellationRequested();
        var cause = link.Stopped.IsCancellationRequested
            ? SqlErrors.NoAnswer(link.Timeout)
            : context.Environment.Secrets.Redact(SqlErrors.CauseOf(error));
        return error is DataPipeException || link.Driver.IsFaultOfQuery(error)
            ? query.Error($"The query cannot run. {cause}")
            : query.Error($"The query failed after {_rows?.Count ?? 0} rows. {cause}", "QueryFailed");
    }
}
