using System.Buffers.Binary;
using DataPipe.Core.Connectors;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Barriers;
using DataPipe.Core.Engine.Counts;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Formats;
using DataPipe.Core.Formats.Excel;
using DataPipe.Core.Formats.Json;
using DataPipe.Core.Runs.Outputs;
using DataPipe.Core.Runs.Rejects;
using DataPipe.Core.Store;

namespace DataPipe.Core.Runs.Changes;

/// <summary>
/// Gathers what a table or service tells of an output's records, in any order and in bounded memory, and then writes it
/// beside each record: as rejects, as receipts, and as rows of -PlanPath.
/// </summary>
internal sealed class ChangeReport(OutputBranch branch, RunContext run, Action<long, ChangeCounts> progress)
    : ChangeObserver,
        IDisposable
{
    private static readonly Shape ReceiptShape = new("source", "line", "status", "answer", "record");

    private readonly ExternalSorter _notes = new(run.SortMemory);
    private readonly ByteBuffer _encoded = new();
    private long _written;
    private long _failed;
    private long _unknown;

    private enum Note
    {
        Planned,
        Refused,
        Answered,
    }

    public static Shape PreviewShape { get; } = new("output", "action", "target", "before", "after", "source", "line");

    /// <summary>The file of -PlanPath, while it is being written.</summary>
    public OutputFile? Preview { get; init; }

    public OutputFile? Receipts { get; init; }

    public RejectFile? Rejects { get; init; }

    /// <summary>Takes the refusals.</summary>
    public required ErrorLedger Errors { get; init; }

    /// <summary>What has been told so far.</summary>
    public ChangeCounts SoFar =>
        new()
        {
            Written = _written,
            Failed = _failed,
            Unknown = _unknown,
        };

    public override bool WantsPlan => Preview is not null;

    public override void Planned(long number, string action, string target, Value before, Value after)
    {
        if (Preview is not null)
            Add(number, Note.Planned, action, target, before, after);
    }

    public override void Refused(long number, string? field, string rule, string message)
    {
        if (rule == UnknownRule)
            _unknown++;
        else
            _failed++;
        Add(number, Note.Refused, field, rule, message);
    }

    public override void Written(long number) => _written++;

    public override void Answered(long number, int status, Value answer)
    {
        if (Receipts is not null)
            Add(number, Note.Answered, status, answer);
    }

    public override void Progress(long done) => progress(done, SoFar);

    /// <summary>Writes all that was told. It goes on even if the run has been stopped, since it is the record of what was done.</summary>
    public void Write()
    {
        using var source = ((RecordStore)branch.Target).Read();
        var batch = new RecordBatch(run);
        var before = 0L;
        for (var notes = _notes.Finish(); notes.HasCurrent; notes.MoveNext())
        {
            var number = BinaryPrimitives.ReadInt64BigEndian(notes.Current.Key);
            while (number != long.MaxValue && number > before + batch.Count)
            {
                before += batch.Count;
                if (!source.Fill(batch))
                    throw new InvalidOperationException($"The output has no record {number}.");
                source.Load(batch);
            }

            var note = ValueCodec.Decode(notes.Current.Payload.ToArray()).AsList;
            Write(note, number == long.MaxValue ? RecordOf(note[3]) : batch.Records[(int)(number - before - 1)]);
        }
    }

    public void Dispose() => _notes.Dispose();

    // A row that is deleted stands in for a record, so that its secrets are masked in its key too.
    private static RecordState RecordOf(Value deleted)
    {
        var row = new Row();
        row.Set(deleted);
        return RecordState.StandIn(row);
    }

    // As text, so that the plan has the same few columns whatever the outputs write.
    private static Value AsText(Value value) =>
        value.IsContainer ? JsonFormat.ToText(value.WithFiniteNumbers()) : value;

    // The requests have been sent, so an answer that is too long for a cell must not keep the apply from ending.
    private static Value CutToCells(Value value)
    {
        if (value.Kind == ValueKind.Map)
            return new ValueMap(value.AsMap.Shape, [.. value.AsMap.Select(member => CutToCells(member.Value))]);
        var text = AsText(value).ToText();
        return text.Length > CellText.MaxLength ? Utf16.Shorten(text, CellText.MaxLength - 1, "…") : value;
    }

    // Rows that no record stands for come last.
    private void Add(long number, Note kind, params ReadOnlySpan<Value> parts)
    {
        Span<byte> key = stackalloc byte[sizeof(long)];
        BinaryPrimitives.WriteInt64BigEndian(key, number == 0 ? long.MaxValue : number);
        _notes.Add(key, ValueCodec.Encode(Value.List([(long)kind, .. parts])));
    }

    private void Write(IReadOnlyList<Value> note, RecordState record)
    {
        var mask = run.MaskFor(record);
        Value line = record.Line == 0 ? Value.Null : record.Line;
        switch ((Note)note[0].Int64OrZero())
        {
            case Note.Planned:
                var (old, @new) = (AsText(mask.Hide("", note[3])), AsText(mask.Hide("", note[4])));
                Write(
                    Preview,
                    new ValueMap(
                        PreviewShape,
                        [branch.Output.Name, note[1], mask.Text(note[2].AsString), old, @new, record.Source, line]
                    )
                );
                break;
            case Note.Answered:
                var sent = mask.Hide("", record.Current.ToValue()).WithFiniteNumbers();
                var receipt = new ValueMap(ReceiptShape, [record.Source, line, note[1], mask.Hide("", note[2]), sent]);
                Write(Receipts, Receipts!.Format.Table == TableKind.Sheet ? CutToCells(receipt) : receipt);
                break;
            default:
                record.RejectAt(
                    branch.Output.Name,
                    RunJson.Text(note[1]),
                    note[2].AsString,
                    mask.Text(note[3].AsString)
                );
                Errors.Add(record, from: record.ToleratedErrors);
                if (Rejects is not null)
                    Write(Rejects.File, Rejects.ToRow(record, branch.Output.Name).ToValue());
                break;
        }
    }

    private void Write(OutputFile? file, Value value)
    {
        var row = new Row();
        row.Set(value);
        file?.Encode([row], _encoded);
        file?.Write([row], _encoded);
    }
}
