using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Barriers;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Plans;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Steps.Ordering;

/// <summary>Orders the records by some fields. Equal ones keep their order, and those that the step skips come last.</summary>
internal sealed class SortStep((FieldPath Field, bool Descending)[] keys, RunContext run) : BarrierAction("sort")
{
    private readonly ExternalSorter _sorter = new(run.SortMemory);
    private readonly RecordLegend _legend = new() { KeepsNotesAlive = true };

    public static void Compile(StepBuilder builder, Setting setting)
    {
        List<(FieldPath Field, bool Descending)> keys = [];
        foreach (var item in setting.Items())
        {
            var text = item.Value.IsContainer ? "" : item.Text()?.Trim() ?? "";
            var descending = text.StartsWith('-');
            var name = descending ? text[1..].TrimStart() : text;
            if (name.Length == 0)
                item.Error("Expected a field, with - before it for a descending order, as in sort: [-cost, name].");
            else if (keys.Exists(key => FieldNames.Same(key.Field.Name, name)))
                item.Error($"'{name}' is given twice.");
            else
                builder.Read(name, item);
            keys.Add((new FieldPath(name), descending));
        }

        if (keys.Count == 0)
            setting.Error("'sort' needs at least one field.");
        builder.Flow = StepFlow.AllRecords;
        builder.Open = (_, run) => new SortStep([.. keys], run);
    }

    [MethodImpl(Hot.Path)]
    public override void Prepare(RecordBatch batch)
    {
        var state = batch.StateOf<Buffers>(this);
        var entries = state.Entries;
        var packer = state.Packer ??= new RecordPacker(_legend, run);
        entries.Clear();
        foreach (var record in batch.Held)
        {
            entries.BeginKey();
            if (record.Scratch.IsNull)
            {
                entries.Bytes.Append(OrderKey.AfterAll);
            }
            else
            {
                foreach (var (field, descending) in keys)
                    OrderKey.Write(field.Get(record.Current), record.DecimalComma, descending, entries.Bytes);
            }

            entries.BeginPayload();
            packer.Write(record, entries.Bytes);
            entries.End();
        }
    }

    [MethodImpl(Hot.Path)]
    public override void Hold(RecordBatch batch)
    {
        foreach (var entry in batch.StateOf<Buffers>(this).Entries)
            _sorter.Add(entry.Key, entry.Payload);
    }

    public override RecordSource Release() => new Source(_sorter.Finish(), _legend, run);

    public override void Dispose()
    {
        _sorter.Dispose();
        base.Dispose();
    }

    // The scratch value stays null in a record that the step skips.
    [MethodImpl(Hot.Path)]
    protected override void Apply(RecordState record, RecordBatch batch) => record.Scratch = true;

    private sealed class Buffers
    {
        public EntryBuffer Entries { get; } = new();

        public RecordPacker? Packer { get; set; }

        public RecordUnpacker? Unpacker { get; set; }
    }

    private sealed class Source(SortedEntries entries, RecordLegend legend, RunContext run) : RecordSource
    {
        private const int BatchBytes = 1 << 20;

        public override double? Fraction => entries.Fraction;

        [MethodImpl(Hot.Path)]
        public override bool Fill(RecordBatch batch)
        {
            var bytes = batch.StateOf<Buffers>(this).Entries.Bytes;
            batch.Clear();
            bytes.Clear();
            for (
                var count = 0;
                entries.HasCurrent && count < RowBatch.PreferredRows && bytes.Length < BatchBytes;
                count++
            )
            {
                bytes.Append(entries.Current.Payload);
                entries.MoveNext();
            }

            return bytes.Length > 0;
        }

        [MethodImpl(Hot.Path)]
        public override void Load(RecordBatch batch)
        {
            var state = batch.StateOf<Buffers>(this);
            var unpacker = state.Unpacker ??= new RecordUnpacker(legend, run);
            for (var bytes = state.Entries.Bytes.Written; !bytes.IsEmpty; )
                bytes = unpacker.Read(bytes, batch.Add(), batch.Rows.Text);
        }
    }
}
