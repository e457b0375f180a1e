using System.Runtime.InteropServices;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine;

/// <summary>
/// The stages that batches pass in one go, from a source to a barrier or to the end. A batch takes one step at a time for
/// all its records, so that calls overlap and code stays hot.
/// </summary>
internal sealed class Route
{
    private readonly RunContext _run;
    private readonly Rationing _rationing;
    private readonly Stage[] _stages;
    private readonly Turnstile?[] _turnstiles;
    private readonly bool _startsRecords;
    private readonly bool _sharesBudget;

    /// <param name="startsRecords">True when the records come from an input, and a listener is to hear of them.</param>
    public Route(RunContext run, StageSet stages, IEnumerable<Segment> segments, bool startsRecords)
    {
        _run = run;
        _rationing = stages.Rationing;
        _stages = [.. segments.SelectMany(segment => segment.Steps).Select(step => stages[step])];
        _turnstiles = Array.ConvertAll(_stages, stage => stage.Action is { NeedsOrder: true } ? new Turnstile() : null);
        _startsRecords = startsRecords;
        _sharesBudget = _stages.Count(stage => stage.Step.Cost > 0) > 1;
    }

    /// <summary>Fields that records get, as nulls, where they enter the pipeline's own steps.</summary>
    public DeclaredFields? Shared { get; init; }

    /// <summary>What records must pass where they enter the pipeline's own steps, and how many stages come before that.</summary>
    public (InputScreen Screen, int Position)? Entry { get; init; }

    /// <summary>
    /// The batch after the last stage. Where a step makes more records than a batch should hold, it comes in several parts,
    /// each of which is valid until the next is taken.
    /// </summary>
    public IEnumerable<RecordBatch> Run(RecordBatch batch) => RunFrom(0, batch);

    private IEnumerable<RecordBatch> RunFrom(int start, RecordBatch batch)
    {
        var expanding = Array.FindIndex(_stages, start, stage => stage.Action is Expander);
        RunStages(start, expanding < 0 ? _stages.Length : expanding + 1, batch);
        if (expanding < 0)
        {
            yield return batch;
            yield break;
        }

        foreach (var made in ((Expander)_stages[expanding].Action!).Expand(batch))
        {
            foreach (var part in RunFrom(expanding + 1, made))
                yield return part;
        }
    }

    [MethodImpl(Hot.Path)]
    private void RunStages(int start, int end, RecordBatch batch)
    {
        var listener = start == 0 && _startsRecords ? _run.Listener : null;
        var records = batch.Records;
        do
        {
            var window = _sharesBudget ? records[..Math.Min(records.Length, _rationing.RecordsAtOnce())] : records;
            records = records[window.Length..];
            batch.Alive.Clear();
            foreach (var record in window)
            {
                if (record.Status == RecordStatus.Written)
                    batch.Alive.Add(record);
                listener?.Raise(PipelineEventName.BeforeRecord, record);
            }

            for (var index = start; index < end; index++)
            {
                _run.Environment.Cancellation.ThrowIfCancellationRequested();
                if (Shared is not null && _stages[index].Step == _run.Plan.Chain.Steps.ElementAtOrDefault(0))
                    Shared.Apply(CollectionsMarshal.AsSpan(batch.Alive));
                if (Entry?.Position == index)
                    Entry.Value.Screen.Apply(batch);
                _stages[index].Run(batch, _turnstiles[index]);
            }

            // With no step after the entry, it comes last; after an expanding step, that is in the next call.
            if (
                Entry?.Position == _stages.Length
                && end == _stages.Length
                && (start == end || _stages[^1].Action is not Expander)
            )
                Entry.Value.Screen.Apply(batch);
        } while (!records.IsEmpty);

        CheckRejects(start, end, batch);
    }

    // The checks right after a clean or validate also look at what that step rejected.
    private void CheckRejects(int start, int end, RecordBatch batch)
    {
        for (var index = start; index < end; index++)
        {
            for (
                var next = index + 1;
                next < end && _stages[index].Step.TreatsFieldsApart && _stages[next].OnlyChecks;
                next++
            )
                _stages[next].CheckRejects(_stages[index].Step, batch);
        }
    }
}
