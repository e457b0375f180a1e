using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Barriers;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Runs.Resume;

/// <summary>
/// Keeps the rows of remote tables in the checkpoint, so that a resumed run works on those that it first read. Its entries are
/// maps: <c>rows</c> holds some of a table's, and <c>table</c> says that they are all there.
/// </summary>
/// <param name="keeps">False for a run that buys no answers, which has nothing to resume and so lets its tables stream.</param>
internal sealed class CheckpointTables(CheckpointFile file, CheckpointCipher cipher, bool keeps)
    : ITableKeeper,
        IDisposable
{
    private readonly Dictionary<string, List<long>> _places = [];
    private readonly Dictionary<string, Value> _headers = [];

    // Tables are read before the checkpoint has its header, so their entries wait here until it does.
    private readonly SpillFile _waiting = new();
    private readonly List<(long Start, int Length)> _waitingEntries = [];

    /// <summary>True when the run carries on from an earlier attempt.</summary>
    public bool IsResumed { get; set; }

    /// <summary>Takes an entry that an earlier attempt wrote.</summary>
    public void Load(long place, ValueMap entry)
    {
        var kind = entry["kind"].AsString;
        if (kind == "rows" && (entry["first"].AsBoolean || !_places.ContainsKey(entry["key"].AsString)))
            _places[entry["key"].AsString] = [place];
        else if (kind == "rows")
            _places[entry["key"].AsString].Add(place);
        else if (kind == "table")
            _headers[entry["key"].AsString] = entry["header"];
    }

    public RowSource? Open(TableSpec table, string owner, RunContext run)
    {
        if (table.Remote is null || !keeps)
            return null;
        if (_headers.TryGetValue(table.Key, out var header))
            return RowsOf(_places[table.Key].Select(file.ReadAt), header);

        if (IsResumed)
            run.Warn(
                $"The checkpoint does not hold the rows that '{owner}' first read, so they are read again and may have changed."
            );
        return Fetch(table, owner, run);
    }

    /// <summary>Moves the rows that were fetched into the checkpoint.</summary>
    public void Save() => _waitingEntries.ForEach(entry => file.Append(ReadWaiting(entry)));

    public void Dispose() => _waiting.Dispose();

    private static bool MayHoldSecret(Value value, RunContext run) =>
        value.Kind switch
        {
            ValueKind.Map => run.Fields.MayHoldSecret(value.AsMap.Shape)
                || value.AsMap.Any(member => MayHoldSecret(member.Value, run)),
            ValueKind.List => value.AsList.Any(item => MayHoldSecret(item, run)),
            _ => run.Environment.Secrets.Redact(value) != value,
        };

    private ReaderRows RowsOf(IEnumerable<Value> entries, Value header) =>
        ReaderRows.Of(
            entries.SelectMany(entry => cipher.Open(entry)["rows"].AsList),
            header.IsNull ? null : new Shape(StoredLists.ToTexts(header))
        );

    private ReaderRows Fetch(TableSpec table, string owner, RunContext run)
    {
        using var rows = TableOpener.Open(table, owner, run);
        var header = Value.Null;
        rows.OnHeader = (names, _) => header = StoredLists.FromTexts(names.Names);

        var start = _waitingEntries.Count;
        foreach (
            var chunk in rows.ReadRows().Select(row => row.Detach()).Chunk(RowBatch.PreferredRows).DefaultIfEmpty([])
        )
        {
            var entry = ValueMap.Of(
                ("kind", "rows"),
                ("key", table.Key),
                ("first", _waitingEntries.Count == start),
                ("rows", Value.List(chunk))
            );
            Wait(MayHoldSecret(entry["rows"], run) ? cipher.Encrypt(entry) : entry);
        }

        var fetched = _waitingEntries[start..];
        Wait(ValueMap.Of(("kind", "table"), ("key", table.Key), ("header", header)));
        return RowsOf(fetched.Select(ReadWaiting), header);
    }

    private void Wait(Value entry)
    {
        var encoded = ValueCodec.Encode(entry);
        _waitingEntries.Add((_waiting.Length, encoded.Length));
        _waiting.Append(encoded);
    }

    private Value ReadWaiting((long Start, int Length) entry)
    {
        var encoded = new byte[entry.Length];
        _waiting.Read(encoded, entry.Start);
        return ValueCodec.Decode(encoded, new ShapeCache());
    }
}
