namespace DataPipe.Core.Formats;

internal static class BinaryFormats
{
    public static IReadOnlyList<FormatDescriptor> All { get; } = [];
}
