using DataPipe.Core.Store;

namespace DataPipe.Queue.Plans;

/// <summary>Gathers a run's files as the submit reads them.</summary>
internal sealed class SubmittedFiles : PlanFiles
{
    /// <summary>Half of what one value in PostgreSQL can hold.</summary>
    public const int MaxBytes = 500 << 20;

    private readonly Dictionary<string, byte[]> _files = [];

    public static DataPipeException TooLarge(string? path) =>
        new(
            "LimitExceeded",
            $"A look-up table on the queue can have {MaxBytes >> 20} MB. Compress it as .gz, or load it into a database and use an sql step."
        )
        {
            File = path,
        };

    public void Save(StoreSession session, string runId) =>
        session.Insert(
            "queue_files",
            ["run_id", "name", "content"],
            _files.Select(file => new object?[] { runId, file.Key, file.Value })
        );

    protected override Value Take(string name, Func<Value> read)
    {
        var value = read();
        _files[name] = ValueCodec.Encode(value) is { Length: <= MaxBytes + 1024 } content
            ? content
            : throw TooLarge(null);
        return value;
    }
}
