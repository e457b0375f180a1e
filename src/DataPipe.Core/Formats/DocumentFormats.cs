namespace DataPipe.Core.Formats;

internal static class DocumentFormats
{
    public static IReadOnlyList<FormatDescriptor> All { get; } = [];
}
