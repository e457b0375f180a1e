using DataPipe.Core.Hosting;

namespace DataPipe.Cmdlets.Adapters;

/// <summary>What the user's session and a worker's runspace have in common as hosts.</summary>
internal abstract class ShellHost : IHost
{
    private readonly ObjectReader _reader = new();
    private readonly ObjectWriter _writer = new();

    public object? ToObject(in Value value) => _writer.ToObject(value);

    public Value ToValue(object? item) => _reader.ToValue(item);

    public object? Unwrap(object? item) => PSObjects.Unwrap(item);

    public bool IsStop(Exception error) => error is PipelineStoppedException;

    public bool IsFromShell(Exception error) => error.GetType().Assembly == typeof(PSObject).Assembly;

    public virtual void DespiteStop(Action work) => work();

    public abstract IScript LoadScript(string path);
}
