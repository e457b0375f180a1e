using System.Data.Common;
using System.Diagnostics;
using System.Net.Sockets;
using DataPipe.Core.Connectors.Sql;
using DataPipe.Core.Hosting;
using DataPipe.Core.Runs.History;
using DataPipe.Core.Store;

namespace DataPipe.Queue.Storage;

/// <summary>A PostgreSQL store that sits out a restart of its server. Work is repeated after a broken connection, so it must be safe to repeat.</summary>
internal sealed class QueueStore : IDisposable
{
    private static readonly TimeSpan Pause = TimeSpan.FromMilliseconds(500);

    private readonly Lazy<JobQueue> _jobs;
    private readonly TimeSpan _patience;
    private readonly Action<string> _warn;
    private int _isDown;

    private QueueStore(DataStore data, TimeSpan patience, Action<string> warn)
    {
        Data = data;
        _patience = patience;
        _warn = warn;
        _jobs = new(() => new JobQueue(this), LazyThreadSafetyMode.PublicationOnly);
    }

    /// <summary>How long a command waits for a store that it has lost.</summary>
    public static TimeSpan CommandPatience { get; } = TimeSpan.FromMinutes(2);

    public DataStore Data { get; }

    public RunHistory History => new(Data);

    public JobQueue Jobs => _jobs.Value;

    /// <exception cref="DataPipeException">The location is no PostgreSQL URL.</exception>
    public static string Locate(string? location, RunEnvironment environment) =>
        DataStore.Locate(location, environment) is var found && PostgresUrl.IsUrl(found)
            ? found
            : throw new DataPipeException(
                "QueueNeedsPostgres",
                $"The queue needs a PostgreSQL store: give -Store postgresql://user@host/database, or set {DataStore.LocationVariable}. To run in the background on this machine alone, use Invoke-DataPipeline -AsJob."
            );

    /// <summary>Fails at once if the server cannot be reached, since that is most often a mistake in the URL.</summary>
    public static QueueStore Open(
        string? location,
        RunEnvironment environment,
        TimeSpan patience,
        Action<string> warn
    ) => Over(DataStore.Open(Locate(location, environment), environment), patience, warn);

    /// <summary>Takes over a store that is open.</summary>
    public static QueueStore Over(DataStore data, TimeSpan patience, Action<string> warn)
    {
        try
        {
            data.Require(QueueSchema.Tables);
            return new QueueStore(data, patience, warn);
        }
        catch
        {
            data.Dispose();
            throw;
        }
    }

    public T Read<T>(Func<StoreSession, T> work, CancellationToken cancellation) =>
        Persist(() => Data.Read(work), cancellation);

    /// <summary>One transaction, during which nobody else changes the state of the run.</summary>
    public T Change<T>(string runId, Func<StoreSession, T> work, CancellationToken cancellation) =>
        Persist(
            () =>
                Data.Write(session =>
                {
                    session.Execute("select pg_advisory_xact_lock(hashtextextended(@run, 0))", ("run", runId));
                    return work(session);
                }),
            cancellation
        );

    /// <summary>Tries once even when cancelled, so that what was paid for can still be saved.</summary>
    public T Persist<T>(Func<T> work, CancellationToken cancellation)
    {
        var started = Stopwatch.GetTimestamp();
        for (var isFirst = true; ; isFirst = false)
        {
            try
            {
                var result = work();
                _isDown = 0;
                return result;
            }
            catch (DataPipeException error) when (Stopwatch.GetElapsedTime(started) < _patience && MayPass(error))
            {
                // The first failure is often only a pooled connection that an earlier restart broke.
                if (!isFirst && Interlocked.Exchange(ref _isDown, 1) == 0)
                    _warn($"Waiting for the store to come back. {error.Message}");
            }

            cancellation.WaitHandle.WaitOne(Pause);
            cancellation.ThrowIfCancellationRequested();
        }
    }

    public void Dispose() => Data.Dispose();

    private static bool MayPass(Exception? error) =>
        error is not null
        && (
            error is DbException { IsTransient: true } or SocketException or TimeoutException or EndOfStreamException
            || MayPass(error.InnerException)
        );
}
