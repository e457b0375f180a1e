namespace DataPipe.Core.Formats;

internal static class CsvFormats
{
    public static IReadOnlyList<FormatDescriptor> All { get; } = [];
}
