using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using DataPipe.Core.Calls;
using DataPipe.Core.Files;
using DataPipe.Core.Settings;
using DataPipe.Core.Templates;

namespace DataPipe.Core.Connectors.Http;

/// <summary>A certificate with its private key, and the others that came in its file.</summary>
internal sealed record LoadedCertificate(X509Certificate2 Leaf, X509Certificate2Collection Issuers) : IDisposable
{
    // On Windows this removes the temporary copy of the key.
    public void Dispose() => Leaf.Dispose();
}

/// <summary>Where a certificate with a private key is: in a PFX or PEM file, or in the system's store.</summary>
internal sealed record CertificateSetting(Template? File, Template? Key, Template? Password, Template? Thumbprint)
{
    public static IReadOnlyList<OptionDescriptor> Keys { get; } =
    [
        new("path", OptionType.Text, "A .pfx or .p12 file, or a PEM file."),
        new("key", OptionType.Text, "The PEM file with the private key, if that is not in 'path'."),
        new("password", OptionType.Text, "The password of the file or key, such as {env:CERT_PASSWORD}."),
        new("thumbprint", OptionType.Text, "In place of a file: a certificate in the user's or machine's own store."),
    ];

    public IEnumerable<Template> Templates => new[] { File, Key, Password, Thumbprint }.OfType<Template>();

    /// <summary>Reads a path, or a map of <see cref="Keys"/>. Null if the setting is absent.</summary>
    public static CertificateSetting? Compile(Setting setting)
    {
        if (!setting.Exists)
            return null;
        if (!setting.IsMap)
            return new CertificateSetting(Template.Compile(setting), null, null, null);
        setting.CheckKeys(Keys, $"'{setting.Key}'");
        if (setting["path"].Exists == setting["thumbprint"].Exists)
            setting.Error($"'{setting.Key}' takes exactly one of 'path' and 'thumbprint'.");
        else if (setting["thumbprint"].Exists && (setting["key"].Exists || setting["password"].Exists))
            setting.Error("A certificate from the store takes no 'key' or 'password'.");
        return new CertificateSetting(
            Template.Compile(setting["path"]),
            Template.Compile(setting["key"]),
            Template.Compile(setting["password"]),
            Template.Compile(setting["thumbprint"])
        );
    }

    /// <summary>The certificates in a PEM file, or the one in a DER file.</summary>
    public static X509Certificate2Collection ReadAuthorities(Template setting, SourceContext context)
    {
        var path = Locate(setting, context);
        try
        {
            X509Certificate2Collection authorities = [];
            authorities.ImportFromPemFile(path);
            return authorities.Count > 0 ? authorities : new X509Certificate2Collection(new X509Certificate2(path));
        }
        catch (Exception error) when (error is CryptographicException || FileErrors.IsFileError(error))
        {
            throw setting.Error("InvalidCertificate", $"No certificate can be read from {path}. {error.Message}");
        }
    }

    /// <exception cref="DataPipeException">It is missing, cannot be read, has no private key, or has expired.</exception>
    public LoadedCertificate Load(SourceContext context)
    {
        var loaded = File is null ? FromStore(context) : FromFile(context);
        if (loaded.Leaf.NotAfter.ToUniversalTime() >= context.Environment.Clock.GetUtcNow().UtcDateTime)
            return loaded;
        using (loaded)
            throw Error($"The certificate expired on {loaded.Leaf.NotAfter.ToUniversalTime():u}.");
    }

    public DataPipeException Error(string reason) => (File ?? Thumbprint)!.Error("InvalidCertificate", reason);

    private static string Locate(Template setting, SourceContext context)
    {
        var path = Path.GetFullPath(Path.Combine(context.Folder, setting.Expand(context.Environment)));
        return System.IO.File.Exists(path)
            ? path
            : throw setting.Error("FileNotFound", $"The file {path} does not exist.");
    }

    private LoadedCertificate FromStore(SourceContext context)
    {
        // Windows' certificate dialog copies a thumbprint with spaces and an invisible mark.
        var wanted = string.Concat(Thumbprint!.Expand(context.Environment).Where(char.IsAsciiHexDigit));
        StoreLocation[] locations = OperatingSystem.IsLinux()
            ? [StoreLocation.CurrentUser]
            : [StoreLocation.CurrentUser, StoreLocation.LocalMachine];
        foreach (var location in locations)
        {
            using var store = new X509Store(StoreName.My, location, OpenFlags.ReadOnly);
            var matches = store.Certificates.Find(X509FindType.FindByThumbprint, wanted, validOnly: false);
            if (matches.FirstOrDefault(certificate => certificate.HasPrivateKey) is { } found)
                return new LoadedCertificate(found, []);
        }

        throw Error(
            "No certificate with this thumbprint and a private key is in the user's or the machine's store 'My'."
        );
    }

    private LoadedCertificate FromFile(SourceContext context)
    {
        var path = Locate(File!, context);
        var keyPath = Key is null ? null : Locate(Key, context);
        var password = Password is null ? null : AuthSettings.Expand(Password, context.Environment);
        context.Environment.Secrets.Add(password);
        try
        {
            return Path.GetExtension(path).ToUpperInvariant() is ".PFX" or ".P12"
                ? FromPfx(path, password)
                : FromPem(path, keyPath, password);
        }
        catch (Exception error)
            when (error is CryptographicException or ArgumentException || FileErrors.IsFileError(error))
        {
            throw Error(
                $"No certificate with its private key can be read from {path}. Check 'password', and for a PEM file 'key'. {error.Message}"
            );
        }
    }

    private static LoadedCertificate FromPfx(string path, string? password)
    {
        X509Certificate2Collection all = [];
        all.Import(path, password);
        var leaf = all.FirstOrDefault(certificate => certificate.HasPrivateKey)
            ?? throw new CryptographicException("It holds no private key.");
        all.Remove(leaf);
        return new LoadedCertificate(leaf, all);
    }

    private static LoadedCertificate FromPem(string path, string? keyPath, string? password)
    {
        using var leaf = password is null
            ? X509Certificate2.CreateFromPemFile(path, keyPath)
            : X509Certificate2.CreateFromEncryptedPemFile(path, password, keyPath);
        X509Certificate2Collection issuers = [];
        issuers.ImportFromPemFile(path);
        issuers.RemoveAt(0);

        // Windows' TLS cannot use a key that is only in memory, as one from PEM is.
        return new LoadedCertificate(new X509Certificate2(leaf.Export(X509ContentType.Pkcs12)), issuers);
    }
}
