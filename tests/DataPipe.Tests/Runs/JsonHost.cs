using DataPipe.Core.Formats.Json;
using DataPipe.Core.Hosting;

namespace DataPipe.Tests.Runs;

/// <summary>A shell that shows values as JSON and has no script files.</summary>
internal sealed class JsonHost : IHost
{
    public object ToObject(in Value value) => JsonFormat.ToText(value);

    public Value ToValue(object item) => JsonFormat.Parse((string)item);

    public IScript LoadScript(string path) =>
        throw new DataPipeException("FileNotFound", "The script does not exist.") { File = path };
}
