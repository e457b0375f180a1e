using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Steps.Unique;

/// <summary>Applies one <see cref="SurvivorRule"/> to one group of duplicates after another. Belongs to one batch.</summary>
internal abstract class Survivor(SurvivorRule rule, Step step, RunContext run)
{
    // Every record of the group, kept only where it is explained.
    private readonly List<Candidate> _explained = [];
    private int _count;

    protected SurvivorRule Rule => rule;

    protected Step Step => step;

    protected RunContext Run => run;

    protected Target[] Targets { get; } = [.. rule.Fields.Select(run.Fields.TargetOf)];

    public static Survivor For(SurvivorRule rule, Step step, RunContext run) =>
        rule.Kind is SurvivorKind.Sum or SurvivorKind.List
            ? new CombinedValue(rule, step, run)
            : new ChosenValue(rule, step, run);

    /// <summary>Starts a group. Nothing may have been merged into its first record yet.</summary>
    public void Begin(RecordState first)
    {
        _explained.Clear();
        _count = 0;
        Reset();
        Add(first);
    }

    public void Add(RecordState record)
    {
        var candidate = new Candidate(record, Targets, _count++);
        if (record.Trace is { } trace)
        {
            candidate.Place = RecordPlace.Of(record);
            candidate.Offers = [.. Targets.SelectMany((target, index) => OffersOf(candidate, index, record, trace))];
            _explained.Add(candidate);
        }

        Take(candidate, record);
    }

    /// <summary>Writes the result into the group's first record.</summary>
    public void End(RecordState first)
    {
        var isWritten = Finish(first);
        foreach (var candidate in _explained)
        {
            var (won, reason) = isWritten
                ? Explain(candidate)
                : (candidate.Order == 0, "the first record's value was left as it is");
            foreach (var offer in candidate.Offers.Where(offer => offer.Won))
            {
                offer.Won = won;
                offer.Reason = $"from {candidate.Place}; {reason}";
            }

            if (candidate.Order > 0)
                first.Trace?.Adopt(candidate.Offers);
        }
    }

    /// <summary>Deals with a record that has no duplicate.</summary>
    public virtual void EndAlone(RecordState record) { }

    protected abstract void Reset();

    protected abstract void Take(Candidate candidate, RecordState record);

    /// <summary>False if the record was left as it is.</summary>
    protected abstract bool Finish(RecordState first);

    protected abstract (bool Won, string Reason) Explain(Candidate candidate);

    /// <summary>Sets the rule's fields, all or none. False if a listener vetoes one.</summary>
    protected bool Write(RecordState record, Value[] values, Claim[] claims)
    {
        for (var index = 0; run.Listener is { } listener && index < Targets.Length; index++)
        {
            var before = Targets[index].Path.Get(record.Current);
            if (
                before != values[index]
                && listener.Vetoes(step, record, Targets[index].Path.Name, before, values[index])
            )
                return false;
        }

        for (var index = 0; index < Targets.Length; index++)
        {
            var path = Targets[index].Path;
            if (!values[index].IsBlank || path.TryGet(record.Current, out _))
                Write(record, path, values[index], claims[index]);
        }

        return true;
    }

    private void Write(RecordState record, FieldPath path, in Value value, in Claim claim)
    {
        try
        {
            record.Fields.Write(path, value, claim);
        }
        catch (DataPipeException error)
        {
            // The duplicates are merged by now, so no single record could be rejected for it.
            throw new RunFailure(
                "StepFailed",
                $"Step '{step.Name}' cannot set '{path.Name}'. {run.MaskFor(record).Text(error.Reason)}",
                record
            );
        }
    }

    // The first record's own offers, or copies of a duplicate's. A field inside a map has none of its own yet.
    private IEnumerable<Offer> OffersOf(Candidate candidate, int index, RecordState record, RecordTrace trace)
    {
        var name = Targets[index].NameIn(record.Current);
        var value = candidate.Values[index];
        var claim = candidate.Claims[index];
        var offers = trace.Offers.Where(offer => FieldNames.Within(offer.Field, name)).ToList();
        if (offers.Count == 0 && !value.IsBlank)
        {
            offers.Add(
                new Offer(run.SourceName(claim.Source), record.Source, record.Line, value, claim) { Field = name }
            );
            trace.Adopt(candidate.Order == 0 ? offers : []);
        }

        return candidate.Order == 0 ? offers : offers.Select(offer => offer.Copy());
    }
}
