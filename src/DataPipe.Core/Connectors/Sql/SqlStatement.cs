using System.Data.Common;

namespace DataPipe.Core.Connectors.Sql;

/// <summary>A command on a <see cref="SqlLink"/>, which is cancelled when the link stops.</summary>
internal sealed class SqlStatement : IDisposable
{
    private readonly SqlLink _link;
    private readonly DbCommand _command;
    private readonly CancellationTokenRegistration _cancel;
    private IDisposable? _interrupt;
    private bool _started;

    public SqlStatement(SqlLink link, string sql)
    {
        _link = link;
        _command = link.Connection.CreateCommand();
        _command.CommandText = sql;
        _command.CommandTimeout = link.Driver.SecondsToWait(link.Timeout);
        _cancel = link.Stopped.Register(Cancel);
    }

    /// <summary>Runs it and returns how many rows it changed.</summary>
    public long Execute(ReadOnlySpan<Value> values)
    {
        using var deadline = _link.StartDeadline();
        Bind(values);
        return _command.ExecuteNonQuery();
    }

    public DbDataReader OpenReader(ReadOnlySpan<Value> values)
    {
        using var deadline = _link.StartDeadline();
        Bind(values);
        return _command.ExecuteReader();
    }

    public IEnumerable<Value[]> Query(Value[] values)
    {
        using var reader = OpenReader(values);
        while (reader.Read())
        {
            var row = new Value[reader.FieldCount];
            for (var column = 0; column < row.Length; column++)
                row[column] = _link.Driver.Read(reader, column);
            yield return row;
        }
    }

    public void Dispose()
    {
        _cancel.Dispose();
        _interrupt?.Dispose();
        _command.Dispose();
    }

    private void Bind(ReadOnlySpan<Value> values)
    {
        _command.Transaction = _link.Transaction;
        _link.Driver.SetParameters(_command, _link.Syntax, values);
        if (!_started)
            _interrupt = _link.Driver.Start(_command, _link.Stopped);
        _started = true;
    }

    private void Cancel()
    {
        try
        {
            _command.Cancel();
        }
        catch (Exception error) when (error is DbException or InvalidOperationException or NotSupportedException)
        {
            // The statement then runs to its end, and the next one is refused.
        }
    }
}
