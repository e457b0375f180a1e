using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Steps.Tables;

/// <summary>Makes records of the table's rows that no record matched. They have the fields of the other records, mostly null.</summary>
/// <param name="shape">The fields of the other records.</param>
/// <param name="pairs">The fields that are filled from the row.</param>
internal sealed class RowRecords(Step step, RunContext run, HeldTable table, Shape shape, IEnumerable<ColumnPair> pairs)
{
    private readonly Claim _claim = Claim.Of(step);
    private readonly (FieldPath Field, FieldPath Column)[] _pairs =
    [
        .. pairs.Select(pair => (new FieldPath(pair.Field), new FieldPath(pair.Column))),
    ];

    private RecordOrigin _origin = new(null, run.Plan.InputOf(step));

    /// <summary>For the reject of such a record that is fed back, the word that <see cref="Of"/> was given; else null.</summary>
    public static string? ItemOf(Step step, RecordState record) =>
        record.Items is { } items && items.TryFind(step.Name, out var item) && LaterItems.IsRow(item)
            ? item.AsString
            : null;

    /// <summary>True if a field comes from the row.</summary>
    public bool Fills(string field) => Array.Exists(_pairs, pair => FieldNames.Overlap(pair.Field.Name, field));

    /// <summary>Begins a record with a row's values as its input, which a reject holds, and returns that row.</summary>
    public ValueMap Begin(RecordState record, int row, RecordBatch batch)
    {
        var cells = table.Rows.Read(row, table.Rows.ReaderOf(batch), batch.Scope.Text);
        var place = table.Rows.PlaceOf(row);
        var input = record.OwnInput(place.Line);
        input.Start(shape).Clear();
        foreach (var (field, column) in _pairs)
            field.Set(input, column.TryGet(cells, out var value) ? value : default);
        record.Begin(input, OriginOf(place.File), table.Source.DecimalComma);

        return cells;
    }

    /// <summary>A record for each of these rows, counted as added.</summary>
    /// <param name="item">What a reject's <c>item</c> calls such a record.</param>
    /// <param name="finish">Completes a record, given its row.</param>
    public RecordSource Of(List<int> rows, string item, Action<RecordState, ValueMap, RecordBatch>? finish = null)
    {
        var items = ValueMap.Of((step.Name, item));
        return new Source(rows, (row, batch) => Add(row, items, batch, finish));
    }

    private void Add(int row, ValueMap items, RecordBatch batch, Action<RecordState, ValueMap, RecordBatch>? finish)
    {
        var record = batch.Add();
        var cells = Begin(record, row, batch);
        record.Items = items;
        foreach (var (field, _) in _pairs)
            record.Fields.SetClaim(field.Name, _claim);
        if (run.Explains)
            record.Trace = new RecordTrace(record, run, _claim);
        finish?.Invoke(record, cells, batch);
        record.Trace?.StepEnded(step, StepStatus.Ran, "no record matched this row of its table", 0);
        batch.Counts.Records.Added++;
        batch.Counts.Of(step).Added++;
    }

    // Without its folder, which a worker on the queue does not know. Threads may race here, and then make two equal origins.
    private RecordOrigin OriginOf(string? file) =>
        _origin is var known && Path.GetFileName(file.AsSpan()).SequenceEqual(known.File)
            ? known
            : _origin = known with { File = Path.GetFileName(file) };

    private sealed class Source(List<int> rows, Action<int, RecordBatch> add) : RecordSource
    {
        private int _next;

        public override double? Fraction => (double)_next / Math.Max(1, rows.Count);

        public override bool Fill(RecordBatch batch)
        {
            batch.Clear();
            var part = batch.StateOf<Part>(this);
            part.Start = _next;
            part.End = _next = Math.Min(rows.Count, _next + RowBatch.PreferredRows);
            return part.End > part.Start;
        }

        public override void Load(RecordBatch batch)
        {
            var part = batch.StateOf<Part>(this);
            for (var index = part.Start; index < part.End; index++)
                add(rows[index], batch);
        }
    }

    private sealed class Part
    {
        public int Start { get; set; }

        public int End { get; set; }
    }
}
