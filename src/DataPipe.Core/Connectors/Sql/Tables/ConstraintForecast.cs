using System.Data.Common;

namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>
/// Finds by queries the records that the table's constraints will refuse, and sets them aside. A preview reports them.
/// An apply still offers each to the database, which has the last word, but the others then go in one statement.
/// </summary>
internal sealed class ConstraintForecast(TableJob job, StagingDialect dialect, StagedRecords records)
{
    public Dictionary<long, Refusal> Refusals { get; } = [];

    private string StageName => records.Stage.Name;

    /// <summary>The constraints that look at one record alone. Where the last of a key fails one, the record before it counts.</summary>
    public void CheckValues()
    {
        // A trigger may mend a row before it is checked.
        if (job.Layout.HasTriggers)
            return;

        var found = FindBadValues();
        var superseded = records.Earlier.Values.ToHashSet();
        List<long> promoted = [];
        foreach (var last in found.Keys.Where(number => !superseded.Contains(number)))
        {
            var number = last;
            do
            {
                Refusals[number] = found[number];
            } while (records.Earlier.Remove(number, out number) && found.ContainsKey(number));
            if (number > 0)
                promoted.Add(number);
        }

        records.Stage.SetAside(Refusals.Keys);
        records.Stage.SetAside(promoted, aside: false);
    }

    /// <summary>The constraints that depend on which rows this and other tables have.</summary>
    public void CheckAgainstTables()
    {
        if (job.Layout.HasTriggers)
            return;
        if (
            job.Layout.Columns.FirstOrDefault(column =>
                column.RefusesNull && !column.HasDefault && !job.Columns.Contains(column)
            ) is
            { } needed
        )
        {
            var isNew = job.Target.UpdatesRows ? records.HasNoRow : "1 = 1";
            Refuse(
                Live(records.WithRows, isNew),
                new Refusal(null, $"A new row needs the column '{needed.Name}', and the records have no such field.")
            );
        }

        foreach (var key in job.Layout.ForeignKeys)
        {
            if (SlotsOf(key.Columns) is { } slots)
                CheckParents(key, slots);
        }

        foreach (var key in job.Layout.UniqueKeys)
        {
            if (SlotsOf(key.Columns) is { } slots)
                CheckUnique(key, slots);
        }
    }

    private static string Live(string from, string condition) =>
        $"select s.{Stage.Number} from {from} where {StagedRecords.IsLive} and {condition}";

    /// <summary>The records that have a null where none may be, or fail a check, whether or not they are set aside.</summary>
    private Dictionary<long, Refusal> FindBadValues()
    {
        var nulls = job
            .Columns.Where((column, slot) => column.RefusesNull && !job.Key.Contains(slot))
            .Select(column => (Sql: $"{column.Sql} is null", Refusal: job.NullIn(column)));
        var checks = job.Layout.Checks.Select(check =>
            (Sql: $"not ({check.Condition})", Refusal: new Refusal(null, $"The row fails the check '{check.Name}'."))
        );

        // A check on a column that is not written cannot run on the stage.
        var faults = nulls
            .Concat(checks)
            .Where(fault => Find($"select {Stage.Number} from {StageName} where 1 = 0 and {fault.Sql}") is not null)
            .ToList();
        if (faults.Count == 0)
            return [];

        // One scan for all of them.
        var cases = string.Concat(faults.Select((fault, index) => $" when {fault.Sql} then {index}"));
        var any = string.Join(" or ", faults.Select(fault => fault.Sql));
        var rows = Find($"select {Stage.Number}, case{cases} end from {StageName} where {any}") ?? [];
        return rows.ToDictionary(row => SqlLink.NumberIn(row[0]), row => faults[(int)SqlLink.NumberIn(row[1])].Refusal);
    }

    private void CheckParents(ForeignKey key, int[] slots)
    {
        var refers = string.Join(
            " and ",
            slots.Select((slot, part) => $"p.{key.ParentColumns[part]} = s.{job.Columns[slot].Sql}")
        );
        var isOrphan = $"{records.AreFilled("s", slots)} and not exists (select 1 from {key.Parent} p where {refers})";
        if (key.Parent == job.Layout.Sql)
            isOrphan += $" and not exists (select 1 from {StageName} p where {refers})";
        Refuse(
            Live($"{StageName} s", isOrphan),
            About(slots, $"The row refers to one that {key.Parent} does not have.")
        );
    }

    private void CheckUnique(UniqueConstraint key, int[] slots)
    {
        var holdsKey = job.Key.Length > 0 && job.Key.All(slots.Contains);
        if (job.Target.UpdatesRows && job.Match.All(slots.Contains))
            return;

        var refusal = About(slots, $"Another row has the same {string.Join(" and ", key.Columns)}.");
        var holder = $"select 1 from {records.Table} t where {records.AreEqual("t", "s", slots)}";
        var isReplaced = job.Target.Mode == TableMode.Replace;
        if (!isReplaced || job.Scope.Length > 0)
            Refuse(Live($"{StageName} s", $"exists ({holder} and {KeepsItsValue(slots)})"), refusal);
        if (holdsKey)
            return;

        // Of the records that bring the same new value, the first gets it.
        var isNew = job.Target.UpdatesRows ? $"not exists ({holder})" : "1 = 1";
        var rank = $"row_number() over (partition by {records.List("s", slots)} order by s.{Stage.Number})";
        var ranked =
            $"select s.{Stage.Number}, {rank} as place from {StageName} s where {StagedRecords.IsLive} and {records.AreFilled("s", slots)} and {isNew}";
        Refuse($"select {Stage.Number} from ({ranked}) r where place > 1", refusal);
    }

    /// <summary>True for a row <c>t</c> that is not the record's own, and that this output neither removes nor gives another value.</summary>
    private string KeepsItsValue(int[] slots)
    {
        if (!job.Target.UpdatesRows)
            return job.Target.Mode == TableMode.Replace ? IsNot(records.IsInScope) : "1 = 1";
        var changes =
            $"select 1 from {StageName} m where m.{Stage.Aside} = 0 and {records.Matches("m")} and {records.Differ("m", slots)}";
        var stays = $"{IsNot(records.Matches("s"))} and not exists ({changes})";
        return records.Deletes ? $"{stays} and {IsNot(records.IsUnnamed)}" : stays;

        static string IsNot(string condition) => $"({condition}) is not true";
    }

    private Refusal About(int[] slots, string reason) =>
        new(slots is [var only] ? job.FieldOf(job.Columns[only]) : null, reason);

    /// <summary>Null if one of the columns is not written.</summary>
    private int[]? SlotsOf(IReadOnlyList<string> columns)
    {
        var names = job.Columns.Select(column => column.Name).ToList();
        int[] slots = [.. columns.Select(column => names.IndexOf(column))];
        return slots.Contains(-1) ? null : slots;
    }

    private void Refuse(string query, Refusal refusal)
    {
        var numbers = (Find(query) ?? []).ConvertAll(row => SqlLink.NumberIn(row[0]));
        numbers.ForEach(number => Refusals[number] = refusal);
        records.Stage.SetAside(numbers);
    }

    /// <summary>Null if the query cannot run, as when the login may not read a table. Nothing is foreseen then.</summary>
    private List<Value[]>? Find(string query)
    {
        List<Value[]>? rows = null;
        dialect.Attempt(() => rows = [.. dialect.Link.Query(query)], error => error is DbException);
        return rows;
    }
}
