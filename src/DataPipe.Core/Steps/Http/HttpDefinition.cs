using DataPipe.Core.Calls;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Steps.Http;

internal static class HttpDefinition
{
    public static IReadOnlyList<OptionDescriptor> Keys { get; } = [];

    /// <summary>Checks the value of a step's <c>http</c> key. Null if it has a mistake, which goes to the setting.</summary>
    public static SourceDefinition? Compile(Setting http) => throw new NotImplementedException();
}
