using System.Diagnostics;
using System.Runtime.InteropServices;
using DataPipe.Core.Engine.Counts;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine;

/// <summary>One step in one run: runs it on the records that its gate admits, and applies <c>onError</c> to what came of it.</summary>
/// <param name="action">Null for a step that a listener has taken out.</param>
/// <param name="declared">The fields to add before it runs, so that new fields stand in the order in which they are written.</param>
internal sealed class Stage(Step step, StepAction? action, IReadOnlyList<string> declared, RunContext run) : IDisposable
{
    private readonly DeclaredFields? _declared = declared.Count == 0 ? null : new(declared);
    private readonly StepGate _gate = run.Mode.GateFor(step, action, run);
    private readonly LaterItems _laterItems = new(step, run.Plan);

    public Step Step => step;

    public StepAction? Action => action;

    /// <summary>True for a step that only checks fields, for every record and with no code of the user's.</summary>
    public bool OnlyChecks =>
        step is { TreatsFieldsApart: true, Writes.Count: 0, HasUserRules: false, OnError: OnError.Reject }
        && _gate.AdmitsAll;

    /// <summary>Takes the batch's live records through the step, and leaves in that list those that go on.</summary>
    /// <param name="turnstile">Orders the batches for an <see cref="OrderedAction"/>.</param>
    [MethodImpl(Hot.Path)]
    public void Run(RecordBatch batch, Turnstile? turnstile)
    {
        var started = Stopwatch.GetTimestamp();
        var alive = CollectionsMarshal.AsSpan(batch.Alive);
        var counts = batch.Counts.Of(step);
        _declared?.Apply(alive);
        var admitted = _gate.AdmitsAll && !run.ReadsRejects ? alive : Admit(alive, batch);
        action?.Run(admitted, batch);
        if (turnstile is not null)
            RunInOrder(admitted, batch, turnstile);

        counts.Reached += alive.Length;
        var kept = 0;
        var isWatched = run.IsWatched;
        for (var index = 0; index < alive.Length; index++)
        {
            var record = alive[index];
            if (record.Outcome.IsNotable || isWatched)
                Conclude(record, counts, started);
            if (record.Status == RecordStatus.Written && kept++ != index)
                alive[kept - 1] = record;
        }

        CollectionsMarshal.SetCount(batch.Alive, kept);
        counts.Ticks += Stopwatch.GetTimestamp() - started;
    }

    /// <summary>Runs the step to its end for records that a barrier deferred, as they leave it.</summary>
    public void RunDeferred(ReadOnlySpan<RecordState> records, RecordBatch batch)
    {
        var started = Stopwatch.GetTimestamp();
        var counts = batch.Counts.Of(step);
        action?.Run(records, batch);
        foreach (var record in records)
        {
            if (record.Outcome.IsNotable || run.IsWatched)
                Conclude(record, counts, started);
        }

        counts.Ticks += Stopwatch.GetTimestamp() - started;
    }

    /// <summary>
    /// Adds what this step finds wrong in other fields to the records that the step just before rejected, so that one round of
    /// mending is enough. It counts nothing.
    /// </summary>
    public void CheckRejects(Step rejecting, RecordBatch batch)
    {
        foreach (var record in batch.Records)
        {
            if (record.EndedAt != rejecting || record.Status != RecordStatus.Rejected)
                continue;

            action!.Run([record], batch);
            if (record.Outcome.Status == StepStatus.Failed)
                AddLaterErrors(record);
            record.Outcome.Clear();
        }
    }

    public void Dispose() => action?.Dispose();

    private void AddLaterErrors(RecordState record)
    {
        var failed = record.Errors.Select(error => error.Field).OfType<string>().ToList();
        foreach (
            var error in MaskedErrors(record)
                .Where(error => error.Field is { } field && !failed.Exists(other => FieldNames.Overlap(other, field)))
        )
            (record.LaterErrors ??= []).Add(error);
    }

    private void RunInOrder(Span<RecordState> admitted, RecordBatch batch, Turnstile turnstile)
    {
        turnstile.Enter(batch.Turn, run.Environment.Cancellation);
        try
        {
            action!.RunInOrder(admitted);
        }
        catch (DataPipeException error) when (error is not RunFailure)
        {
            throw new RunFailure(error.ErrorId, $"Step '{step.Name}' failed. {error.Reason}", admitted[^1]);
        }

        if (batch.EndsTurn)
            turnstile.Leave(batch.Turn);
    }

    [MethodImpl(Hot.Path)]
    private Span<RecordState> Admit(Span<RecordState> records, RecordBatch batch)
    {
        batch.Admitted.Clear();
        foreach (var record in records)
        {
            if (record.Items is not null && run.ReadsRejects && _laterItems.ReasonToSkip(record) is { } reason)
                record.Outcome.Skip(reason);
            else if (_gate.Admits(record, batch))
                batch.Admitted.Add(record);
        }

        return CollectionsMarshal.AsSpan(batch.Admitted);
    }

    [MethodImpl(Hot.Path)]
    private void Conclude(RecordState record, StepCounts counts, long started)
    {
        if (record.Outcome.IsDeferred)
        {
            record.Outcome.Clear();
            return;
        }

        var status = record.Outcome.ForcedStatus;
        var reason = record.Outcome.Reason;
        switch (record.Outcome.Status)
        {
            case StepStatus.Skipped:
                counts.Skipped++;
                break;
            case StepStatus.Ran:
                run.Listener?.Finished(step, record, null, started);
                break;
            default:
                counts.Failed++;
                (status, reason) = HandleFaults(record, started);
                break;
        }

        if (status != RecordStatus.Written)
        {
            record.End(status, step);
            counts.Rejected += status == RecordStatus.Rejected ? 1 : 0;
            counts.Filtered += status == RecordStatus.Filtered ? 1 : 0;
        }

        record.Trace?.StepEnded(step, record.Outcome.Status, reason, record.Cost);
        record.Outcome.Clear();
    }

    [MethodImpl(Hot.Path)]
    private (RecordStatus Status, string Reason) HandleFaults(RecordState record, long started)
    {
        var errors = MaskedErrors(record);
        var isTold = record.Trace is not null || step.OnError == OnError.Stop;
        var reason = isTold ? string.Join(' ', errors.Select(error => error.Message)) : errors[0].Message;

        // Lack of money is no fault of the step's: whenSpent decides, whatever onError says.
        var isBudget = errors[0].Rule == RunCalls.BudgetRule;
        if (run.Listener?.Finished(step, record, errors, started) == true && !isBudget)
            return (RecordStatus.Written, reason);
        if (step.OnError == OnError.Stop && !isBudget)
            throw Stop(record, errors[0].Field, reason);

        record.ToleratedErrors = record.Errors.Count;
        foreach (var error in errors)
            record.Errors.Add(error);
        return (
            step.OnError == OnError.Reject && !isBudget ? RecordStatus.Rejected : record.Outcome.ForcedStatus,
            reason
        );
    }

    [MethodImpl(Hot.Inline)]
    private RecordError[] MaskedErrors(RecordState record)
    {
        var mask = run.MaskFor(record);
        var errors = new RecordError[record.Outcome.Faults.Count];
        for (var index = 0; index < errors.Length; index++)
        {
            var fault = record.Outcome.Faults[index];
            errors[index] = new RecordError
            {
                Step = step.Name,
                Field = fault.Field,
                Rule = fault.Rule,
                Message = mask.Text(fault.Message),
                Trace = fault.Trace is null ? null : mask.Text(fault.Trace),
            };
        }

        return errors;
    }

    private RunFailure Stop(RecordState record, string? field, string reason) =>
        new("StepFailed", $"Step '{step.Name}' failed, and its onError is stop. {reason}", record, field);
}
