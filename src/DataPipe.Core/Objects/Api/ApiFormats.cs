using DataPipe.Core.Formats;

namespace DataPipe.Core.Objects;

internal static class ApiFormats
{
    public static IReadOnlyList<FormatDescriptor> All { get; } = [];
}
