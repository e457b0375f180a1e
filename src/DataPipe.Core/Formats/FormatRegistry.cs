using DataPipe.Core.Settings;

namespace DataPipe.Core.Formats;

/// <summary>The formats that one session knows. Safe between threads.</summary>
internal class FormatRegistry(IReadOnlyList<FormatDescriptor> formats)
{
    private readonly object _gate = new();

    public IReadOnlyList<FormatDescriptor> All { get; private set; } = formats;

    /// <summary>The extension that tells a file's format, in lower case: <c>.csv</c> for <c>A.CSV.gz</c>.</summary>
    public static string ExtensionOf(string path) =>
        Path.GetExtension(GzipInput.IsGzipPath(path) ? path[..^3] : path).ToLowerInvariant();

    /// <summary>The format of this name, or with this name as an extension (<c>yml</c>); null if there is none.</summary>
    public FormatDescriptor? Find(string name)
    {
        var named = All.FirstOrDefault(format => format.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
        return named is { GivesWay: false } ? named : ForExtension("." + name.TrimStart('.')) ?? named;
    }

    public FormatDescriptor Get(string name) =>
        Find(name)
        ?? throw new DataPipeException(
            "UnknownFormat",
            $"'{name}' is not a format.{Spelling.Suggest(name, All.Select(format => format.Name))}"
        );

    /// <summary>The format that is named, else the one that the file's extension tells.</summary>
    public FormatDescriptor ForPath(string path, string? name)
    {
        if (name is not null)
            return Get(name);

        // Files such as .env.production are known by how their names start.
        var file = Path.GetFileName(path);
        return ForExtension(ExtensionOf(path))
            ?? (file.StartsWith('.') ? ForExtension("." + file.Split('.')[1]) : null)
            ?? throw new DataPipeException(
                "UnknownFormat",
                Directory.Exists(path)
                    ? "It is a folder. Name a file in it."
                    : $"The file's extension does not tell its format. Give it with -Format, -From or -To, or as 'format' in a pipeline. Name one of: {string.Join(", ", All.Select(format => format.Name))}."
            )
            {
                File = path,
            };
    }

    /// <summary>The format of a Content-Type, which may have parameters or a suffix such as <c>+json</c>.</summary>
    public FormatDescriptor? ForMimeType(string mimeType)
    {
        var type = mimeType.Split(';')[0].Trim();
        return All.FirstOrDefault(format =>
            !format.GivesWay && format.MimeType.Equals(type, StringComparison.OrdinalIgnoreCase)
        ) ?? Infer(type[(type.LastIndexOfAny(['/', '+', '-']) + 1)..]);
    }

    /// <summary>As <see cref="Find"/>, for a name or extension that a server gave rather than the user.</summary>
    public FormatDescriptor? Infer(string name) => Find(name) is { GivesWay: false } format ? format : null;

    /// <summary>Adds a format, or replaces the one of its name. Its extensions outrank those of earlier formats.</summary>
    public void Register(FormatDescriptor format)
    {
        lock (_gate)
            All = [.. All.Where(known => !known.Name.Equals(format.Name, StringComparison.OrdinalIgnoreCase)), format];
    }

    private FormatDescriptor? ForExtension(string extension)
    {
        var claims = All.Where(format => format.Extensions.Contains(extension, StringComparer.OrdinalIgnoreCase))
            .ToList();
        return claims.LastOrDefault(format => format.NeedsCallerThread) ?? claims.FirstOrDefault();
    }
}
