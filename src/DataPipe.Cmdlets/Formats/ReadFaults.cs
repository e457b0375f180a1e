using DataPipe.Core.Files;

namespace DataPipe.Cmdlets.Formats;

/// <summary>
/// How often a session has failed to read each file, or a row of it. Such errors do not end the pipeline, so
/// <c>Import-DataPipeFile a.json | ... | Export-DataPipeFile a.json</c> would replace the file with the part that was read.
/// </summary>
internal sealed class ReadFaults
{
    private readonly Dictionary<string, long> _counts = new(RealPath.Comparer);

    public long CountFor(string path) => _counts.GetValueOrDefault(path);

    public void Add(string? path)
    {
        if (path is not null)
            _counts[path] = CountFor(path) + 1;
    }
}
