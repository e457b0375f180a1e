using DataPipe.Core.Files;
using DataPipe.Core.Store;
using DataPipe.Queue.Storage;

namespace DataPipe.Queue.Parts;

/// <summary>The parts that a task has made, on disk until one transaction stores them all.</summary>
/// <param name="recordsBefore">How many records come before its first part.</param>
internal sealed class PartSpool(long recordsBefore = 0) : IDisposable
{
    private const int PartsPerRoundTrip = 16;

    private static readonly string[] Columns = ["run_id", "phase", "part", "records_before", "records"];

    private readonly FileStream _file = ScratchFile.Create();
    private readonly List<(long Offset, int Length, long Before)> _parts = [];
    private long _length;
    private long _records;

    public long RecordsBefore => recordsBefore;

    public int Count => _parts.Count;

    public void Add(byte[] part, int records)
    {
        try
        {
            RandomAccess.Write(_file.SafeFileHandle, part, _length);
        }
        catch (Exception error) when (FileErrors.IsFileError(error))
        {
            throw FileErrors.CannotWrite(_file.Name, error);
        }

        _parts.Add((_length, part.Length, recordsBefore + _records));
        _length += part.Length;
        _records += records;
    }

    /// <summary>Stores them under the task's number and those that follow.</summary>
    public void Save(StoreSession session, TaskId task, CancellationToken cancellation)
    {
        foreach (
            var rows in _parts
                .Select(
                    (part, index) =>
                        new object?[]
                        {
                            task.RunId,
                            task.Phase,
                            task.Part + index,
                            part.Before,
                            Read(part.Offset, part.Length),
                        }
                )
                .Chunk(PartsPerRoundTrip)
        )
        {
            cancellation.ThrowIfCancellationRequested();
            session.Insert("queue_parts", Columns, rows);
        }
    }

    public void Dispose() => _file.Dispose();

    private byte[] Read(long offset, int length)
    {
        var part = new byte[length];
        RandomAccess.Read(_file.SafeFileHandle, part, offset);
        return part;
    }
}
