using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Scripts;
using DataPipe.Core.Hosting;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine.Decisions;

/// <summary>Settles one step's proposals at once, so that later steps read the winner.</summary>
/// <param name="leftOut">The fields that <see cref="Absorb"/> leaves to the caller.</param>
internal sealed class Arbiter(Step step, RunContext run, string[]? leftOut = null)
{
    private const int MaxMergedFields = 4096;

    private readonly Claim _claim = Claim.Of(step);
    private readonly IScript? _resolver = step.Resolver?.Load(run);
    private readonly ShapeMap<(Target Target, bool IsLeftOut)[]> _targets = new(shape =>
        [
            .. shape.Names.Select(name =>
                (run.Fields.TargetOf(name), leftOut?.Any(other => FieldNames.Same(other, name)) == true)
            ),
        ]
    );

    // What an input's own steps make is screened when they are done. Only a collector must know at once whether to ask the next.
    private readonly bool _screens = step.IsCollector || run.Plan.InputOf(step) is null;
    private readonly bool _watched = run.IsWatched;

    /// <summary>The claim behind the step's proposals for the record in scope.</summary>
    [MethodImpl(Hot.Inline)]
    public Claim ClaimFor(Scope scope) =>
        step.ConfidenceOf is null ? _claim : _claim with { Confidence = ConfidenceIn(scope) };

    /// <returns>True if the value is usable, whether or not it wins: it is not blank, and passes the field's rules.</returns>
    [MethodImpl(Hot.Path)]
    public bool Offer(
        RecordState record,
        Target target,
        in Value value,
        in Claim claim,
        RecordBatch batch,
        Policy? policy = null
    )
    {
        var isFilled = !value.IsBlank;
        if (target.IsScreened && isFilled && _screens)
            return OfferScreened(record, target, new Bid(value, claim), batch, policy ?? step.Policy);

        OfferUnscreened(record, target, value, claim, policy);
        return isFilled;
    }

    /// <summary>Offers what the step itself found out, such as a cluster's name, which no rule under <c>fields:</c> may change.</summary>
    [MethodImpl(Hot.Inline)]
    public void OfferUnscreened(
        RecordState record,
        Target target,
        in Value value,
        in Claim claim,
        Policy? policy = null
    )
    {
        if (
            !_watched
            && (
                (policy ?? step.Policy) == Policy.Overwrite
                || (target.Path.Get(record.Current).IsNull && !value.IsBlank)
            )
        )
            record.Fields.Write(target.Path, value, claim);
        else
            Challenge(record, target, value, claim, policy ?? step.Policy);
    }

    /// <summary>Offers every value of a duplicate, each with the claim that it had there.</summary>
    [MethodImpl(Hot.Path)]
    public void Absorb(RecordState record, RecordState duplicate)
    {
        var row = duplicate.Current;
        var from = new Duplicate(duplicate, duplicate.Trace?.OffersByField());
        var targets = _targets[row.Shape];
        var areAlike = AreAlike(record, duplicate);
        for (var slot = 0; slot < row.Shape.Count; slot++)
        {
            var (target, isLeftOut) = targets[slot];
            if (areAlike && IsPlainTie(record, duplicate, slot) && !target.CountsAgreement)
                continue;
            if (target.Path.SlotIn(record.Current.Shape) < 0)
                Widen(record, row.Shape[slot], duplicate);
            if (isLeftOut || (row[slot].IsBlank && step.Policy != Policy.Overwrite))
                continue;

            var existing = new Bid(target.Path.Get(record.Current), record.ClaimOn(target));
            Settle(record, target, existing, new Bid(row[slot], duplicate.ClaimOn(target)), step.Policy, from);
        }

        if (duplicate.HasErrors)
        {
            record.Errors.AddRange(duplicate.Errors);
            duplicate.Errors.Clear();
        }

        if (duplicate.UnknownFields is { } unknown)
            record.MarkUnknown(unknown);
    }

    // With the same fields from the same input, values that no step has claimed are equally firm.
    [MethodImpl(Hot.Inline)]
    private bool AreAlike(RecordState record, RecordState duplicate) =>
        !_watched
        && step.Policy == Policy.Best
        && ReferenceEquals(record.Current.Shape, duplicate.Current.Shape)
        && record.Origin.Input == duplicate.Origin.Input;

    // A tie goes to the value that is there. Unless that is explained or counted, there is nothing to do.
    [MethodImpl(Hot.Inline)]
    private static bool IsPlainTie(RecordState record, RecordState duplicate, int slot) =>
        !record.Current[slot].IsBlank && record.Fields.ClaimAt(slot) == duplicate.Fields.ClaimAt(slot);

    private void Widen(RecordState record, string field, RecordState duplicate) =>
        record.Current.Extend(
            record.Current.Shape.Count < MaxMergedFields ? record.Current.Shape.With(field) : throw TooWide(duplicate)
        );

    private RunFailure TooWide(RecordState duplicate) =>
        new(
            "LimitExceeded",
            $"The duplicates that step '{step.Name}' merges bring more than {MaxMergedFields} different fields, which is the limit.",
            duplicate
        );

    // A source that leaves its score out has not said that it is sure.
    private double ConfidenceIn(Scope scope)
    {
        var value = step.ConfidenceOf!.Evaluate(scope);
        var confidence =
            value.IsBlank ? 0
            : Numbers.TryRead(value, out var number) ? number.ToDouble()
            : -1;
        return confidence is >= 0 and <= 1
            ? confidence
            : throw new DataPipeException(
                "ExpressionFailed",
                $"A confidence is a number from 0 to 1, and {step.ConfidenceOf} gave {value.Describe()}."
            );
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private bool OfferScreened(RecordState record, Target target, in Bid bid, RecordBatch batch, Policy policy)
    {
        var value = bid.Value;
        var offer = record.Trace is null ? null : OfferOf(record, bid);
        if (FieldScreen.Apply(target, ref value, batch, offer?.Changes) is { } fault)
        {
            batch.Counts.Of(step).Refused++;
            record.Trace?.Refused(target.NameIn(record.Current), offer!, FieldScreen.Reason(fault, record, run));
            return false;
        }

        var existing = new Bid(target.Path.Get(record.Current), record.ClaimOn(target));
        Settle(record, target, existing, bid with { Value = value }, policy, from: null, offer);
        return !value.IsBlank;
    }

    private Offer OfferOf(RecordState record, in Bid bid) =>
        new(run.SourceName(bid.Claim.Source), record.Source, record.Line, bid.Value.Detach(), bid.Claim);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void Challenge(RecordState record, Target target, in Value value, in Claim claim, Policy policy) =>
        Settle(
            record,
            target,
            new Bid(target.Path.Get(record.Current), record.ClaimOn(target)),
            new Bid(value, claim),
            policy,
            from: null
        );

    /// <param name="offer">The incoming value as it was before the field's rules, where the record is explained.</param>
    private void Settle(
        RecordState record,
        Target target,
        in Bid existing,
        in Bid incoming,
        Policy policy,
        Duplicate? from,
        Offer? offer = null
    )
    {
        var agrees = target.CountsAgreement && policy == Policy.Best && !incoming.Value.IsBlank;
        var (holder, challenger) = agrees
            ? (record.Votes ??= new()).Cast(target.Path.Name, existing, incoming, from?.Record.Votes)
            : (existing, incoming);
        var verdict =
            policy == Policy.Custom && !existing.Value.IsBlank ? Resolve(record, target, existing, incoming)
            : agrees && Votes.AreEqual(existing.Value, incoming.Value)
                ? Contest.Agree(existing, incoming, challenger.Claim.Confidence)
            : Contest.Decide(policy, holder, challenger);
        var vetoed =
            verdict.Winner != Winner.Existing
            && run.Listener?.Vetoes(step, record, target.Path.Name, existing.Value, verdict.Result.Value) == true;
        if (record.Trace is { } trace)
        {
            (string, Claim) old = (run.SourceName(existing.Claim.Source), holder.Claim),
                @new = (Label(incoming.Claim, record, from?.Record), challenger.Claim);
            var (won, lost) =
                vetoed ? ("", "vetoed by a listener")
                : verdict.Winner == Winner.Existing ? Contest.Explain(verdict, policy, old, @new)
                : Contest.Explain(verdict, policy, @new, old);
            if (
                agrees
                && !vetoed
                && record.Votes!.SourcesOf(target.Path.Name, verdict.Result.Value) is { Count: > 1 } sources
            )
                (won, lost) = Contest.ExplainAgreement(verdict, won, lost, sources.Select(run.SourceName));
            var offers = from?.Offers?.Invoke(target.NameIn(from.Value.Record.Current))
                ?? [offer ?? OfferOf(record, incoming)];
            trace.Contested(
                target.NameIn(record.Current),
                offers,
                vetoed ? Winner.Existing : verdict.Winner,
                won,
                lost,
                standsFirmer: !vetoed && verdict.Ground != Ground.Blank
            );
        }

        if (!vetoed && verdict.Winner != Winner.Existing)
            record.Fields.Write(target.Path, verdict.Result.Value, verdict.Result.Claim);
    }

    private string Label(in Claim claim, RecordState record, RecordState? from)
    {
        var name = run.SourceName(claim.Source);
        if (from is null)
            return name;
        return $"{name} of line {from.Line}{(from.Source == record.Source || from.Source is null ? "" : $" in {Path.GetFileName(from.Source)}")}";
    }

    private Verdict Resolve(RecordState record, Target target, in Bid existing, in Bid incoming)
    {
        var resolver = _resolver
            ?? throw new ScriptException("The policy 'custom' needs a 'resolver' on the step.", null);
        var (old, @new) = (ToProposal(record, target, existing), ToProposal(record, target, incoming));
        var context = new ScriptContext(record, run);
        var output = context.Invoke(
            resolver,
            run.Host.ToObject(record.Current.ToValue()),
            [.. context.Variables, new("Existing", old), new("Incoming", @new)],
            old,
            @new,
            context
        );
        var choice =
            output.Count == 1 ? run.Host.Unwrap(output[0])
            : output.Count == 0 ? old
            : output;
        var value =
            choice == old ? existing.Value
            : choice == @new ? incoming.Value
            : run.Host.ToValue(choice);
        return choice != old && value == incoming.Value ? new(Winner.Incoming, Ground.Policy, incoming)
            : value == existing.Value ? new(Winner.Existing, Ground.Policy, existing)
            : new(Winner.Both, Ground.Policy, new Bid(value, incoming.Claim));
    }

    private Proposal ToProposal(RecordState record, Target target, in Bid bid) =>
        new()
        {
            Field = target.Path.Name,
            Source = run.SourceName(bid.Claim.Source),
            File = record.Source,
            Line = record.Line,
            Value = run.Host.ToObject(bid.Value),
            Confidence = bid.Claim.Confidence,
            Priority = bid.Claim.Priority,
        };

    /// <summary>A record that is being merged into another, and the offers for its fields if it is explained.</summary>
    private readonly record struct Duplicate(RecordState Record, Func<string, List<Offer>>? Offers);
}
