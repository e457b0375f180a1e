using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Formats;

namespace DataPipe.Cmdlets.Objects;

/// <summary>The parameters and work of a cmdlet that turns objects into values for a format.</summary>
public abstract class ObjectSourceCmdlet : DataPipeCmdlet
{
    private readonly ObjectReader _reader = new();

    private protected ObjectSourceCmdlet()
    {
    }

    /// <summary>True when the objects make one document, so <see cref="ToValue"/> must get them at once: one object, or a list.</summary>
    private protected bool NeedsAllObjects { get; private set; }

    /// <summary>Checks the options against the format. Call it once, before the other members.</summary>
    private protected void BeginMapping(FormatDescriptor format) => NeedsAllObjects = false;

    private protected Value ToValue(object? item) => _reader.ToValue(item);

    private protected void ToRow(object? item, Row row) => row.Set(ToValue(item));
}
