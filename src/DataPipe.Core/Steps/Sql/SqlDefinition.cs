using DataPipe.Core.Calls;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Steps.Sql;

internal static class SqlDefinition
{
    public static IReadOnlyList<OptionDescriptor> Keys { get; } = [];

    /// <summary>Checks the value of a step's <c>sql</c> key. Null if it has a mistake, which goes to the setting.</summary>
    public static SourceDefinition? Compile(Setting sql, SqlProviders providers) => throw new NotImplementedException();
}
