using System.Collections.Concurrent;
using DataPipe.Core.Connectors;
using DataPipe.Core.Connectors.Http;
using DataPipe.Core.Formats.Json;
using DataPipe.Core.Formats.Yaml;
using DataPipe.Tests.Calls;

namespace DataPipe.Tests.Http;

/// <summary>A request output with its records and log in memory. Applying it again resumes it.</summary>
internal sealed class TestOutput(string api, string http, params Value[] records) : ChangeObserver, IChangeLog
{
    private readonly ConcurrentQueue<byte[]> _log = [];
    private byte[][] _earlier = [];

    public string Id { get; init; } = "run-1/out";

    /// <summary>The value of <c>{env:KEY}</c>.</summary>
    public string Key { get; init; } = "hush-key";

    public CancellationToken Cancellation { get; set; }

    /// <summary>Hears each entry once it is in the log.</summary>
    public Action<Value> OnAppend { get; set; }

    public List<(long Number, string Action, string Target, string Body)> Plan { get; } = [];

    public List<(long Number, string Field, string Rule, string Message)> Rejects { get; } = [];

    public List<(long Number, int Status, string Answer)> Receipts { get; } = [];

    public List<Value> Log => Decode(_log);

    public IEnumerable<Value> Earlier => Decode(_earlier);

    public override bool WantsPlan => true;

    /// <summary>Records with the ids k1, k2 and so on.</summary>
    public static Value[] Records(int count) => [.. TestRun.Ids(count).Select(id => (Value)ValueMap.Of(("id", id)))];

    public static Value[] Records(string yaml) => [.. YamlFormat.Parse(yaml)[0].AsList];

    public (long Written, long Failed, long Unknown) Preview() =>
        Run((session, changes) => session.Preview(changes, this));

    public (long Written, long Failed, long Unknown) Apply() =>
        Run((session, changes) => session.Apply(changes, this, this));

    /// <summary>Leaves the log as a crash after so many entries would have.</summary>
    public void CutLog(int entries)
    {
        var kept = _log.Take(entries).ToList();
        _log.Clear();
        kept.ForEach(_log.Enqueue);
    }

    public void Append(in Value entry, bool flush = false)
    {
        _log.Enqueue(ValueCodec.Encode(entry));
        OnAppend?.Invoke(entry);
    }

    public override void Planned(long number, string action, string target, Value before, Value after) =>
        Plan.Add((number, action, target, JsonFormat.ToText(after)));

    public override void Refused(long number, string field, string rule, string message) =>
        Rejects.Add((number, field, rule, message));

    public override void Answered(long number, int status, Value answer) =>
        Receipts.Add((number, status, JsonFormat.ToText(answer)));

    private static List<Value> Decode(IEnumerable<byte[]> entries) =>
        [.. entries.Select(entry => ValueCodec.Decode(entry, new ShapeCache()))];

    private (long, long, long) Run(Func<ChangeSession, PlannedChanges, ChangeCounts> work)
    {
        _earlier = [.. _log];
        Rejects.Clear();
        Receipts.Clear();
        using var run = new TestRun
        {
            Api = api,
            Cancellation = Cancellation,
            Variables = { ["KEY"] = Key },
        };
        var setting = TestRun.Settings($"retryDelay: 1ms, receipts: sent.jsonl, {http}");
        var target = RequestTarget.Compile(setting);
        setting.ThrowIfInvalid("InvalidPipeline");
        using var session = target.Open(run.Context);
        var counts = work(
            session,
            new Changes(records)
            {
                Id = Id,
                Count = records.Length,
                Columns = [],
            }
        );
        return (counts.Written, counts.Failed, counts.Unknown);
    }

    private sealed class Changes(Value[] records) : PlannedChanges
    {
        public override IEnumerable<RowBatch> Read()
        {
            var batch = new RowBatch();
            foreach (var part in records.Index().Chunk(7))
            {
                batch.Clear();
                foreach (var (index, record) in part)
                    batch.Add(index + 1).Set(record);
                yield return batch;
            }
        }
    }
}
