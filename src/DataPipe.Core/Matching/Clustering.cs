using System.Runtime.InteropServices;

namespace DataPipe.Core.Matching;

/// <summary>
/// Finds the records that are one thing. Clusters are joined from the surest pair down, and each join is judged on
/// the two clusters as they then are, not on the pair that proposed it.
/// </summary>
internal sealed class Clustering
{
    // Probabilities within this factor of the threshold's odds are put to a person.
    private const double DoubtFactor = 19;

    // Below these odds a pair cannot even propose that its clusters be compared.
    private const double LeastOdds = 1e-4;

    // Sure joins come first, so that doubtful ones are judged on clusters that are nearly whole.
    private static readonly double[] Bars = [0.9999, 0.99, 0.9, 0, 0, 0];

    private readonly MatchModel _model;
    private readonly Clusters _clusters;
    private readonly double _threshold;
    private readonly Chunks _chunks;
    private readonly Joining[] _joinings;
    private readonly float[] _misses;
    private readonly List<DoubtfulPair> _doubts = [];

    /// <param name="answers">They must not contradict each other.</param>
    public Clustering(RecordTable table, double threshold, IReadOnlyList<PairAnswer> answers, Chunks chunks)
    {
        _threshold = threshold;
        _chunks = chunks;
        _model = new MatchModel(table, chunks);
        _clusters = new Clusters(table.Count);
        _joinings = new Joining[table.Count];
        var proposals = Propose(Training.Run(_model, chunks));
        foreach (var answer in answers.Where(answer => answer.IsSame))
            Join(answer.Pair, 1, isAnswer: true);
        foreach (var answer in answers.Where(answer => !answer.IsSame))
            _clusters.KeepApart(answer.Pair);
        foreach (var bar in Bars)
        {
            proposals = Refresh(proposals);
            JoinAbove(proposals, Math.Max(bar, threshold));
        }
        _misses = new float[table.Count];
        foreach (var left in Refresh(proposals))
            NoteMiss(left.Pair, (float)left.Probability);
        Firsts = _clusters.Firsts();
    }

    /// <summary>For each record, the earliest record of its cluster.</summary>
    public int[] Firsts { get; }

    public IReadOnlyList<DoubtfulPair> Doubts => _doubts;

    /// <summary>The link by which a record came into its cluster; null if it is alone.</summary>
    public Link? LinkOf(int record) => _joinings[record].Cluster.Size == 0 ? null : _joinings[record].Link;

    /// <summary>The probability of the record's best link that was not made; 0 if it had no candidate.</summary>
    public float BestMissOf(int record) => _misses[record];

    public MatchEvidence[] Explain(RecordPair pair) =>
        MatchEvidence.Of(_model, new Evidence(_model, [pair.First], [pair.Second]));

    /// <summary>What each field said when the record was linked, against all that the other record was joined with by then.</summary>
    public MatchEvidence[] Explain(int record)
    {
        var joining = _joinings[record];
        var others = _clusters.Members(joining.Cluster, with: joining.Link.Other);
        var evidence =
            record < joining.Link.Other
                ? new Evidence(_model, [record], others)
                : new Evidence(_model, others, [record]);
        return MatchEvidence.Of(_model, evidence);
    }

    private static double Odds(double probability) => probability / (1 - probability);

    private List<Proposal> Propose(ComparedPairs[] parts)
    {
        var proposals = new List<Proposal>();
        foreach (var part in parts)
        {
            foreach (var (pair, weight) in part.Pairs.Zip(part.Weights))
            {
                if (weight.Odds >= LeastOdds)
                    proposals.Add(new Proposal(pair, _model.ProbabilityOf(weight), (float)Math.Log(weight.Odds), 2));
            }
        }
        proposals.Sort();
        return proposals;
    }

    // Keeps the best proposal between each two clusters, and judges anew those whose clusters have grown.
    private List<Proposal> Refresh(List<Proposal> proposals)
    {
        var seen = new HashSet<RecordPair>();
        var open = proposals.FindAll(proposal =>
        {
            var one = _clusters.HeadOf(proposal.Pair.First);
            var other = _clusters.HeadOf(proposal.Pair.Second);
            if (one == other || _clusters.AreKeptApart(proposal.Pair))
                return false;
            return SizeOf(proposal.Pair) == 2 || seen.Add(new RecordPair(Math.Min(one, other), Math.Max(one, other)));
        });
        _chunks.Run(
            open.Count,
            (start, end) =>
            {
                var span = CollectionsMarshal.AsSpan(open);
                foreach (ref var proposal in span[start..end])
                    proposal = Judge(proposal);
            },
            size: 256
        );
        open.Sort();
        return open;
    }

    private void JoinAbove(List<Proposal> proposals, double bar)
    {
        foreach (var proposal in proposals.TakeWhile(proposal => proposal.Probability >= bar))
        {
            _chunks.ThrowIfCancelled();
            var pair = proposal.Pair;
            if (_clusters.HeadOf(pair.First) == _clusters.HeadOf(pair.Second) || _clusters.AreKeptApart(pair))
                continue;
            var probability = Judge(proposal).Probability;
            if (probability < bar)
                continue;
            Join(pair, probability);
            if (Odds(probability) < Odds(_threshold) * DoubtFactor)
                _doubts.Add(new DoubtfulPair(pair, (float)probability, IsJoined: true));
        }
    }

    private void Join(RecordPair pair, double probability, bool isAnswer = false)
    {
        if (_clusters.SizeOf(pair.First) == 1)
            _joinings[pair.First] = new Joining(
                new Link(pair.Second, (float)probability, isAnswer),
                _clusters.Now(pair.Second)
            );
        if (_clusters.SizeOf(pair.Second) == 1)
            _joinings[pair.Second] = new Joining(
                new Link(pair.First, (float)probability, isAnswer),
                _clusters.Now(pair.First)
            );
        _clusters.Join(pair);
    }

    private void NoteMiss(RecordPair pair, float probability)
    {
        _misses[pair.First] = Math.Max(_misses[pair.First], probability);
        _misses[pair.Second] = Math.Max(_misses[pair.Second], probability);
        if (Odds(probability) * DoubtFactor >= Odds(_threshold))
            _doubts.Add(new DoubtfulPair(pair, probability, IsJoined: false));
    }

    private int SizeOf(RecordPair pair) => _clusters.SizeOf(pair.First) + _clusters.SizeOf(pair.Second);

    private Proposal Judge(Proposal proposal)
    {
        var pair = proposal.Pair;
        if (SizeOf(pair) == proposal.Size)
            return proposal;
        var one = _clusters.Members(_clusters.Now(pair.First), with: pair.First);
        var other = _clusters.Members(_clusters.Now(pair.Second), with: pair.Second);
        var evidence = new Evidence(_model, one, other);
        var probability = evidence.Probability;
        if (one.Length > 1 && other.Length > 1 && probability >= _threshold)
        {
            probability = Math.Min(probability, WithoutBridge(evidence, one.AsSpan(1), other));
            probability = Math.Min(probability, WithoutBridge(evidence, one, other.AsSpan(1)));
        }
        return new Proposal(pair, probability, (float)Math.Log(evidence.Weight.Odds), SizeOf(pair));
    }

    // One record with something of both clusters must not hide that the others disagree.
    private double WithoutBridge(Evidence whole, ReadOnlySpan<int> one, ReadOnlySpan<int> other)
    {
        var rest = new Evidence(_model, one, other);
        return rest.Disagreements > whole.Disagreements ? rest.Probability : 1;
    }

    /// <summary>A record's first link, and the other record's cluster at the time.</summary>
    private readonly record struct Joining(Link Link, Clusters.Snapshot Cluster);

    /// <summary>A pair that speaks for joining its clusters. The surest sorts first.</summary>
    /// <param name="Size">How many records the two clusters had when it was judged.</param>
    private readonly record struct Proposal(RecordPair Pair, double Probability, float LogOdds, int Size)
        : IComparable<Proposal>
    {
        public int CompareTo(Proposal other)
        {
            if (Probability != other.Probability)
                return other.Probability.CompareTo(Probability);
            if (LogOdds != other.LogOdds)
                return other.LogOdds.CompareTo(LogOdds);
            return (Pair.First, Pair.Second).CompareTo((other.Pair.First, other.Pair.Second));
        }
    }
}
