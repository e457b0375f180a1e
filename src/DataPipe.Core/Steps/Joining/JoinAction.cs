using System.Runtime.InteropServices;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Plans;
using DataPipe.Core.Steps.Tables;

namespace DataPipe.Core.Steps.Joining;

/// <summary>Makes a record of each matching row, on all cores. In a full join, the rows that none matched follow after the last.</summary>
internal sealed class JoinAction : Expander
{
    private const string Unmatched = "unmatched";

    private readonly Step _step;
    private readonly RunContext _run;
    private readonly JoinStep _join;
    private readonly HeldTable _table;
    private readonly RowsByKey _rows;
    private readonly IReadOnlyList<ColumnPair> _taken;
    private readonly (Target Field, FieldPath Column)[] _fields;
    private readonly FieldPath[] _nested;
    private readonly DeclaredFields _declaresNested;
    private readonly ShapeMap<Layout> _layouts;
    private readonly LaterItems _laterItems;
    private readonly Arbiter _arbiter;
    private readonly Claim _claim;
    private readonly bool[] _isKeyMatched;

    // That of the first record. Only a full join notes it.
    private Shape? _shape;

    public JoinAction(Step step, RunContext run, JoinStep join)
        : base(step, step.Kind)
    {
        _step = step;
        _run = run;
        _join = join;
        _table = new HeldTable(step, run, join.Match)
        {
            Needs = [.. (join.Fields ?? []).Select(pair => pair.ColumnUse)],
            Kept = join
                .Fields?.Concat(join.Kind == JoinKind.Full ? join.Match.Pairs : [])
                .Select(pair => pair.Column)
                .ToList(),
        }.Load();
        run.TableColumns[step] = _table.Source.Columns;

        _rows = new RowsByKey(_table);
        _taken = join.TakenFrom(_table.Source.Columns);
        _fields = [.. _taken.Select(pair => (run.Fields.TargetOf(pair.Field), new FieldPath(pair.Column)))];
        _nested = [.. _fields.Select(field => field.Field.Path).Where(path => path.IsPath && join.Fields is not null)];
        _declaresNested = new DeclaredFields([.. _nested.Select(path => path.Name)]);
        _layouts = new(LayoutOf);
        _laterItems = new LaterItems(step, run.Plan);
        _arbiter = new Arbiter(step, run);
        _claim = Claim.Of(step);
        _isKeyMatched = new bool[join.Kind == JoinKind.Full ? _table.KeyCount : 0];
    }

    public override bool NeedsOrder => _join.Kind == JoinKind.Full;

    [MethodImpl(Hot.Path)]
    public override void Run(ReadOnlySpan<RecordState> records, RecordBatch batch)
    {
        // Those that the step skips get the fields too, so that all records have the same.
        foreach (var record in batch.Alive)
            Declare(record);
        if (_nested.Length > 0)
            _declaresNested.Apply(CollectionsMarshal.AsSpan(batch.Alive));

        while (!records.IsEmpty)
        {
            var some = _table.FindSome(records, batch);
            records = records[some.Length..];
            _rows.Prefetch(some);
            base.Run(some, batch);
        }
    }

    public override void RunInOrder(ReadOnlySpan<RecordState> records) =>
        _shape ??= records.IsEmpty ? null : records[0].Current.Shape;

    public override RecordSource? AfterLastRecord()
    {
        // Rejects that are fed back are a few of the records, and say nothing about the other rows.
        if (_join.Kind != JoinKind.Full || _run.ReadsRejects)
            return null;

        var keys = new Shape([.. _join.Match.Pairs.Select(pair => new FieldPath(pair.Field).RootName).Distinct()]);
        List<int> rows =
        [
            .. Enumerable
                .Range(0, _table.Rows.Count)
                .Where(row => _table.KeyOfRow[row] is var key && (key < 0 || !_isKeyMatched[key])),
        ];
        return new RowRecords(_step, _run, _table, _shape ?? LayoutOf(keys).Shape, _join.Match.Pairs.Concat(_taken)).Of(
            rows,
            Unmatched
        );
    }

    // The items are the key's number, and none for a record that goes on as it is.
    [MethodImpl(Hot.Path)]
    protected override int CountItems(RecordState record, RecordBatch batch, out Value items)
    {
        var key = record.ScratchNumber;
        record.Scratch = items = default;
        if (record.Items is not null && RowRecords.ItemOf(_step, record) is not null)
            return 1;

        if (key < 0 ? _join.Kind == JoinKind.Inner : _join.Kind == JoinKind.Anti)
        {
            record.Outcome.Reason = key < 0 ? "no row has its key" : "a row has its key";
            return 0;
        }

        if (key < 0)
        {
            if (record.Trace is not null)
                record.Outcome.Reason = "no row has its key";
            return 1;
        }

        // A path that cannot be written fails here, where that is the record's error.
        foreach (var path in _nested)
            path.Set(record.Current, default);
        if (_join.Kind == JoinKind.Full)
            _isKeyMatched[key] = true;
        items = key;
        return _rows.CountOf(key);
    }

    [MethodImpl(Hot.Path)]
    protected override void FillItem(RecordState made, RecordState from, int item, RecordBatch batch)
    {
        if (!from.Scratch.TryGetInt64(out var key))
            return;

        var number = _rows[(int)key, item];
        Value row = _table.Rows.Read(number, _table.Rows.ReaderOf(batch), batch.Scope.Text);
        foreach (var (field, column) in _fields)
        {
            column.TryGet(row, out var cell);
            made.NoteForeignValue(cell, _table.Source.DecimalComma);
            _arbiter.Offer(made, field, cell, _claim, batch);
        }

        made.Trace?.Amend($"matched {_table.Rows.PlaceOf(number).Describe(withFile: true)}");
    }

    [MethodImpl(Hot.Inline)]
    private void Declare(RecordState record)
    {
        var layout = _layouts[record.Current.Shape];
        if (layout.Clash is not null || _nested.Length > 0)
            RefuseClash(record, layout);
        record.Current.Extend(layout.Shape);
    }

    // Where the input has a header, this was found before the first record.
    private void RefuseClash(RecordState record, Layout layout)
    {
        var clash = layout.Clash ?? Array.Find(_nested, path => !path.Get(record.Current).IsNull)?.Name;
        if (clash is not null && RowRecords.ItemOf(_step, record) is null && !_laterItems.IsMadeLater(record))
            throw new RunFailure("NameClash", $"Step '{_step.Name}': {JoinStep.NameTaken(clash)}", record);
    }

    // A column that is taken under its own name stays one column, even if the name has a dot.
    private Layout LayoutOf(Shape shape)
    {
        var names = _fields.Select(field => _join.Fields is null ? field.Field.Path.Name : field.Field.Path.RootName);
        return new Layout(
            new Shape([.. shape.Names, .. names.Where(name => shape.Find(name) < 0).Distinct()]),
            _taken.FirstOrDefault(pair => shape.Find(pair.Field) >= 0)?.Field
        );
    }

    /// <summary>The shape that records of one shape get, and a field that they have already, if there is one.</summary>
    private sealed record Layout(Shape Shape, string? Clash);
}
