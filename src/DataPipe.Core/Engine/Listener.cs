using System.Collections;
using System.Collections.Specialized;
using System.Diagnostics;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Hosting;
using DataPipe.Core.Objects.Types;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine;

/// <summary>Raises a run's events to the user's scripts. A run with no listener has none of this, and pays nothing for it.</summary>
internal sealed class Listener(IReadOnlyDictionary<PipelineEventName, IScript> handlers, RunContext run)
{
    private readonly string[] _steps = [.. run.Plan.Steps.Select(step => step.Name)];

    public void Raise(PipelineEventName name, RecordState? record, Action<PipelineEvent>? fill = null) =>
        Send(name, null, record, fill);

    /// <summary>True if the listener skipped, forced, vetoed or ignored.</summary>
    public bool Overrules(PipelineEventName name, Step step, RecordState? record, Action<PipelineEvent>? fill = null) =>
        Send(name, step, record, fill)?.Overruled == true;

    public bool Vetoes(Step step, RecordState record, string field, Value before, Value after) =>
        Overrules(PipelineEventName.BeforeChange, step, record, change =>
            (change.Field, change.OldValue, change.Value) = (field, run.Host.ToObject(before), run.Host.ToObject(after))
        );

    /// <summary>Tells of a step that ran. True if its errors are to be ignored.</summary>
    public bool Finished(Step step, RecordState record, IReadOnlyList<RecordError>? errors, long started)
    {
        var duration = Stopwatch.GetElapsedTime(started);
        void Fill(PipelineEvent outcome) =>
            (outcome.Duration, outcome.Errors, outcome.Success) = (duration, errors, errors is null);
        var ignored = Overrules(
            errors is null ? PipelineEventName.StepSucceeded : PipelineEventName.StepFailed,
            step,
            record,
            Fill
        );
        Send(PipelineEventName.AfterStep, step, record, Fill);
        return ignored;
    }

    /// <summary>Tells of a record that has come to its end, and applies what the listener makes of its changes.</summary>
    public void Commit(RecordState record)
    {
        if (record.Status == RecordStatus.Written)
        {
            if (
                Send(PipelineEventName.BeforeCommit, null, record, commit =>
                    commit.Changes = ToDictionary(ChangesOf(record))
                ) is
                { } commit
            )
                Apply(commit.Changes, record);
            Raise(PipelineEventName.AfterCommit, record, done => done.Changes = ToDictionary(ChangesOf(record)));
        }

        Raise(PipelineEventName.AfterRecord, record, end =>
            (end.Status, end.Errors) = (record.Status, record.Errors.ToArray())
        );
    }

    private static List<KeyValuePair<string, Value>> ChangesOf(RecordState record)
    {
        var input = record.Input.ToValue().AsMap;
        return [.. record.Current.ToValue().AsMap.Where(entry => input[entry.Key] != entry.Value)];
    }

    private static void Overwrite(RecordState record, FieldPath field, Value value)
    {
        record.Trace?.Contested(
            field.Name,
            [new Offer("listener", record.Source, record.Line, value.Detach(), Claim.OfInput(null))],
            Winner.Incoming,
            "set before the commit",
            "replaced by a listener",
            standsFirmer: false
        );
        record.Fields.Write(field, value, Claim.OfInput(null));
    }

    private IDictionary ToDictionary(List<KeyValuePair<string, Value>> changes)
    {
        var dictionary = CollectionModel.NewUntyped(
            typeof(OrderedDictionary),
            changes.ConvertAll(change => change.Key)
        );
        foreach (var (field, value) in changes)
            dictionary[field] = run.Host.ToObject(value);
        return dictionary;
    }

    private void Apply(IDictionary? edited, RecordState record)
    {
        var wanted = edited is null ? ValueMap.Empty : run.Host.ToValue(edited).AsMap;
        foreach (var (field, _) in ChangesOf(record).Where(change => !wanted.TryFind(change.Key, out _)))
            Overwrite(record, new FieldPath(field), new FieldPath(field).Get(record.Input));

        // Compared as the listener saw it, so that a value which it left alone keeps its exact form.
        foreach (
            var (field, value) in wanted.Where(entry =>
                run.Host.ToValue(run.Host.ToObject(new FieldPath(entry.Key).Get(record.Current))) != entry.Value
            )
        )
            Overwrite(record, new FieldPath(field), value);
    }

    private PipelineEvent? Send(PipelineEventName name, Step? step, RecordState? record, Action<PipelineEvent>? fill)
    {
        if (!handlers.TryGetValue(name, out var handler))
            return null;
        var position = step is null ? -2 : Array.IndexOf(_steps, step.Name);
        var moment = new PipelineEvent(name)
        {
            Steps = _steps.AsReadOnly(),
            MaxCallCost = run.Plan.MaxCallCost,
            Step = step?.Name,
            PreviousStep = _steps.ElementAtOrDefault(position - 1),
            NextStep = _steps.ElementAtOrDefault(position + 1),
            Cost = step?.Cost,
            Line = record?.Line,
            Record = record is null
                ? null
                : run.Host.ToObject(record.Input.IsRecord ? record.Current.ToValue() : record.Input.ToValue()),
        };
        fill?.Invoke(moment);
        try
        {
            handler.Invoke(moment, [], moment);
            return moment;
        }
        catch (ScriptException error)
        {
            var reason = record is null ? error.Reason : run.MaskFor(record).Text(error.Reason);
            throw new RunFailure("ListenerFailed", $"The -OnEvent script failed in {moment}. {reason}", record);
        }
    }
}
