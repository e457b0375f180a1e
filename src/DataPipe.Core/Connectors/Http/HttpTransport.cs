using DataPipe.Core.Calls;

namespace DataPipe.Core.Connectors.Http;

/// <summary>Sends a request once and reads the response, within a time and a size. Safe between threads.</summary>
internal sealed class HttpTransport(RequestSettings settings, ServiceRoute route, TimeProvider clock) : IDisposable
{
    public const int MaxRedirects = 10;

    private const int ErrorBodyBytes = 16 << 10;

    private readonly ServiceConnections _connections = new(route, settings.Limits.Timeout, clock);

    /// <summary>For a question: redirects are followed, and a success comes with its whole body or not at all.</summary>
    /// <exception cref="TransportException">There is no response.</exception>
    public Task<HttpReply> AskAsync(HttpRequest request, CancellationToken cancellation) =>
        SendAsync(request, isChange: false, cancellation);

    /// <summary>For a change: the first status is the outcome, also when it is a redirect or its body is lost.</summary>
    /// <exception cref="TransportException">There is no status.</exception>
    public Task<HttpReply> ChangeAsync(HttpRequest request, CancellationToken cancellation) =>
        SendAsync(request, isChange: true, cancellation);

    public void Dispose() => _connections.Dispose();

    private static bool IsFailure(Exception error) =>
        error is OperationCanceledException or HttpRequestException or IOException or InvalidOperationException;

    private static bool IsRedirect(HttpResponseMessage response) =>
        (int)response.StatusCode is 301 or 302 or 303 or 307 or 308 && response.Headers.Location is not null;

    private static HttpRequest Redirect(HttpRequest request, HttpResponseMessage response)
    {
        var url = UrlTemplate.Parse(response.Headers.Location!.OriginalString, request.Url)
            ?? throw new TransportException(
                "was redirected to something that is not a web address.",
                TransportFault.Lasting
            );
        var becomesGet =
            (int)response.StatusCode == 303 || ((int)response.StatusCode < 303 && request.Method == "POST");
        var next = becomesGet ? request.Follow(url) : request with { Url = url };
        return next.Objection(request.Url) is { } objection
            ? throw new TransportException(
                $"got a redirect that {objection}, and did not follow it.",
                TransportFault.Lasting
            )
            : next;
    }

    private async Task<HttpReply> SendAsync(HttpRequest request, bool isChange, CancellationToken cancellation)
    {
        using var timeout = new CancellationTokenSource(settings.Limits.Timeout, clock);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, timeout.Token);
        var redirects = 0;
        try
        {
            for (; ; redirects++)
            {
                using var response = await _connections.SendAsync(request, either.Token).ConfigureAwait(false);
                if (isChange || !IsRedirect(response))
                    return await ReadAsync(request, response, isChange, either.Token).ConfigureAwait(false);
                if (redirects == MaxRedirects)
                    throw new TransportException(
                        $"was redirected more than {MaxRedirects} times.",
                        TransportFault.Lasting
                    );
                request = Redirect(request, response);
            }
        }
        catch (Exception error) when (IsFailure(error))
        {
            cancellation.ThrowIfCancellationRequested();
            if (timeout.IsCancellationRequested)
                throw new TransportException(
                    $"got no answer within {CallLimits.Describe(settings.Limits.Timeout)}.",
                    TransportFault.Passing
                );
            throw TransportException.From(error, redirected: redirects > 0);
        }
    }

    private async Task<HttpReply> ReadAsync(
        HttpRequest request,
        HttpResponseMessage response,
        bool isChange,
        CancellationToken cancellation
    )
    {
        var limit = response.IsSuccessStatusCode ? settings.MaxSize : ErrorBodyBytes;
        try
        {
            var body = await ResponseBody.ReadAsync(response.Content, limit, cancellation).ConfigureAwait(false);
            if (body.Length > limit && response.IsSuccessStatusCode)
                throw new TransportException(
                    $"got an answer of more than {limit} bytes, which is the limit. Raise 'maxSize' if that is expected.",
                    TransportFault.Lasting
                );
            return new HttpReply(request, response, body);
        }
        catch (Exception error)
            when ((isChange || (!response.IsSuccessStatusCode && error is not OperationCanceledException))
                && (error is TransportException || IsFailure(error))
            )
        {
            // The status is the answer; the body would only have explained it.
            return new HttpReply(request, response, []) { LostBody = true };
        }
    }
}
