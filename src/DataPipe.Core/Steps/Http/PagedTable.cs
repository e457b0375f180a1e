using DataPipe.Core.Calls;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Steps.Http;

/// <summary>The table of a look-up that has a <c>url</c>.</summary>
internal sealed class PagedTable
{
    /// <summary>The keys that a look-up takes for this, <c>url</c> first.</summary>
    public static IReadOnlyList<OptionDescriptor> Keys { get; } = [];

    public IReadOnlyList<string> Parameters { get; } = [];

    /// <summary>Reads those keys from the value of a step's <c>lookup</c> key. Null if one has a mistake, which goes to the setting.</summary>
    public static PagedTable? Compile(Setting lookup) => throw new NotImplementedException();

    /// <summary>The rows of all pages, in order, borrowing no text.</summary>
    public IEnumerable<Value> Read(SourceContext context) => throw new NotImplementedException();
}
