using System.Runtime.InteropServices;
using DataPipe.Core.Engine;
using DataPipe.Core.Plans;
using DataPipe.Core.Steps.Tables;

namespace DataPipe.Core.Steps.Lookup;

/// <summary>Which of two different answers for one key counts.</summary>
internal enum Duplicates
{
    Error,
    First,
    Last,
}

/// <summary>Reads a look-up's table: parsed on all cores, indexed in order, and checked for missing columns and contradictions.</summary>
internal sealed class TableLoader
{
    private readonly Step _step;
    private readonly RunContext _run;
    private readonly TableMatch _match;
    private readonly Duplicates _duplicates;
    private readonly TableReader _reader;
    private readonly FieldPath[] _answer;
    private readonly LookupTable _table;

    // Where each key was first seen, by its number.
    private readonly List<long> _lines = [];
    private readonly RowFiles _files = new();

    public TableLoader(Step step, RunContext run, TableMatch match, Duplicates duplicates)
    {
        _step = step;
        _run = run;
        _match = match;
        _duplicates = duplicates;
        _reader = new TableReader(step, run, match, []);
        _answer = [.. TableReader.AnsweringFor(step).Select(use => new FieldPath(use.Name))];
        var holdsWholeRows =
            step.Cost > 0
            || step.ConfidenceOf is not null
            || step.Provisions.Any(provision => provision.Column is null);
        _table = new LookupTable(holdsWholeRows);
    }

    public FieldPath[]? ForeignColumns => _reader.ForeignColumns;

    public LookupTable Load()
    {
        _reader.Read(() => new Part(_run), Prepare, Index);
        _table.DecimalComma = _reader.DecimalComma;
        if (_table.Count == 0 && !_reader.IsMissing)
            _run.Warn($"{_reader.Name} of step '{_step.Name}' has no rows with a key, so nothing can be found in it.");
        return _table;
    }

    [MethodImpl(Hot.Path)]
    private void Prepare(Part part)
    {
        part.Answers.Clear();
        foreach (var row in part.Batch.Rows)
        {
            if (_table.HoldsWholeRows)
            {
                part.Answers.Add(row.Detach());
                continue;
            }

            foreach (var column in _answer)
                part.Answers.Add(column.Get(row));
        }
    }

    [MethodImpl(Hot.Path)]
    private void Index(Part part)
    {
        _files.From(_lines.Count, part.Batch.Source);

        var keys = part.Keys;
        var hashes = part.Hashes;
        var width = _table.HoldsWholeRows ? 1 : _answer.Length;
        _table.Prefetch(hashes);
        for (var index = 0; index < keys.Length; index++)
        {
            if (keys[index].IsNull)
                continue;

            var row = part.Batch.Rows[index];
            var answer = CollectionsMarshal.AsSpan(part.Answers).Slice(index * width, width);
            var known = _table.Find(keys[index], hashes[index]);
            if (!known.IsFound)
                _lines.Add(row.Line);
            if (!known.IsFound || _duplicates == Duplicates.Last)
                _table.Put(keys[index].Span, hashes[index], answer);
            else if (_duplicates == Duplicates.Error && !Agree(known, answer))
                throw Contradiction(row, known.Number, part.PlaceOf(row));
        }
    }

    private bool Agree(LookupTable.Cells known, ReadOnlySpan<Value> other)
    {
        var byColumn =
            _table.HoldsWholeRows
            && (_answer.Length > 0 || !_step.Provisions.Any(provision => provision.Expression is { ReadsItem: true }));
        foreach (var cell in other)
        {
            var first = known.Next();
            if (
                byColumn
                    ? Array.Exists(_answer, column =>
                        column.TryGet(first, out var left) != column.TryGet(cell, out var right) || left != right
                    )
                    : first != cell
            )
                return false;
        }

        return true;
    }

    private DataPipeException Contradiction(Row row, int key, RowPlace second)
    {
        var first = new RowPlace(_files.Of(key), _lines[key]);
        return _reader.ErrorAt(
            second,
            "DuplicateKey",
            $"The table of step '{_step.Name}' has two different answers for {_match.Describe(_match.OfRow, row, _run)}, in {RowPlace.Both(first, second)}. Mend the table, or choose with duplicates: first or duplicates: last."
        );
    }

    private sealed class Part(RunContext run) : KeyedRows(run.Environment)
    {
        /// <summary>The cells that answer for each row, one row after the other.</summary>
        public List<Value> Answers { get; } = [];
    }
}
