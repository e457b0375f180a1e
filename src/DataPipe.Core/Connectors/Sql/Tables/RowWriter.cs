using System.Data.Common;

namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>
/// Writes a row at a time, which any database can. Some take back the whole transaction after an error and do not say
/// so. A pass that met an error is therefore only a search for the refused rows, and the next one leaves them out.
/// </summary>
/// <param name="link">Null to preview a table that is not there yet.</param>
internal sealed class RowWriter(TableJob job, SqlLink? link, Func<Exception, bool>? isFaultOfRow = null)
    : TableWriter(job)
{
    private const string Savepoint = "datapipe_row";

    private readonly RowStatements? _table = link is null ? null : new RowStatements(job, link);
    private readonly Dictionary<long, Refusal> _refusals = [];

    // Records that are accepted only after others, as one that refers to a later row is, in an order that worked.
    private readonly List<long> _late = [];
    private TableOutcome _outcome = new();
    private bool _metError;

    public override TableOutcome Preview(ChangeObserver observer)
    {
        Pass(observer, writes: false);
        return _outcome;
    }

    public override TableOutcome Write(ChangeObserver observer)
    {
        for (var passes = 1; ; passes++)
        {
            var known = _refusals.Count + _late.Count;
            link!.Begin();
            Pass(observer, writes: true);
            if (!_metError)
                return _outcome;
            link.EndTransaction();
            if (passes > 2 && _refusals.Count + _late.Count == known)
                throw new InvalidOperationException("The database refuses other rows at each attempt.");
        }
    }

    private void Pass(ChangeObserver observer, bool writes)
    {
        _outcome = new TableOutcome { Refusals = _refusals };
        _metError = false;
        var rows = Job.Target.RemovesRows ? _table?.CountAll() ?? 0 : 0;
        var unnamed = Job.Target.Mode == TableMode.Sync ? FindUnnamedRows(observer) : [];
        if (Job.Target.Mode == TableMode.Replace)
            Clear(observer, rows, writes);

        var waiting = WriteRecords(observer, writes);
        foreach (var key in unnamed)
            _outcome.Deleted += writes ? _table!.Delete(key) : PlanDeletion(observer, _table!.Find(key));
        WriteLate(observer, waiting);

        if (!_metError || !writes)
            Job.Guard.CheckRemovals(_outcome, rows);
    }

    private void Clear(ChangeObserver observer, long rows, bool writes)
    {
        _outcome.Deleted = rows;
        if (writes)
            _table!.Delete(key: null);
        else if (observer.WantsPlan && _table is not null && Job.Columns.Count > 0)
            PlanDeletion(observer, _table.All(Job.AllSlots));
    }

    private long PlanDeletion(ChangeObserver observer, IEnumerable<Value[]> rows)
    {
        long count = 0;
        foreach (var row in rows)
        {
            count++;
            if (observer.WantsPlan)
                Job.Plan(observer, 0, row, after: null);
        }

        return count;
    }

    /// <summary>The keys of the rows that no record or reject names, as the database spells and compares them.</summary>
    private List<Value[]> FindUnnamedRows(ChangeObserver observer)
    {
        if (_table is null)
            return [];
        var unnamed = _table
            .All(Job.Key)
            .Where(key => !key.Any(part => part.IsNull))
            .Select(key => Value.List(key))
            .ToHashSet();
        long unreadable = 0;
        foreach (var key in Job.Records().Select(record => Job.KeyOf(record.Cells)).Concat(Job.ProtectedKeys()))
        {
            observer.Progress(0);

            // A key that is spelled as the table spells it needs no query.
            if (key is null || (!unnamed.Remove(Value.List(key)) && Attempt(() => Name(key)) is not null))
                unreadable++;
        }

        // A key that the database cannot read is an error in every pass, and no reason for another.
        if (_metError && link!.Transaction is not null)
        {
            link.EndTransaction();
            link.Begin();
        }

        _metError = false;
        return Job.Guard.MayDelete(unreadable) ? [.. unnamed.Select(key => key.AsList.ToArray())] : [];

        void Name(Value[] key) =>
            _table.Find(key).ForEach(row => unnamed.Remove(Value.List(Array.ConvertAll(Job.Key, slot => row[slot]))));
    }

    /// <summary>Returns the records that wait until the others are written.</summary>
    private Dictionary<long, Value[]> WriteRecords(ChangeObserver observer, bool writes)
    {
        var superseded = FindSuperseded(writes);
        var late = _late.ToHashSet();
        Dictionary<long, Value[]> waiting = [];
        foreach (var (number, cells, _) in Job.Records())
        {
            observer.Progress(number);
            if (_refusals.ContainsKey(number) || superseded.Contains(number))
                continue;
            var refusal = late.Contains(number) ? null : Attempt(() => WriteRecord(observer, number, cells, writes));
            if (refusal is not null && !writes)
                _refusals[number] = refusal;
            else if (refusal is not null || late.Contains(number))
                waiting[number] = Array.ConvertAll(cells, cell => cell.Detach());
        }

        return waiting;
    }

    /// <summary>Notes the records that do not fit, and returns those that a later one with their key takes the place of.</summary>
    private HashSet<long> FindSuperseded(bool writes)
    {
        Dictionary<Value, long> last = [];
        HashSet<long> superseded = [];
        foreach (var (number, cells, misfit) in Job.Records())
        {
            if ((misfit ?? (writes ? null : ForeseeNull(cells))) is { } refusal)
                _refusals[number] = refusal;
            if (Job.Key.Length == 0 || _refusals.ContainsKey(number))
                continue;
            var key = Value.List(Job.KeyOf(cells)!);
            if (last.TryGetValue(key, out var earlier))
                superseded.Add(earlier);
            last[key] = number;
        }

        return superseded;
    }

    private Refusal? ForeseeNull(Value[] cells) =>
        Job.Columns.Where((column, slot) => column.RefusesNull && cells[slot].IsNull).FirstOrDefault() is { } empty
            ? Job.NullIn(empty)
            : null;

    private void WriteLate(ChangeObserver observer, Dictionary<long, Value[]> waiting)
    {
        var left = _late.Union(waiting.Keys).Where(waiting.ContainsKey).ToList();
        _late.Clear();
        for (var before = int.MaxValue; left.Count > 0 && left.Count < before; left.Reverse())
        {
            before = left.Count;
            foreach (var number in left)
            {
                _refusals.Remove(number);
                if (Attempt(() => WriteRecord(observer, number, waiting[number], writes: true)) is { } refusal)
                    _refusals[number] = refusal;
                else
                    _late.Add(number);
            }

            left.RemoveAll(number => !_refusals.ContainsKey(number));
        }
    }

    private void WriteRecord(ChangeObserver observer, long number, Value[] cells, bool writes)
    {
        var key = Job.Target.UpdatesRows ? Job.KeyOf(cells)! : null;
        var rows = key is null ? [] : _table?.Find(key) ?? [];
        if (rows.Count > 1)
            throw Job.AmbiguousKey();
        var row = rows.FirstOrDefault();
        var changed = row is null
            ? null
            : Job.Compared.Where(slot => !Holds(Job.Columns[slot], row[slot], cells[slot])).ToList();
        if (changed is [])
        {
            _outcome.Unchanged++;
            return;
        }

        if (writes && changed is null)
            _table!.Insert(cells);
        else if (writes)
            _table!.Update(key!, cells, changed!);
        else if (observer.WantsPlan)
            Job.Plan(observer, number, row, cells, changed);

        if (changed is null)
            _outcome.Inserted++;
        else
            _outcome.Updated++;
    }

    private static bool Holds(TableColumn column, Value current, in Value wanted)
    {
        var isPadded = column.Type.ToUpperInvariant() is "CHAR" or "NCHAR" or "BPCHAR" or "CHARACTER";
        if (isPadded && current.IsText && wanted.IsText)
            return current.Span.TrimEnd(' ').SequenceEqual(wanted.Span.TrimEnd(' '));
        return ValueFit.ToKind(column, ref current) is null && ValueFit.AreEqual(column, current, wanted);
    }

    private Refusal? Attempt(Action work)
    {
        var saved = link?.Transaction is { SupportsSavepoints: true } transaction ? transaction : null;
        saved?.Save(Savepoint);
        try
        {
            work();
            saved?.Release(Savepoint);
            return null;
        }
        catch (DbException error) when (!link!.Stopped.IsCancellationRequested && isFaultOfRow!(error))
        {
            _metError = true;
            if (link.Transaction is not null)
                Recover(saved);
            return new Refusal(null, SqlErrors.CauseOf(error));
        }
    }

    // The search goes on in the same transaction where that still works, and else in a new one.
    private void Recover(DbTransaction? saved)
    {
        try
        {
            saved?.Rollback(Savepoint);
            _table!.Probe();
            if (link!.Transaction!.Connection is not null)
                return;
        }
        catch (Exception error) when (error is DbException or InvalidOperationException)
        {
            // The transaction is over.
        }

        link!.EndTransaction();
        link.Begin();
    }
}
