using System.Data.Common;

namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>Writes in bulk: the records go into a temporary table once, and the preview and the change are statements over both tables.</summary>
internal sealed class StagedWriter(TableJob job, StagingDialect dialect) : TableWriter(job)
{
    private StagedRecords _records = null!;
    private ConstraintForecast? _forecast;
    private long _foreseenDeletions;

    /// <summary>False once the connection is lost, and the temporary table with it, as it may be while the user is asked.</summary>
    public bool IsStillStaged
    {
        get
        {
            try
            {
                return Link.IsOpen && Link.Count($"select count(*) from {_records.Stage.Name} where 1 = 0") == 0;
            }
            catch (DbException)
            {
                return false;
            }
        }
    }

    private SqlLink Link => dialect.Link;

    private string RowsToDelete => Job.Target.Mode == TableMode.Replace ? _records.IsInScope : _records.IsUnnamed;

    private bool Deletes => Job.Target.Mode == TableMode.Replace || _records.Deletes;

    public override TableOutcome Preview(ChangeObserver observer)
    {
        var forecast = Prepare(observer);
        if (!Job.Changes.FollowsOtherChanges)
            forecast.CheckAgainstTables();

        var outcome = Foresee(forecast);
        if (Deletes)
        {
            outcome.Deleted = Link.Count($"select count(*) from {_records.Table} t where {RowsToDelete}");
            _foreseenDeletions = outcome.Deleted;
            Job.Guard.CheckRemovals(outcome, CountRows());
        }

        if (observer.WantsPlan && Job.Columns.Count > 0)
            Plan(observer);
        return outcome;
    }

    public override TableOutcome Write(ChangeObserver observer)
    {
        var previewed = _forecast is not null;
        var forecast = _forecast ?? Prepare(observer);

        // The table may have changed since the preview, which a resumed apply does not have at all.
        if (!previewed || Job.Changes.FollowsOtherChanges)
        {
            forecast.CheckAgainstTables();
            Foresee(forecast);
        }

        dialect.Begin(Job);
        var outcome = new TableOutcome { Refusals = new(_records.Refusals) };
        var rows = Deletes ? CountRows() : 0;
        if (Job.Target.Mode == TableMode.Replace)
            outcome.Deleted = Link.Execute(dialect.Delete(_records.Table, RowsToDelete));
        var waiting = WriteLive(outcome);
        if (_records.Deletes)
        {
            outcome.Deleted = Link.Execute(dialect.Delete(_records.Table, RowsToDelete));
            if (outcome.Deleted > _foreseenDeletions)
                CheckRowsKept(waiting);
        }

        WriteWaiting(outcome, [.. waiting.Concat(forecast.Refusals.Keys).Order()]);

        var written = Job.Changes.Count - outcome.Refusals.Count - _records.Earlier.Count;
        outcome.Unchanged = Job.Target.UpdatesRows ? Math.Max(0, written - outcome.Inserted - outcome.Updated) : 0;
        Job.Guard.CheckRemovals(outcome, rows);
        return outcome;
    }

    private ConstraintForecast Prepare(ChangeObserver observer)
    {
        _records = new StagedRecords(Job, dialect, observer);
        _forecast = new ConstraintForecast(Job, dialect, _records);
        _forecast.CheckValues();
        return _forecast;
    }

    private long CountRows() => Link.Count($"select count(*) from {_records.Table} t where {_records.IsInScope}");

    /// <summary>Counts the inserts and updates to come.</summary>
    /// <exception cref="DataPipeException">A key finds several rows.</exception>
    private TableOutcome Foresee(ConstraintForecast forecast)
    {
        var outcome = new TableOutcome { Refusals = new(_records.Refusals.Concat(forecast.Refusals)) };
        var live = Job.Changes.Count - outcome.Refusals.Count - _records.Earlier.Count;
        outcome.Inserted = live;
        if (!Job.Target.UpdatesRows)
            return outcome;

        var inserted = $"sum(case when {_records.HasNoRow} then 1 else 0 end)";
        var updated =
            $"sum(case when {_records.HasNoRow} then 0 when {_records.Differ("s", Job.Compared)} then 1 else 0 end)";
        var counts = Link.Query(
                $"select count(*), {inserted}, {updated} from {_records.WithRows} where {StagedRecords.IsLive}"
            )
            .Single();
        if (SqlLink.NumberIn(counts[0]) > live)
            throw Job.AmbiguousKey();
        outcome.Inserted = SqlLink.NumberIn(counts[1]);
        outcome.Updated = SqlLink.NumberIn(counts[2]);
        outcome.Unchanged = live - outcome.Inserted - outcome.Updated;
        return outcome;
    }

    private void Plan(ChangeObserver observer)
    {
        var width = Job.Columns.Count;
        var cells = $"s.{Stage.Number}, {_records.List("s", Job.AllSlots)}";
        var changes = StagedRecords.IsLive;
        if (Job.Target.UpdatesRows)
        {
            var differences = Job.Compared.Select(slot =>
                $", case when {_records.Differ("s", [slot])} then 1 else 0 end"
            );
            cells += $", {_records.List("t", Job.AllSlots)}{string.Concat(differences)}";
            changes += $" and ({_records.HasNoRow} or {_records.Differ("s", Job.Compared)})";
        }

        foreach (
            var row in Link.Query($"select {cells} from {_records.WithRows} where {changes} order by s.{Stage.Number}")
        )
        {
            var after = row[1..(1 + width)];
            var before =
                Job.Target.UpdatesRows && !row[1 + width + Job.Key[0]].IsNull
                    ? row[(1 + width)..(1 + (2 * width))]
                    : null;
            var changed = Job.Compared.Where((_, index) => SqlLink.NumberIn(row[1 + (2 * width) + index]) == 1);
            Job.Plan(observer, SqlLink.NumberIn(row[0]), before, after, before is null ? null : changed);
        }

        if (!Deletes)
            return;
        foreach (
            var row in Link.Query(
                $"select {_records.List("t", Job.AllSlots)} from {_records.Table} t where {RowsToDelete}"
            )
        )
            Job.Plan(observer, 0, row, after: null);
    }

    /// <summary>Writes the records that are not set aside, in one go if the database lets it. Returns those that it refused.</summary>
    private List<long> WriteLive(TableOutcome outcome)
    {
        List<long> refused = [];
        new FaultSearch(long.MaxValue).Send(Job.Changes.Count, WriteRun, (at, _) => refused.Add(at + 1));
        return refused;

        Exception? WriteRun(long start, long count)
        {
            if (count == Job.Changes.Count)
                return WriteWhere(outcome, StagedRecords.IsLive);
            _records.Stage.IndexNumbers();
            return WriteWhere(
                outcome,
                $"{StagedRecords.IsLive} and s.{Stage.Number} between {start + 1} and {start + count}"
            );
        }
    }

    /// <summary>No record names a row whose key a trigger has changed, so <c>sync</c> deletes it although it was just written.</summary>
    private void CheckRowsKept(List<long> refused)
    {
        var query =
            $"select s.{Stage.Number} from {_records.WithRows} where {StagedRecords.IsLive} and {_records.HasNoRow}";
        var lost = Link.Query(query).Select(row => SqlLink.NumberIn(row[0])).Except(refused).ToList();
        if (lost.Count > 0)
            throw Job.Target.Error(
                "TableFailed",
                $"'{Job.Name}' did not keep the key of record {lost.Min()}, as when a trigger changes it, so sync would delete that row. The table stays as it is. Give the keys as the table spells them."
            );
    }

    /// <summary>
    /// Offers the doubtful records until no more are accepted, since one may need another's row, or a value that another
    /// has given up. When the last record of a key stays refused, the one before it gets its turn.
    /// </summary>
    private void WriteWaiting(TableOutcome outcome, List<long> waiting)
    {
        while (waiting.Count > 0)
        {
            _records.Stage.IndexNumbers();
            Dictionary<long, Refusal> refused = [];
            new FaultSearch(Stage.LongestList).Send(
                waiting.Count,
                (start, count) =>
                    WriteWhere(
                        outcome,
                        $"s.{Stage.Number} in ({string.Join(',', waiting.GetRange((int)start, (int)count))})"
                    ),
                (at, error) => refused[waiting[(int)at]] = _records.Explain(error)
            );

            // Backwards next time, which settles a chain of rows that each need the next.
            if (refused.Count < waiting.Count)
            {
                waiting = [.. refused.Keys.Reverse()];
                continue;
            }

            waiting = [];
            foreach (var (number, refusal) in refused)
            {
                var field = refusal.Field ?? _forecast!.Refusals.GetValueOrDefault(number)?.Field;
                outcome.Refusals[number] = refusal with { Field = field };
                if (_records.Earlier.Remove(number, out var earlier))
                    waiting.Add(earlier);
            }
        }
    }

    private Exception? WriteWhere(TableOutcome outcome, string picked)
    {
        long updated = 0;
        long inserted = 0;
        var error = dialect.Attempt(
            () =>
            {
                updated = Job.Target.UpdatesRows && Job.Compared.Length > 0 ? Link.Execute(Update(picked)) : 0;
                inserted = Link.Execute(Insert(picked));
            },
            dialect.IsFaultOfRow
        );
        if (error is not null)
            return error;
        outcome.Updated += updated;
        outcome.Inserted += inserted;
        return null;
    }

    private string Update(string picked) =>
        dialect.Update(
            _records.Table,
            _records.Stage.Name,
            _records.Columns(Job.Compared),
            $"{picked} and {_records.Matches("s")} and {_records.Differ("s", Job.Compared)}"
        );

    private string Insert(string picked)
    {
        var isNew = Job.Target.UpdatesRows ? $" and {_records.HasNoRow}" : "";
        return dialect.Insert(
            _records.Table,
            string.Join(", ", Job.Columns.Select(column => column.Sql)),
            $"select {_records.List("s", Job.AllSlots)} from {_records.WithRows} where {picked}{isNew} order by s.{Stage.Number}"
        );
    }
}
