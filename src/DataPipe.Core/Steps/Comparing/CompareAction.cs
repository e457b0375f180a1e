using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Plans;
using DataPipe.Core.Steps.Tables;

namespace DataPipe.Core.Steps.Comparing;

/// <summary>
/// Compares each record with its row as it passes, on all cores, so that no record is held. The rows that none matched
/// follow after the last.
/// </summary>
internal sealed class CompareAction : StepAction
{
    private readonly Step _step;
    private readonly RunContext _run;
    private readonly CompareStep _settings;
    private readonly HeldTable _table;
    private readonly FieldComparer _fields;
    private readonly FailedFields _failed;
    private readonly KeyLedger _ledger;
    private readonly RemovalDoubts _doubts;
    private readonly Removals _removals;
    private readonly LaterItems _laterItems;
    private readonly Arbiter _arbiter;
    private readonly Claim _claim;
    private readonly Target _change;
    private readonly Target _changes;
    private readonly Target _current;

    // That of the first record that was compared.
    private Shape? _shape;
    private long _passed;

    public CompareAction(Step step, RunContext run, CompareStep settings)
    {
        _step = step;
        _run = run;
        _settings = settings;
        _table = CompareTable.Load(step, run, settings);
        _fields = new FieldComparer(settings, _table);
        _failed = new FailedFields(run.Plan);
        _ledger = new KeyLedger(_table.Rows.Count);
        _doubts = new RemovalDoubts(step, run, _table, settings.Match.OfRecord);
        _removals = new Removals(step, run, settings, _table);
        _laterItems = new LaterItems(step, run.Plan);
        _arbiter = new Arbiter(step, run);
        _claim = Claim.Of(step);
        _change = run.Fields.TargetOf(CompareStep.ChangeField);
        _changes = run.Fields.TargetOf(CompareStep.ChangesField);
        _current = run.Fields.TargetOf(CompareStep.CurrentField);
    }

    public override bool NeedsOrder => true;

    public override bool WatchesRejects => true;

    public override bool ChecksAtEnd => true;

    [MethodImpl(Hot.Path)]
    public override void Run(ReadOnlySpan<RecordState> records, RecordBatch batch)
    {
        if (records.Length < batch.Alive.Count)
            NoteSkipped(records, batch);

        var reader = _table.Rows.ReaderOf(batch);
        Span<int> counts = stackalloc int[(int)Change.Unknown + 1];
        while (!records.IsEmpty)
        {
            var some = _table.FindSome(records, batch);
            records = records[some.Length..];
            foreach (var record in some)
            {
                if (Compare(record, reader, batch) is { } change)
                    counts[(int)change]++;
                else
                    record.Scratch = default;
            }
        }

        for (var change = 0; change < counts.Length; change++)
        {
            if (counts[change] > 0)
                batch.Counts.Of(_step).Count(((Change)change).Name(), counts[change]);
        }
    }

    [MethodImpl(Hot.Path)]
    public override void RunInOrder(ReadOnlySpan<RecordState> records)
    {
        foreach (var record in records)
        {
            if (record.Scratch.IsNull)
                continue;
            _shape ??= record.Current.Shape;
            if (_ledger.Add(record) is { } earlier && !_laterItems.MayHaveTwins(record))
                throw RepeatedKey(record, earlier);
            record.Scratch = default;
        }
    }

    public override void NoteReject(RecordState record) => _doubts.NoteReject(record);

    public override RecordSource? AfterLastRecord()
    {
        // Rejects that are fed back are a few of the records, and say nothing about the other rows.
        if (_run.ReadsRejects)
            return null;
        if (_shape is null && _passed == 0 && !_settings.MaxRemoved.AllowsAll)
        {
            _removals.Refuse(
                $"No records reached step '{_step.Name}'. If all rows of its table may go, write maxRemoved: 100%."
            );
            return null;
        }

        var shape = _shape ?? ShapeWithoutRecords();
        var pairs = _fields.PairsOf(shape);
        var records = new RowRecords(_step, _run, _table, shape, _settings.Match.Pairs.Concat(pairs));
        var rows = _removals.FindUnmatched(records, row => _ledger.IsMatched(row) || _doubts.IsProtected(row));
        var change = _removals.Decide(rows.Count, _doubts.UnknownKeys);
        return records.Of(rows, change.Name(), (record, row, batch) =>
        {
            Write(record, change, FieldComparer.NoChanges, row);
            batch.Counts.Of(_step).Count(change.Name());
        });
    }

    // Null for a record that is not compared.
    [MethodImpl(Hot.Path)]
    private Change? Compare(RecordState record, HeldRows.Unpacker reader, RecordBatch batch)
    {
        var number = record.ScratchNumber;
        if ((number == HeldTable.BlankKey || record.HasErrors) && RejectsOnDoubt(record))
            return null;

        batch.Focus(record);
        var row = number == HeldTable.NoKey ? Value.Null : _table.Rows.Read(number, reader, batch.Scope.Text);
        if (record.Items is not null && RowRecords.ItemOf(_step, record) is { } item)
            return RepeatRemoval(record, item, row, batch);

        var changes = row.IsNull ? null : _fields.Compare(record, row, batch);
        var change =
            row.IsNull ? Change.Added
            : changes is null ? Change.Same
            : Change.Changed;
        Write(record, change, changes is null ? FieldComparer.NoChanges : Value.List(changes), row);
        return change;
    }

    [MethodImpl(Hot.Inline)]
    private void Write(RecordState record, Change change, in Value changes, in Value row)
    {
        _arbiter.OfferUnscreened(record, _change, change.Name(), _claim);
        _arbiter.OfferUnscreened(record, _changes, changes, _claim);
        _arbiter.OfferUnscreened(record, _current, row, _claim);
    }

    private bool RejectsOnDoubt(RecordState record)
    {
        var keys = _settings.Match.OfRecord.Fields;
        var isBlank = record.ScratchNumber == HeldTable.BlankKey;
        var compared = _fields.PairsOf(record.Current.Shape).Select(pair => pair.Field);
        if (isBlank)
        {
            var blank = keys.FirstOrDefault(key => key.Get(record.Current).IsBlank);
            var cause = blank is null ? "is blank or refused after 'normalize'" : "is blank";
            record.Outcome.Reject(
                (blank ?? keys[0]).Name,
                "blank_key",
                $"The key {cause}, so it is not known which row is meant."
            );
        }
        else if (_failed.Find(record, compared) is var (field, error))
        {
            record.Outcome.Reject(
                field,
                "failed_field",
                $"It is blank because step '{error.Step}' failed, and would look like a change."
            );
        }
        else
        {
            return false;
        }

        _doubts.NotePassed(record.ScratchNumber, isKeyKnown: !isBlank);
        return true;
    }

    // The reject of a removal was fed back. It stands for its row, and must not count as a record that keeps it.
    private Change? RepeatRemoval(RecordState record, string item, in Value row, RecordBatch batch)
    {
        var change = item == Change.Removed.Name() ? Change.Removed : Change.Unknown;
        Write(record, change, FieldComparer.NoChanges, row);
        if (!row.IsNull && _removals.IsRemovable(record, batch))
            return change;
        record.Outcome.Filter("its row is gone, or no longer meets removeWhen");
        return null;
    }

    // A record that the step's 'when' passes over still keeps its row.
    private void NoteSkipped(ReadOnlySpan<RecordState> admitted, RecordBatch batch)
    {
        foreach (var record in batch.Alive)
        {
            if (!admitted.IsEmpty && admitted[0] == record)
            {
                admitted = admitted[1..];
                continue;
            }

            batch.Focus(record);
            var key = _table.Find(_settings.Match.OfRecord.Read(batch.Scope, batch.Log));
            var isInDoubt = record.Outcome.Status == StepStatus.Failed || record.UnknownFields is not null;
            _doubts.NotePassed(key, isKeyKnown: key != HeldTable.BlankKey || !isInDoubt);
            Interlocked.Increment(ref _passed);
        }
    }

    private Shape ShapeWithoutRecords()
    {
        var pairs = _settings.Match.Pairs.Concat(_settings.Fields ?? []);
        var names = pairs.Select(pair => new FieldPath(pair.Field).RootName);
        return new Shape([.. names.Union(CompareStep.OwnFields)]);
    }

    private RunFailure RepeatedKey(RecordState record, RowPlace earlier)
    {
        var key = _settings.Match.Describe(_settings.Match.OfRecord, record.Current, _run);
        var places = RowPlace.Both(earlier, new RowPlace(record.Source, record.Line));
        return new RunFailure(
            "DuplicateKey",
            $"Step '{_step.Name}' gets the key {key} twice, in {places}, so it is not known which record is meant. Mend the input, or put a unique step before it.",
            record
        );
    }
}
