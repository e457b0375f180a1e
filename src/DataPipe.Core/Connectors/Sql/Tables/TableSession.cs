using DataPipe.Core.Calls;
using DataPipe.Core.Secrets;

namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>One run's work on a table: it connects, has a <see cref="TableWriter"/> do the work, and commits it once.</summary>
internal sealed class TableSession : ChangeSession
{
    private const string RefusedRule = "database";

    private readonly TableTarget _target;
    private readonly SourceContext _context;
    private readonly SqlDriver _driver;
    private readonly string[] _name;
    private readonly (string Column, Value Value)[] _scope;
    private readonly CancellationTokenSource _stop;
    private readonly HashSet<string> _warnings = [];
    private TableDialect? _dialect;
    private StagedWriter? _previewed;

    public TableSession(TableTarget target, SourceContext context)
    {
        _target = target;
        _context = context;
        _name = [.. target.Name.Select(part => part.Expand(context.Environment))];
        if (!target.NameIsList && _name[0].Split('.') is { Length: <= 3 } parts && !parts.Contains(""))
            _name = parts;
        _scope = [.. target.Scope.Select(entry => (entry.Column, Value.Text(entry.Value.Expand(context.Environment))))];
        _driver = target.Database.OpenDriver(context, target.Create ? SqlAccess.Create : SqlAccess.Write);
        _stop = CancellationTokenSource.CreateLinkedTokenSource(context.Environment.Cancellation);
        Description = Secrets.Redact(string.Join('.', _name));
        try
        {
            // A mistake shows now, before anything is read. The plan may take hours, so the connection is not kept.
            Explained(FindTable);
            Disconnect();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public override string Description { get; }

    private Redactor Secrets => _context.Environment.Secrets;

    public override ChangeCounts Preview(PlannedChanges changes, ChangeObserver observer) =>
        ObserverRelay.Run(observer, _stop, relay => Explained(() => Preview(changes, relay)));

    public override ChangeCounts Apply(PlannedChanges changes, IChangeLog log, ChangeObserver observer)
    {
        try
        {
            return ObserverRelay.Run(observer, _stop, relay => Explained(() => Apply(changes, log, relay)));
        }
        finally
        {
            Disconnect();
        }
    }

    public override void Dispose()
    {
        Disconnect();
        _stop.Dispose();
        base.Dispose();
    }

    private ChangeCounts Preview(PlannedChanges changes, ObserverRelay relay)
    {
        var layout = FindTable();
        var job = NewJob(layout ?? NewTable.Infer(changes, _scope).Imagine(), changes);
        job.Guard.CheckRecords();
        var writer = layout is null ? new RowWriter(job, link: null) : _dialect!.WriterFor(job);
        var outcome = writer.Preview(relay);
        _previewed = writer as StagedWriter;
        Report(outcome, job.Guard, relay);
        job.Guard.CheckRefusals(outcome.Refusals);
        return outcome.ToCounts(changes.Count);
    }

    private ChangeCounts Apply(PlannedChanges changes, IChangeLog log, ObserverRelay relay)
    {
        var note = CommitNote.Read(log);
        var committed = note is null ? false : HasCommitted(note, changes);
        if (committed is null && _target.Mode == TableMode.Insert)
            return ReportUnknown(note!.Outcome, changes.Count, relay);

        // Noted now, since the witness may no longer tell once later outputs have changed the table.
        if (committed == true && !note!.IsDone)
            CommitNote.WriteDone(log);
        var outcome = committed == true ? note!.Outcome : Write(changes, log, relay);

        // The other modes can be repeated. If that found nothing to do, the first attempt had done it.
        if (committed is null && outcome.ChangedNothing)
            outcome = note!.Outcome;
        Report(outcome, guard: null, relay);
        relay.Progress(changes.Count);
        return outcome.ToCounts(changes.Count);
    }

    private TableOutcome Write(PlannedChanges changes, IChangeLog log, ObserverRelay relay)
    {
        var writer = _previewed is { IsStillStaged: true } ? _previewed : StartWriter(changes);
        if (writer is null)
            return new TableOutcome();

        var guard = writer.Job.Guard;
        var outcome = writer.Write(relay);
        if (guard.Forbids(outcome.Refusals))
            Report(outcome, guard, relay);
        guard.CheckRefusals(outcome.Refusals);
        Warn(guard, relay);

        CommitNote.WriteIntent(log, outcome, _dialect!.Witness(writer.Job, outcome), Secrets);
        _dialect.Link.Commit();
        CommitNote.WriteDone(log);
        return outcome;
    }

    /// <summary>Makes the table if it is missing. Null if there is not even a column to make it from.</summary>
    private TableWriter? StartWriter(PlannedChanges changes)
    {
        var layout = FindTable();
        if (layout is null)
        {
            var table = NewTable.Infer(changes, _scope);
            if (table.Columns.Count == 0)
                return null;
            _dialect ??= Connect();
            layout = _dialect.Create(_name, table, table.PrimaryKey(_target.KeyFields));
        }

        var job = NewJob(layout, changes);
        job.Guard.CheckRecords();
        return _dialect!.WriterFor(job);
    }

    /// <summary>Whether the attempt that left the note committed; null if that cannot be told.</summary>
    private bool? HasCommitted(CommitNote note, PlannedChanges changes)
    {
        if (note.IsDone)
            return true;
        if (note.Outcome.ChangedNothing)
            return false;
        return FindTable() is { } layout ? _dialect!.HasCommitted(NewJob(layout, changes), note.Witness) : false;
    }

    private TableJob NewJob(TableLayout layout, PlannedChanges changes) =>
        new(_target, Description, layout, changes, _scope, layout.Exists ? _dialect!.Fit : ValueFit.ToKind);

    /// <summary>Connects anew and describes the table. Null if it is missing and may be made.</summary>
    private TableLayout? FindTable()
    {
        Disconnect();
        if (!_driver.Exists)
            return null;
        _dialect = Connect();
        var layout = _dialect.Describe(_name);
        return layout is not null || _target.Create
            ? layout
            : throw _target.Error(
                "TableNotFound",
                $"The table '{Description}' is not there, or this login may not see it. To make it, write create: true."
            );
    }

    private TableDialect Connect()
    {
        var link = _target.Database.Connect(_driver, _target.Timeout, _context, _stop.Token);
        try
        {
            return _driver.DialectOf(link);
        }
        catch
        {
            link.Dispose();
            throw;
        }
    }

    private void Disconnect()
    {
        _dialect?.Link.Dispose();
        _dialect = null;
        _previewed = null;
    }

    private void Report(TableOutcome outcome, RemovalGuard? guard, ObserverRelay relay)
    {
        foreach (var (number, refusal) in outcome.Refusals.OrderBy(entry => entry.Key))
            relay.Refused(number, refusal.Field, RefusedRule, Secrets.Redact(refusal.Reason));
        if (guard is not null)
            Warn(guard, relay);
    }

    private void Warn(RemovalGuard guard, ObserverRelay relay)
    {
        if (guard.Warning is { } warning && _warnings.Add(warning))
            relay.Post(() => _context.Warn?.Invoke(warning));
    }

    private ChangeCounts ReportUnknown(TableOutcome outcome, long records, ObserverRelay relay)
    {
        Report(outcome, guard: null, relay);
        var message =
            $"The run was cut off while it committed, and '{Description}' does not show whether the rows arrived. Either all did or none.";
        for (long number = 1; number <= records; number++)
        {
            if (!outcome.Refusals.ContainsKey(number))
                relay.Refused(number, null, ChangeObserver.UnknownRule, message);
        }

        return new TableOutcome().ToCounts(0) with
        {
            Failed = outcome.Refusals.Count,
            Unknown = records - outcome.Refusals.Count,
        };
    }

    private T Explained<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is not (DataPipeException or OutOfMemoryException))
        {
            // Any exception: providers share no base class for theirs.
            _stop.Token.ThrowIfCancellationRequested();
            var cause =
                _dialect?.Link.Stopped.IsCancellationRequested == true
                    ? SqlErrors.NoAnswer(_target.Timeout)
                    : Secrets.Redact(SqlErrors.CauseOf(error));
            throw _target.Error("TableFailed", $"The table '{Description}' cannot be written. {cause}");
        }
    }
}
