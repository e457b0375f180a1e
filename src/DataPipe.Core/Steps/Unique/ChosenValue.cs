using System.Globalization;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Steps.Unique;

/// <summary>Takes a rule's fields from the one record that has most of them, and among those from the best by the rule.</summary>
internal sealed class ChosenValue(SurvivorRule rule, Step step, RunContext run) : Survivor(rule, step, run)
{
    // For prefer: the place of each source in the list.
    private readonly Dictionary<int, int> _ranks = [];

    // For most_common: the best record with each spelling, and how many have it.
    private Dictionary<string, (Candidate Best, int Count)> _spellings = [];
    private Dictionary<string, int> _counts = [];
    private Candidate? _best;

    /// <summary>What tells two records apart, in the order in which it is tried.</summary>
    private enum Ground
    {
        Filled,
        Blank,
        Rule,
        Spelling,
        Confidence,
        Priority,
        Order,
    }

    protected override void Reset()
    {
        _best = null;
        if (_spellings.Count == 0)
            return;

        // New ones, since clearing takes as long as the largest group was.
        _spellings = [];
        _counts = [];
    }

    protected override void Take(Candidate candidate, RecordState record)
    {
        if (Rule.Kind == SurvivorKind.MostCommon)
        {
            Tally(candidate);
            return;
        }

        candidate.Score = ScoreOf(candidate, record);
        if (Rule.Measured is { } measured)
            candidate.Measure = Measure.Of(measured.Get(record.Current).Detach(), record.DecimalComma);
        _best = Better(_best, candidate);
    }

    protected override bool Finish(RecordState first)
    {
        if (Rule.Kind == SurvivorKind.MostCommon)
            _best = MostCommon();
        return _best!.Filled > 0 && Write(first, _best.Values, _best.Claims);
    }

    protected override (bool Won, string Reason) Explain(Candidate candidate)
    {
        if (candidate == _best)
            return (
                true,
                Targets.Length == 1
                    ? $"by the rule, {Merit()}"
                    : $"{Together()} come from one record, and this has {_best.Filled} of them{(Rule.Kind == SurvivorKind.Best ? "" : $"; of such records, {Merit()}")}"
            );

        var loser = Rule.Kind == SurvivorKind.MostCommon ? Counted(candidate) : candidate;
        var why = Compare(_best!, loser).Ground switch
        {
            Ground.Filled when Targets.Length > 1 => $"it has {_best!.Filled} of {Together()}, against {loser.Filled}",
            Ground.Filled or Ground.Blank => $"{Rule.Fields[0]} is blank here",
            Ground.Rule => Merit(),
            Ground.Spelling => "more records spell it so",
            Ground.Confidence => string.Create(
                CultureInfo.InvariantCulture,
                $"confidence {_best!.Claims[0].Confidence} beats {loser.Claims[0].Confidence}"
            ),
            Ground.Priority => $"priority {_best!.Claims[0].Priority} beats {loser.Claims[0].Priority}",
            _ => "a tie goes to the earlier",
        };
        return (false, $"{_best!.Place} won, as {why}");
    }

    private static string SpellingOf(Candidate candidate) =>
        candidate.Values[0].IsBlank ? "" : candidate.Values[0].ToText();

    private static string KeyOf(string spelling) => ComparisonForm.Of(spelling).ToUpperInvariant();

    private static bool IsSameValue(Candidate left, Candidate right) =>
        KeyOf(SpellingOf(left)) == KeyOf(SpellingOf(right));

    private string Together() => string.Join(", ", Rule.Fields);

    private string Merit()
    {
        var subject = Targets.Length == 1 ? "it" : $"its {Rule.Fields[0]}";
        return Rule.Kind switch
        {
            SurvivorKind.First => $"{subject} is the first",
            SurvivorKind.Last => $"{subject} is the last",
            SurvivorKind.Longest => $"{subject} is the longest",
            SurvivorKind.MostCommon => $"{subject} is the most common, in {_best!.Score} of the records",
            SurvivorKind.Min => $"{subject} is the lowest (min)",
            SurvivorKind.Max => $"{subject} is the highest (max)",
            SurvivorKind.Newest => $"it is the newest by {Rule.Measured}",
            _ => $"its source comes first in prefer: {string.Join(", ", Rule.Preferred)}",
        };
    }

    private long ScoreOf(Candidate candidate, RecordState record) =>
        Rule.Kind switch
        {
            SurvivorKind.First => -candidate.Order,
            SurvivorKind.Last => candidate.Order,
            SurvivorKind.Longest => candidate.Values[0].Kind == ValueKind.List
                ? candidate.Values[0].AsList.Count
                : ComparisonForm.Of(SpellingOf(candidate)).Length,

            SurvivorKind.Prefer => -RankOf(candidate.Claims[0].Source, record),
            _ => 0,
        };

    // A value that a step made counts as that of its record's input, unless the step is named itself.
    private int RankOf(int source, RecordState record)
    {
        if (!_ranks.TryGetValue(source, out var rank))
            _ranks[source] = rank = Rule
                .Preferred.TakeWhile(name => !FieldNames.Same(name, Run.SourceName(source)))
                .Count();
        return rank == Rule.Preferred.Count && source > Claim.InputSource
            ? RankOf(Claim.SourceOf(record.Origin.Input), record)
            : rank;
    }

    private void Tally(Candidate candidate)
    {
        var spelling = SpellingOf(candidate);
        var (best, count) = _spellings.GetValueOrDefault(spelling);
        _spellings[spelling] = (Better(best, candidate), count + 1);

        var key = KeyOf(spelling);
        _counts[key] = _counts.GetValueOrDefault(key) + 1;
    }

    // First the value, whatever its spelling, and then the spelling.
    private Candidate MostCommon()
    {
        var candidates = _spellings.Values.Select(entry => Counted(entry.Best)).ToList();
        var best = candidates.Aggregate(
            (left, right) => Compare(left, right, bySpelling: false).Sign > 0 ? left : right
        );
        return candidates.Where(candidate => IsSameValue(candidate, best)).Aggregate(Better);
    }

    private Candidate Counted(Candidate candidate)
    {
        var spelling = SpellingOf(candidate);
        candidate.Score = _counts[KeyOf(spelling)];
        candidate.SameSpelling = _spellings[spelling].Count;
        return candidate;
    }

    private Candidate Better(Candidate? best, Candidate other) =>
        best is not null && Compare(best, other).Sign > 0 ? best : other;

    /// <summary>The sign is positive if the left one wins.</summary>
    private (int Sign, Ground Ground) Compare(Candidate left, Candidate right, bool bySpelling = true)
    {
        if (left.Filled != right.Filled)
            return (left.Filled - right.Filled, Ground.Filled);
        if (left.Values[0].IsBlank != right.Values[0].IsBlank)
            return (left.Values[0].IsBlank ? -1 : 1, Ground.Blank);
        if (left.Score != right.Score)
            return (left.Score.CompareTo(right.Score), Ground.Rule);
        if (left.Measure.Beats(right.Measure, Rule.Kind == SurvivorKind.Min ? -1 : 1) is not 0 and var sign)
            return (sign, Ground.Rule);
        if (bySpelling && left.SameSpelling != right.SameSpelling && IsSameValue(left, right))
            return (left.SameSpelling - right.SameSpelling, Ground.Spelling);

        var a = left.Claims[0];
        var b = right.Claims[0];
        return a.Confidence != b.Confidence ? (a.Confidence.CompareTo(b.Confidence), Ground.Confidence)
            : a.Priority != b.Priority ? (a.Priority.CompareTo(b.Priority), Ground.Priority)
            : (right.Order - left.Order, Ground.Order);
    }
}
