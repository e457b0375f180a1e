using System.Net;
using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using DataPipe.Core.Calls;
using DataPipe.Core.Templates;

namespace DataPipe.Core.Connectors.Http;

/// <summary>What connections need besides an address: the proxy, whom to trust, and the logins that belong to a connection.</summary>
internal sealed class ServiceRoute : IDisposable
{
    private readonly bool _isDirect;
    private readonly WebProxy? _proxy;
    private readonly X509Certificate2Collection? _authorities;
    private readonly LoadedCertificate? _certificate;
    private readonly bool _usesWindowsLogin;

    /// <exception cref="DataPipeException">The proxy is no URL, or a certificate cannot be read.</exception>
    public ServiceRoute(RequestSettings settings, SourceContext context)
    {
        var proxy = settings.Proxy?.Expand(context.Environment).Trim();
        _isDirect = proxy?.ToUpperInvariant() is "NONE" or "FALSE";
        if (proxy is not null && !_isDirect)
            _proxy = ProxyAt(proxy, settings.Proxy!, context);
        if (settings.CaFile is not null)
            _authorities = CertificateSetting.ReadAuthorities(settings.CaFile, context);
        _certificate = settings.ClientCertificate?.Load(context);
        _usesWindowsLogin = settings.Auth is { IsWindows: true };
    }

    /// <summary>The client certificate's thumbprint, which decides whose data comes back; null without one.</summary>
    public string? Identity => _certificate?.Leaf.Thumbprint;

    /// <param name="atHome">False for a host that a redirect or link led to, which gets no login.</param>
    public void Configure(SocketsHttpHandler handler, bool atHome)
    {
        // Left null, the proxy is HttpClient.DefaultProxy, as it is for Invoke-RestMethod.
        handler.Proxy = _proxy;
        handler.UseProxy = !_isDirect;
        if (_authorities is not null)
            handler.SslOptions.RemoteCertificateValidationCallback = IsTrusted;
        if (atHome && _usesWindowsLogin)
            handler.Credentials = CredentialCache.DefaultCredentials;
        if (atHome && _certificate is not null)
            handler.SslOptions.ClientCertificateContext = SslStreamCertificateContext.Create(
                _certificate.Leaf,
                _certificate.Issuers,
                offline: true
            );
    }

    public void Dispose() => _certificate?.Dispose();

    private static WebProxy ProxyAt(string text, Template setting, SourceContext context)
    {
        if (
            !Uri.TryCreate(text, UriKind.Absolute, out var url)
            || url.Scheme is not ("http" or "https" or "socks4" or "socks4a" or "socks5")
        )
            throw setting.Error("InvalidUrl", "A proxy is 'none' or a URL such as http://user:password@proxy:8080.");
        var proxy = new WebProxy(new Uri($"{url.Scheme}://{url.Authority}"));
        if (url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray() is [var user, var password])
        {
            context.Environment.Secrets.Add(password);
            proxy.Credentials = new NetworkCredential(user, password);
        }

        return proxy;
    }

    // The file adds to the system's authorities, since tokens for a private service often come from a public issuer.
    private bool IsTrusted(object sender, X509Certificate? certificate, X509Chain? chain, SslPolicyErrors errors)
    {
        if (errors != SslPolicyErrors.RemoteCertificateChainErrors || chain is null)
            return errors == SslPolicyErrors.None;
        chain.ChainPolicy.TrustMode = X509ChainTrustMode.CustomRootTrust;
        chain.ChainPolicy.CustomTrustStore.AddRange(_authorities!);
        return certificate is X509Certificate2 leaf && chain.Build(leaf);
    }
}
