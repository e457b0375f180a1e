using System.Data;
using System.Data.Common;
using System.Net.Sockets;
using DataPipe.Core.Calls;
using DataPipe.Core.Hosting;
using DataPipe.Core.Templates;
using Outcome = DataPipe.Core.Calls.Attempt<DataPipe.Core.Calls.Answer[]>;

namespace DataPipe.Core.Connectors.Sql;

/// <summary>A <c>sql</c> step during one run.</summary>
internal sealed class SqlSource : CallSource
{
    private readonly SqlDefinition _step;
    private readonly SourceContext _context;
    private readonly SqlDriver _driver;
    private readonly (FieldPath? Field, Value Fixed)[] _arguments;
    private readonly Fingerprint _fingerprint;
    private readonly ConnectionPool _pool;
    private readonly RowReader _rows;
    private readonly Pacer _pacer;
    private readonly Retrier<Answer[]> _retrier;

    public SqlSource(SqlDefinition step, SourceContext context)
    {
        _step = step;
        _context = context;
        _driver = step.Database.OpenDriver(context);
        _arguments =
        [
            .. step.Query.Arguments.Select(argument =>
                argument.Parts[0] is { Kind: PartKind.Field } field
                    ? (new FieldPath(field.Text), default)
                    : ((FieldPath?)null, argument.ValueOf(argument.Parts[0], context.Environment))
            ),
        ];
        _fingerprint = new Fingerprint([
            "sql",
            step.Database.Provider.Name,
            _driver.Identity,
            step.Query.Text,
            step.Rows.ToString(),
            .. _arguments.Select(argument => argument.Field is null ? argument.Fixed.ToString() : null),
        ])
        {
            IsStored = context.StoresKeys,
        };
        _pool = new ConnectionPool(_driver);
        _rows = new RowReader(_driver, step.Rows);
        _pacer = new Pacer(step.Limits.Spacing, context);
        _retrier = new Retrier<Answer[]>(step.Limits, context);
    }

    public override int Concurrency => _step.Limits.Concurrency;

    public override int MaxAttempts => 1 + _step.Limits.Retries;

    public override Call Prepare(Scope scope)
    {
        var values = Array.ConvertAll(_arguments, argument =>
            argument.Field is null ? argument.Fixed : argument.Field.Get(scope.Record).Detach() with { Style = default }
        );
        return new Call(_fingerprint.KeyOf(values.Where((_, index) => _arguments[index].Field is not null)), values);
    }

    public override async ValueTask<IReadOnlyList<Answer>> SendAsync(
        IReadOnlyList<Call> calls,
        IAttemptMeter meter,
        CancellationToken cancellation
    )
    {
        var outcome = await _retrier
            .RunAsync(stop => AttemptAsync((Value[])calls[0].Request!, meter, stop), cancellation)
            .ConfigureAwait(false);
        return outcome.Result ?? [outcome.Failure];
    }

    public override void Dispose()
    {
        _pool.Dispose();
        base.Dispose();
    }

    private static bool IsTransient(Exception error) =>
        error is DbException { IsTransient: true } or SocketException or TimeoutException or IOException;

    private async ValueTask<Outcome> AttemptAsync(Value[] values, IAttemptMeter meter, CancellationToken cancellation)
    {
        await _pacer.WaitAsync(cancellation).ConfigureAwait(false);
        using var timeout = new CancellationTokenSource(_step.Limits.Timeout, _context.Environment.Clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timeout.Token);
        if (!await meter.TryReserveAsync(cancellation).ConfigureAwait(false))
            return Outcome.OverBudget;

        DbConnection? connection = null;
        try
        {
            connection = await _pool.RentAsync(either.Token).ConfigureAwait(false);
            return new Outcome([await QueryAsync(connection, values, either.Token).ConfigureAwait(false)]);
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // Any exception: providers share no base class for theirs.
            cancellation.ThrowIfCancellationRequested();
            if (connection is null)
                await meter.RefundAsync().ConfigureAwait(false);
            return timeout.IsCancellationRequested
                ? Outcome.Failed(SqlErrors.NoAnswer(_step.Limits.Timeout), transient: true)
                : Judge(error, connection);
        }
        finally
        {
            if (connection is not null)
                _pool.Return(connection);
        }
    }

    /// <exception cref="DataPipeException">Every record would meet this fault, and a refused login must not be repeated.</exception>
    private Outcome Judge(Exception error, DbConnection? connection)
    {
        if (connection is null)
        {
            return IsTransient(error) || (_pool.HasConnected && error is not DbException { SqlState: ['2', '8', ..] })
                ? Outcome.Failed($"The database cannot be reached: {SqlErrors.CauseOf(error)}", transient: true)
                : throw _step.Database.Connection.Error(
                    "CannotConnect",
                    _context.Environment.Secrets.Redact(
                        $"Step '{_context.Step}' cannot open its database. {SqlErrors.CauseOf(error)}"
                    )
                );
        }

        return error is DataPipeException || _driver.IsFaultOfQuery(error)
            ? throw _step.Query.Error(
                _context.Environment.Secrets.Redact(
                    $"The query of step '{_context.Step}' cannot run. {SqlErrors.CauseOf(error)}"
                )
            )
            : Outcome.Failed(
                $"The query failed: {SqlErrors.CauseOf(error)}",
                IsTransient(error) || connection.State != ConnectionState.Open
            );
    }

    private async Task<Answer> QueryAsync(DbConnection connection, Value[] values, CancellationToken cancellation)
    {
        using var command = connection.CreateCommand();
        command.CommandText = _step.Query.Text;

        // For providers that ignore cancellation.
        command.CommandTimeout = (int)Math.Ceiling(_step.Limits.Timeout.TotalSeconds) + 1;
        _driver.SetParameters(command, _step.Database.Provider.Syntax, values);

        using var watch = _driver.Start(command, cancellation);
        var reader = await command.ExecuteReaderAsync(cancellation).ConfigureAwait(false);
        await using (reader.ConfigureAwait(false))
            return await _rows.ReadAsync(reader, cancellation).ConfigureAwait(false);
    }
}
