using System.Runtime.InteropServices;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Barriers;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;
using DataPipe.Core.Settings;
using DataPipe.Core.Steps;

namespace DataPipe.Core.Runs.Outputs;

/// <summary>Measures the records that one <c>expect</c> is about, and tells which of its demands they do not meet.</summary>
internal sealed class ExpectationMeter : Destination, IDisposable
{
    private readonly Expectations _expect;
    private readonly RunContext _run;
    private readonly Field[] _fields;
    private long _count;

    public ExpectationMeter(Expectations expect, RunContext run)
    {
        _expect = expect;
        _run = run;
        _fields = [.. expect.Fields.Select(field => new Field(field, run))];
    }

    public bool OnlyWarns => _expect.OnlyWarns;

    /// <summary>True where the records only add to an earlier run's. Minima and shares are about the whole, and then do not apply.</summary>
    public bool SeesPart { get; set; }

    public override void Prepare(ReadOnlySpan<RecordState> records, RecordBatch batch)
    {
        batch.StateOf<Measured>(this).Count = records.Length;
        foreach (var field in _fields)
            field.Prepare(records, batch);
    }

    public override void Deliver(RecordBatch batch)
    {
        _count += batch.StateOf<Measured>(this).Count;
        foreach (var field in _fields)
            field.Deliver(batch);
    }

    /// <summary>What is not met of the demands on rows and fields. Call it once.</summary>
    /// <param name="subject">Such as "The run read".</param>
    /// <param name="total">What a share of the rows is of.</param>
    public IEnumerable<Finding> CheckRecords(string subject, long rows, long total) =>
        [
            .. Check(_expect.Rows, subject, rows, total),
            .. _fields.SelectMany(field => field.Check(_count, SeesPart, _run)),
        ];

    /// <param name="subject">Such as "The run rejected".</param>
    public IEnumerable<Finding> CheckRejects(string subject, long rejected, long total) =>
        Check(_expect.Rejected, subject, rejected, total);

    public void Dispose()
    {
        foreach (var field in _fields)
            field.Keys?.Dispose();
    }

    private static Finding Unmet(Setting place, FormattableString message) =>
        place.Finding(FindingSeverity.Error, "ExpectationFailed", FormattableString.Invariant(message));

    private static string Share(long part, long total) =>
        FormattableString.Invariant($"{(total == 0 ? 0 : 100m * part / total):0.##}%");

    private IEnumerable<Finding> Check(Bounds bounds, string subject, long actual, long total)
    {
        string Found(Amount amount) =>
            $"{subject} {actual} {(actual == 1 ? "record" : "records")}{(amount.IsShare ? $" ({Share(actual, total)} of {total})" : "")}";
        if (bounds.Min is { } min && !SeesPart && actual < min.Of(total))
            yield return Unmet(min.Place, $"{Found(min)}, and at least {min} are expected.");
        if (bounds.Max is { } max && !(SeesPart && max.IsShare) && actual > max.Of(total))
            yield return Unmet(max.Place, $"{Found(max)}, and at most {max} are expected.");
    }

    private sealed class Measured
    {
        public int Count { get; set; }

        public EntryBuffer Keys { get; } = new();
    }

    private sealed class Field(FieldExpectation expect, RunContext run)
    {
        private readonly FieldPath _path = new(expect.Name);
        private readonly KeyReader _key = new([new FieldPath(expect.Name)], caseSensitive: false, normalize: null);
        private long _filled;

        /// <summary>Each value with its record's line and file. Sorting finds the repeats in bounded memory.</summary>
        public ExternalSorter? Keys { get; } = expect.Unique ? new(run.SortMemory) : null;

        public void Prepare(ReadOnlySpan<RecordState> records, RecordBatch batch)
        {
            var measured = batch.StateOf<Measured>(this);
            measured.Count = 0;
            measured.Keys.Clear();
            foreach (var record in records)
            {
                if (_path.Get(record.Current).IsBlank)
                    continue;

                measured.Count++;
                batch.Focus(record);
                if (Keys is not null && _key.Read(batch.Scope, batch.Log) is { IsNull: false } key)
                    AddKey(key.Span, record, measured.Keys);
            }
        }

        public void Deliver(RecordBatch batch)
        {
            var measured = batch.StateOf<Measured>(this);
            _filled += measured.Count;
            foreach (var entry in measured.Keys)
                Keys!.Add(entry.Key, entry.Payload);
        }

        public IEnumerable<Finding> Check(long count, bool isPart, RunContext run)
        {
            if (expect.Filled is { } least && !isPart && _filled < least.Of(count))
                yield return Unmet(
                    least.Place,
                    $"'{expect.Name}' is filled in {_filled} of {count} records ({Share(_filled, count)}), and at least {least} are expected."
                );
            if (
                Keys is not null
                && FindRepeats(Keys, run.Environment.Cancellation) is (> 0 and var repeats, var example)
            )
                yield return Unmet(
                    expect.Place["unique"],
                    $"'{expect.Name}' is expected to be unique, and {repeats} {(repeats == 1 ? "record repeats" : "records repeat")} an earlier value, such as {example}."
                );
        }

        private static void AddKey(ReadOnlySpan<char> key, RecordState record, EntryBuffer keys)
        {
            keys.BeginKey();
            ValuePacker.WriteText(key, keys.Bytes);
            keys.BeginPayload();
            ValuePacker.WriteNumber((ulong)record.Line, keys.Bytes);
            keys.Bytes.Append(MemoryMarshal.AsBytes(Path.GetFileName(record.Source.AsSpan())));
            keys.End();
        }

        private static string PlaceIn(ReadOnlySpan<byte> payload)
        {
            var line = ValueUnpacker.ReadNumber(ref payload);
            return payload.IsEmpty ? $"record {line}" : $"line {line} of {MemoryMarshal.Cast<byte, char>(payload)}";
        }

        private static (long Count, string Example) FindRepeats(ExternalSorter keys, CancellationToken cancellation)
        {
            var key = new LastKey();
            var place = new ByteBuffer();
            var count = 0L;
            var example = "";
            for (var entries = keys.Finish(); entries.HasCurrent; entries.MoveNext())
            {
                cancellation.ThrowIfCancellationRequested();
                var entry = entries.Current;
                if (key.ChangeTo(entry.Key))
                {
                    place.Clear();
                    place.Append(entry.Payload);
                }
                else if (count++ == 0)
                {
                    example = $"{PlaceIn(entry.Payload)}, which repeats {PlaceIn(place.Written)}";
                }
            }

            return (count, example);
        }
    }
}
