using System.Globalization;
using DataPipe.Core.Calls;
using DataPipe.Core.Expressions;
using DataPipe.Core.Settings;
using DataPipe.Core.Templates;

namespace DataPipe.Core.Connectors.Http;

/// <summary>The checked settings that an <c>http</c> step, a table with a <c>url</c> and a request output have in common.</summary>
/// <param name="Proxy">A URL or <c>none</c>; null for the system's.</param>
internal sealed record RequestSettings(
    string Method,
    UrlTemplate Url,
    IReadOnlyList<HeaderTemplate> Headers,
    BodyTemplate? Body,
    AuthSettings? Auth,
    Template? Proxy,
    string? Format,
    int MaxSize,
    CallLimits Limits
)
{
    private const int DefaultMaxSize = 16 << 20;
    private const int LargestMaxSize = 256 << 20;

    /// <summary>All keys but <c>url</c>.</summary>
    public static IReadOnlyList<OptionDescriptor> Keys { get; } =
    [
        new("method", OptionType.Text, "The HTTP method. GET by default, or POST when there is a body."),
        new("headers", OptionType.Map, "The request's headers, by name."),
        new("body", OptionType.Any, "The request's body: a map, a list or text."),
        new("contentType", OptionType.Text, "How the body is sent: json, form, xml, text or a media type."),
        AuthSettings.Key,
        new(
            "clientCertificate",
            OptionType.Any,
            "The certificate to show in TLS: a file, or a map of path, key, password or thumbprint."
        ),
        new("caFile", OptionType.Text, "A file with the certificates of private authorities to trust as well."),
        new("failWhen", OptionType.Text, "An expression over the answer, $_, that is true when it is an error."),
        new("format", OptionType.Text, "The answer's format, or text, where its Content-Type does not tell it."),
        new("maxSize", OptionType.Text, "The largest answer, after decompression, in KB or MB.") { Default = "16MB" },
        new("proxy", OptionType.Text, "A proxy's URL, or none. By default, the one that PowerShell uses."),
        .. CallLimits.Keys,
    ];

    public CertificateSetting? ClientCertificate { get; private init; }

    public Template? CaFile { get; private init; }

    public Expression? FailWhen { get; private init; }

    /// <summary>The request for messages, with no value in it.</summary>
    public string Name => $"{Method} {Url.Name}";

    public IReadOnlyList<string> Fields =>
        [.. Templates.SelectMany(template => template.Fields).Distinct(StringComparer.OrdinalIgnoreCase)];

    public IReadOnlyList<string> Parameters =>
        [.. Templates.SelectMany(template => template.Parameters).Union(FailWhen?.Parameters ?? [])];

    private IEnumerable<Template> Templates =>
        [
            Url.Template,
            .. Headers.Select(header => header.Template),
            .. Body?.Root.Templates ?? [],
            .. Auth?.Templates ?? [],
            .. ClientCertificate?.Templates ?? [],
            .. new[] { Proxy, CaFile }.OfType<Template>(),
        ];

    /// <summary>Null without a usable URL. Other mistakes only go to the setting.</summary>
    public static RequestSettings? Compile(Setting owner, bool withFields)
    {
        var url = UrlTemplate.Compile(owner["url"], withFields);
        var headers = owner["headers"];
        var typeHeader = headers["Content-Type"];
        var body = BodyTemplate.Compile(
            owner["body"],
            typeHeader.Exists ? typeHeader : owner["contentType"],
            withFields
        );
        if (typeHeader.Exists && owner["contentType"].Exists)
            typeHeader.Error("Give either 'contentType' or the header Content-Type.");
        if (owner["auth"].Exists && headers["Authorization"].Exists)
            owner["auth"].Error("Give either 'auth' or the header Authorization.");

        var method = owner["method"].Text()?.Trim().ToUpperInvariant() ?? (owner["body"].Exists ? "POST" : "GET");
        if (!HeaderTemplate.IsToken(method) || method == "CONNECT")
            owner["method"].Error("Expected a method such as GET or POST.");

        HeaderTemplate[] lines =
        [
            .. headers
                .Entries()
                .Where(header => !header.Key.Trim().Equals("Content-Type", StringComparison.OrdinalIgnoreCase))
                .Select(header => HeaderTemplate.Compile(header, withFields))
                .OfType<HeaderTemplate>()
                .OrderBy(header => header.Name, StringComparer.OrdinalIgnoreCase),
        ];
        var settings = new RequestSettings(
            method,
            url!,
            lines,
            body,
            AuthSettings.Compile(owner["auth"]),
            Template.Compile(owner["proxy"]),
            owner["format"].Text(),
            ReadSize(owner["maxSize"]),
            CallLimits.Read(owner)
        )
        {
            ClientCertificate = CertificateSetting.Compile(owner["clientCertificate"]),
            CaFile = Template.Compile(owner["caFile"]),
            FailWhen = Expression.Compile(owner["failWhen"]),
        };
        if (settings.FailWhen is { Fields.Count: > 0 } or { InputFields.Count: > 0 })
            owner["failWhen"]
                .Error("'failWhen' sees only the answer, as in $_.ok -eq $false, and no field of the record.");
        return url is null ? null : settings;
    }

    // A plain number is bytes, which is what PowerShell makes of an unquoted 5MB.
    private static int ReadSize(Setting size)
    {
        if (size.Text()?.Trim().ToUpperInvariant() is not { } text)
            return DefaultMaxSize;
        var count = text.TrimEnd('K', 'M', 'B');
        var unit = text[count.Length..] switch
        {
            "" or "B" => 1,
            "KB" => 1 << 10,
            "MB" => 1 << 20,
            _ => 0,
        };
        if (
            double.TryParse(
                count.TrimEnd(),
                NumberStyles.AllowDecimalPoint,
                CultureInfo.InvariantCulture,
                out var number
            ) && number * unit is >= 1 and <= LargestMaxSize
        )
            return (int)(number * unit);
        size.Error($"Expected a size such as 500KB or 16MB, up to {LargestMaxSize >> 20}MB.");
        return DefaultMaxSize;
    }
}
