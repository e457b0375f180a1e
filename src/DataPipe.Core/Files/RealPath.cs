namespace DataPipe.Core.Files;

/// <summary>Tells whether two full paths name one file, through links to it or to its folders.</summary>
internal static class RealPath
{
    private const int MaxLinks = 40;

    public static bool Same(string left, string right) =>
        string.Equals(Of(left, 0), Of(right, 0), OperatingSystem.IsLinux() ? StringComparison.Ordinal : StringComparison.OrdinalIgnoreCase);

    private static string Of(string path, int links)
    {
        if (Path.GetDirectoryName(path) is not { Length: > 0 } folder)
            return path;
        folder = Of(folder, links);
        path = Path.Combine(folder, Path.GetFileName(path));
        return links < MaxLinks && new FileInfo(path).LinkTarget is { } target ? Of(Path.GetFullPath(target, folder), links + 1) : path;
    }
}
