using System.Net;
using System.Text;

namespace DataPipe.Core.Connectors.Http;

/// <summary>The connections of one step or output. A request goes out over at most one of them. Safe between threads.</summary>
internal sealed class ServiceConnections(ServiceRoute route, TimeSpan timeout, TimeProvider clock) : IDisposable
{
    private readonly IdleLimit _idleLimit = new(clock);

    // Made at first need; nearly all runs use one. The dictionary is its own lock.
    private readonly Dictionary<(bool AtHome, bool Keeps), HttpMessageInvoker> _clients = [];
    private volatile bool _closesAfterEachAnswer;
    private bool _disposed;

    /// <summary>The response, as soon as its headers are in.</summary>
    public async Task<HttpResponseMessage> SendAsync(HttpRequest request, CancellationToken cancellation)
    {
        if (!_closesAfterEachAnswer && _idleLimit.Current > TimeSpan.Zero)
        {
            try
            {
                return await SendAsync(request, keep: true, cancellation).ConfigureAwait(false);
            }
            catch (HttpRequestException error) when (error.GetBaseException() is StaleConnectionException)
            {
                // Nothing was written, so a new connection repeats nothing.
            }
        }

        return await SendAsync(request, keep: false, cancellation).ConfigureAwait(false);
    }

    public void Dispose()
    {
        lock (_clients)
        {
            _disposed = true;
            foreach (var client in _clients.Values)
                client.Dispose();
        }
    }

    private async Task<HttpResponseMessage> SendAsync(HttpRequest request, bool keep, CancellationToken cancellation)
    {
        using var message = request.ToMessage();
        var response = await ClientFor(request.IsAtHome, keep).SendAsync(message, cancellation).ConfigureAwait(false);

        // HTTP/1.0 closes unless it says otherwise (RFC 9112, 9.3), but SocketsHttpHandler would keep the connection.
        if (
            response.Version == HttpVersion.Version10
            && !response.Headers.Connection.Contains("keep-alive", StringComparer.OrdinalIgnoreCase)
        )
            _closesAfterEachAnswer = true;
        return response;
    }

    private HttpMessageInvoker ClientFor(bool atHome, bool keep)
    {
        lock (_clients)
        {
            ObjectDisposedException.ThrowIf(_disposed, this);
            if (!_clients.TryGetValue((atHome, keep), out var client))
                _clients[(atHome, keep)] = client = new HttpMessageInvoker(CreateHandler(atHome, keep));
            return client;
        }
    }

    private SocketsHttpHandler CreateHandler(bool atHome, bool keep)
    {
        var handler = new SocketsHttpHandler
        {
            AllowAutoRedirect = false,
            UseCookies = false,
            RequestHeaderEncodingSelector = (_, _) => Encoding.UTF8,

            // Limited, so that a long run sees DNS changes.
            PooledConnectionLifetime = keep ? TimeSpan.FromMinutes(5) : TimeSpan.Zero,

            // Ends before the attempt does, which tells an attempt that never connected from one that may be billed.
            ConnectTimeout = timeout * 0.9,
            PlaintextStreamFilter = (connection, _) =>
                new(
                    // A tunnel through a proxy carries TLS, whose turns are not those of requests and answers.
                    connection.InitialRequestMessage.Method == HttpMethod.Connect
                        ? connection.PlaintextStream
                        : new ConnectionGuard(connection.PlaintextStream, keep ? _idleLimit : null)
                ),
        };
        route.Configure(handler, atHome);
        return handler;
    }
}
