using DataPipe.Core.Formats;

namespace DataPipe.Core.DotEnv;

internal static class EnvFormat
{
    public static IReadOnlyList<FormatDescriptor> All { get; } = [];
}
