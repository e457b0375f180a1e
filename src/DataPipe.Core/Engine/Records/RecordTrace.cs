using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Plans;
using DataPipe.Core.Rules;

namespace DataPipe.Core.Engine.Records;

internal sealed record StepTrace(
    string Name,
    StepStatus Status,
    string? Reason,
    decimal Cost,
    IReadOnlyList<RuleChange> Changes
);

/// <summary>The whole story of one record, unmasked. Kept only when somebody will read it.</summary>
internal sealed partial class RecordTrace
{
    // What an offer looks like that came with the record.
    private readonly Offer _ofInput;

    // Collectors that offered nothing for a field before it had any value.
    private readonly Dictionary<string, List<string>> _passedEarly = new(StringComparer.OrdinalIgnoreCase);

    // The offers that have not lost, by the part of their field's name before any dot, so that a wide record takes linear time.
    private readonly Dictionary<string, List<Offer>> _winners = new(StringComparer.OrdinalIgnoreCase);
    private int _indexed;
    private List<RuleChange> _changes = [];
    private decimal _cost;
    private int _offersBeforeStep;

    /// <param name="maker">The claim of the step that made the record, if no input gave it.</param>
    public RecordTrace(RecordState record, RunContext run, Claim? maker = null)
    {
        var input = record.Input;
        var claim = maker ?? Claim.OfInput(record.Origin.Input);
        _ofInput = new Offer(run.SourceName(claim.Source), record.Source, input.Line, default, claim);
        for (var slot = 0; slot < input.Shape.Count; slot++)
        {
            if (!input[slot].IsBlank)
                Offers.Add(
                    OfInput(
                        input.Shape[slot],
                        input[slot].Detach(),
                        run.Fields.TargetOf(input.Shape[slot]).InputConfidence
                    )
                );
        }

        _offersBeforeStep = Offers.Count;
    }

    private RecordTrace(Offer ofInput) => _ofInput = ofInput;

    public List<Offer> Offers { get; } = [];

    public List<StepTrace> Steps { get; } = [];

    /// <summary>A story that goes its own way from here, between two steps.</summary>
    public RecordTrace Copy()
    {
        var copy = new RecordTrace(_ofInput) { _cost = _cost, _offersBeforeStep = Offers.Count };
        copy.Offers.AddRange(Offers.Select(offer => offer.Copy()));
        copy.Steps.AddRange(Steps);
        foreach (var (field, notes) in _passedEarly)
            copy._passedEarly[field] = [.. notes];
        return copy;
    }

    /// <summary>Copies of the offers for each column, for the record that this one is merged into.</summary>
    public Func<string, List<Offer>> OffersByField()
    {
        var byRoot = Offers.ToLookup(offer => RootOf(offer.Field), StringComparer.OrdinalIgnoreCase);
        return field =>
            [
                .. byRoot[RootOf(field)]
                    .Where(offer => FieldNames.Within(offer.Field, field))
                    .Select(offer => offer.Copy()),
            ];
    }

    /// <summary>Notes a contest between the offers that hold a field and new ones.</summary>
    /// <param name="standsFirmer">True if holders that win have a better reason now than before.</param>
    public void Contested(
        string field,
        List<Offer> challengers,
        Winner winner,
        string won,
        string lost,
        bool standsFirmer
    )
    {
        foreach (var holder in HoldersOf(field))
        {
            if (winner == Winner.Incoming)
            {
                holder.Won = false;
                holder.Reason = lost;
            }
            else if (standsFirmer)
            {
                holder.Reason = won;
            }
        }

        foreach (var challenger in challengers)
        {
            challenger.Field = challenger.Field.Length > field.Length ? challenger.Field : field;
            if (!challenger.Won)
                continue;

            challenger.Won = winner != Winner.Existing;
            challenger.Reason = challenger.Won ? won : lost;
            if (challenger.Won && _passedEarly.Remove(field.Trim(), out var passed))
                challenger.Passed.AddRange(passed);
        }

        Offers.AddRange(challengers);
    }

    /// <summary>Notes an offer that failed the field's rules, and so never competed.</summary>
    public void Refused(string field, Offer offer, string reason)
    {
        offer.Field = field;
        offer.Won = false;
        offer.Reason = reason;
        Offers.Add(offer);
    }

    /// <summary>Notes what the field's rules made of the value that it holds.</summary>
    /// <param name="refusal">Why the value was dropped; null if it stays.</param>
    public void Screened(string field, Value value, List<RuleChange> changes, string? refusal)
    {
        // A field inside a map has no offer of its own until now.
        var holders = HoldersOf(field);
        if (holders.Count == 0)
        {
            holders.Add(OfInput(field, value.Detach(), null));
            Offers.Add(holders[0]);
            _offersBeforeStep++;
        }

        holders[^1].Changes.AddRange(changes);
        foreach (var holder in refusal is null ? [] : holders)
        {
            holder.Won = false;
            holder.Reason = refusal!;
        }
    }

    public void Changed(string field, List<RuleChange> changes)
    {
        if (changes.Count == 0)
            return;
        _changes.AddRange(changes);

        // A rule such as default can fill a field for which nothing was offered.
        if (WinnersUnder(field).FindLast(offer => FieldNames.Overlap(offer.Field, field)) is not { } holder)
            Offers.Add(holder = OfInput(field, changes[0].Before, 1));
        holder.Changes.AddRange(changes);
    }

    public void Renamed(List<(string From, string To)> names)
    {
        foreach (var offer in Offers)
        {
            var (from, to) = names.Find(name =>
                offer.Field.StartsWith(name.From, StringComparison.Ordinal) && FieldNames.Within(offer.Field, name.From)
            );
            if (from is not null)
                offer.Field = to + offer.Field[from.Length..];
        }

        _winners.Clear();
        _indexed = 0;
    }

    public void StepEnded(Step step, StepStatus status, string? reason, decimal costSoFar)
    {
        Steps.Add(new StepTrace(step.Name, status, reason, costSoFar < _cost ? 0 : costSoFar - _cost, _changes));
        if (step.IsCollector && Offers.Count == _offersBeforeStep)
            NotePassed(step, status, reason);

        _changes = [];
        _cost = costSoFar;
        _offersBeforeStep = Offers.Count;
    }

    /// <summary>The offers that make up a field's value.</summary>
    public List<Offer> HoldersOf(string field) =>
        WinnersUnder(field).FindAll(offer => FieldNames.Within(offer.Field, field));

    /// <summary>Takes the offers of a record that was merged into this one, between two steps.</summary>
    public void Adopt(IEnumerable<Offer> offers)
    {
        Offers.AddRange(offers);
        _offersBeforeStep = Offers.Count;
    }

    /// <summary>Gives all the values that stand one confidence.</summary>
    public void Rate(double confidence)
    {
        foreach (var offer in Offers.Where(offer => offer.Won))
            offer.Claim = offer.Claim with { Confidence = confidence };
    }

    /// <summary>Counts the offers that were made since the last step ended as that step's.</summary>
    public void CloseOffers() => _offersBeforeStep = Offers.Count;

    /// <summary>Gives the last step another reason.</summary>
    public void Amend(string reason) => Steps[^1] = Steps[^1] with { Reason = reason };

    private static string RootOf(string field) =>
        field.IndexOf('.') is >= 0 and var dot ? field[..dot].Trim() : field.Trim();

    private Offer OfInput(string field, Value value, double? confidence) =>
        _ofInput.Copy() with
        {
            Field = field,
            Value = value,
            Claim = _ofInput.Claim with { Confidence = confidence ?? _ofInput.Claim.Confidence },
        };

    private void NotePassed(Step step, StepStatus status, string? reason)
    {
        var note = status switch
        {
            StepStatus.Ran => $"{step.Name} {reason ?? "found nothing"}",
            StepStatus.Failed => $"{step.Name} failed: {reason}",
            _ => $"{step.Name} skipped: {reason}",
        };
        foreach (var field in step.Provides)
        {
            if (HoldersOf(field) is [.., var holder])
                holder.Passed.Add(note);
            else if (!_passedEarly.TryAdd(field.Trim(), [note]))
                _passedEarly[field.Trim()].Add(note);
        }
    }

    // Losers are dropped as they are met, since a key with many duplicates gathers them by the thousand.
    private List<Offer> WinnersUnder(string field)
    {
        for (; _indexed < Offers.Count; _indexed++)
        {
            var offer = Offers[_indexed];
            if (offer.Won && !_winners.TryAdd(RootOf(offer.Field), [offer]))
                _winners[RootOf(offer.Field)].Add(offer);
        }

        var winners = _winners.GetValueOrDefault(RootOf(field)) ?? [];
        winners.RemoveAll(offer => !offer.Won);
        return winners;
    }
}
