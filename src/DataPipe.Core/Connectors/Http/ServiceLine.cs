using DataPipe.Core.Calls;

namespace DataPipe.Core.Connectors.Http;

/// <summary>The transport, pace and login of one step or output, which questions and changes use alike. Safe between threads.</summary>
internal sealed class ServiceLine : IDisposable
{
    /// <summary>The longest Retry-After that is waited for.</summary>
    public static readonly TimeSpan LongestPause = TimeSpan.FromMinutes(5);

    private readonly RequestSettings _settings;
    private readonly SourceContext _context;
    private readonly ServiceRoute _route;
    private readonly Pacer _pacer;
    private readonly TokenSource? _tokens;

    /// <param name="owner">Starts messages, as "Step 'vendor'" does.</param>
    public ServiceLine(RequestSettings settings, SourceContext context, string owner)
    {
        _settings = settings;
        _context = context;
        Owner = owner;
        Credentials = settings.Auth?.Bind(context);
        _route = new ServiceRoute(settings, context);
        _pacer = new Pacer(settings.Limits.Spacing, context);
        Transport = new HttpTransport(settings, _route, context.Environment.Clock);
        if (Credentials?.Client is { } client)
            _tokens = new TokenSource(
                client,
                new HttpTransport(settings, _route, context.Environment.Clock),
                this,
                context.Environment
            );
    }

    public string Owner { get; }

    public HttpTransport Transport { get; }

    public Credentials? Credentials { get; }

    /// <summary>The client certificate's thumbprint; null without one.</summary>
    public string? CertificateIdentity => _route.Identity;

    public bool UsesTokens => _tokens is not null;

    /// <summary>Waits until a request may go, and returns the token for it where there are tokens.</summary>
    /// <param name="refused">A token that got 401, and is to be replaced.</param>
    /// <exception cref="DataPipeException">The issuer refused the credentials.</exception>
    public async ValueTask<Attempt<Token>?> TakeTurnAsync(Token? refused, CancellationToken cancellation)
    {
        // A token is fetched before the turn, or a slow issuer would bunch the turns; and checked after it, or it might have expired.
        await _pacer.WaitOutPauseAsync(cancellation).ConfigureAwait(false);
        if (
            _tokens is not null
            && await _tokens.GetAsync(refused, cancellation).ConfigureAwait(false) is { Error: not null } failure
        )
            return failure;
        await _pacer.WaitAsync(cancellation).ConfigureAwait(false);
        return _tokens is null ? null : await _tokens.GetAsync(refused, cancellation).ConfigureAwait(false);
    }

    public HttpRequest LogIn(HttpRequest request, Token? token) =>
        request.WithAuthorization(token?.Header ?? Credentials?.Header);

    /// <summary>The failure for a reply that is worth another try. The pause that it asks for holds all requests on this line.</summary>
    public Attempt<T> Transient<T>(HttpReply reply, string description)
        where T : class
    {
        var failure = Attempt<T>.Failed(description, transient: true);
        var pause = reply.RetryAfter(_context.Environment.Clock.GetUtcNow()) ?? TimeSpan.Zero;
        if (pause > LongestPause)
            return failure with
            {
                Error =
                    $"{description} It asks for a pause of {CallLimits.Describe(pause)}, which is too long to wait.",
                StayAway = TimeSpan.FromDays(Math.Min(pause.TotalDays, 365)),
            };
        _pacer.Hold(pause);
        return failure;
    }

    /// <summary>The error for a 401, 403 or 407 that no other request would escape.</summary>
    public DataPipeException Denied(HttpReply reply)
    {
        var advice = reply switch
        {
            { Status: 407 } => "Check the proxy's credentials.",
            { Request.IsAtHome: false } => "The request was led to another host, to which no credentials are sent.",
            _ when _settings.Auth is { IsWindows: true } =>
                "Check this account's rights. On Linux and macOS, a Windows login needs a Kerberos ticket from kinit.",
            _ => "Check its credentials.",
        };
        var description = reply.Describe(_settings.Name, _context.Environment.Secrets);
        return new DataPipeException("AccessDenied", $"{Owner} was refused. {description} {advice}");
    }

    /// <summary>The error for a connection that no other request would get either.</summary>
    public DataPipeException Denied(TransportException error) =>
        new(
            "AccessDenied",
            _context.Environment.Secrets.Redact($"{Owner} cannot connect. {_settings.Name} {error.Message}")
        );

    public void Dispose()
    {
        Transport.Dispose();
        _tokens?.Dispose();
        _route.Dispose();
        Credentials?.Client?.Dispose();
    }
}
