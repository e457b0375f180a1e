namespace DataPipe.Core.Matching;

/// <summary>
/// Finds each record's row in a table. A record's rows compete, so one of two that fit equally is no sure answer.
/// One to one, a row's records compete as well, and a row that another record needs more counts for less.
/// </summary>
internal sealed class Linking
{
    private const int Rounds = 20;
    private const double LeastOdds = 1e-5;

    private readonly MatchModel _model;
    private readonly int _rows;
    private readonly Link?[] _links;
    private readonly float[] _misses;

    public Linking(RecordTable table, double threshold, bool oneToOne, Chunks chunks)
    {
        _model = new MatchModel(table, chunks);
        _rows = table.Rows ?? 0;
        _links = new Link?[table.Count - _rows];
        var offers = Offers(Training.Run(_model, chunks));
        var copies = table.NumberIdentical();
        ShareAmongRows(offers, copies);
        foreach (ref var offer in offers.AsSpan())
            offer.Unrivalled = offer.Probability;
        for (var round = 0; oneToOne && round < Rounds; round++)
        {
            Rescale(offers);
            ShareAmongRecords(offers, copies);
            ShareAmongRows(offers, copies);
        }

        _misses = new float[_links.Length];
        foreach (var offer in offers.Where(offer => offer.Score < threshold))
            _misses[offer.Record - _rows] = Math.Max(_misses[offer.Record - _rows], (float)offer.Score);

        var taken = new bool[_rows];
        var ranked = offers
            .Where(offer => offer.Score >= threshold)
            .OrderByDescending(offer => offer.Probability)
            .ThenBy(offer => (offer.Record, offer.Row));
        foreach (var offer in ranked)
        {
            if (_links[offer.Record - _rows] is not null || (oneToOne && taken[offer.Row]))
                continue;
            _links[offer.Record - _rows] = new Link(offer.Row, (float)offer.Score);
            taken[offer.Row] = true;
        }
    }

    /// <param name="record">Counted from the first record, not from the table's first row.</param>
    public Link? LinkOf(int record) => _links[record];

    /// <summary>The probability of the record's best row below the threshold; 0 if it had no candidate.</summary>
    public float BestMissOf(int record) => _misses[record];

    public MatchEvidence[] Explain(int record, int row) =>
        MatchEvidence.Of(_model, new Evidence(_model, [row], [_rows + record]));

    // Belief propagation for a matching. Identical rows, and identical records, are no rivals: either will do.
    private static void ShareAmongRows(Offer[] offers, int[] copies)
    {
        var rivals = new Rivals(copies.Length);
        foreach (var offer in offers)
            rivals.Add(offer.Record, copies[offer.Row], offer.Odds * offer.RowIsFree);
        foreach (ref var offer in offers.AsSpan())
        {
            var odds = offer.Odds * offer.RowIsFree;
            offer.RecordIsFree = 1 / (1 + rivals.Besides(offer.Record, copies[offer.Row], odds));
            odds *= offer.RecordIsFree;
            offer.Probability = offer.Credible * odds / (1 + odds);
        }
    }

    private static void ShareAmongRecords(Offer[] offers, int[] copies)
    {
        var rivals = new Rivals(copies.Length);
        foreach (var offer in offers)
            rivals.Add(offer.Row, copies[offer.Record], offer.Odds * offer.RecordIsFree);
        foreach (ref var offer in offers.AsSpan())
            offer.RowIsFree =
                1 / (1 + rivals.Besides(offer.Row, copies[offer.Record], offer.Odds * offer.RecordIsFree));
    }

    // The fewer rows and records are left over, the likelier it is that two of them belong together.
    private void Rescale(Offer[] offers)
    {
        var matches = Math.Min(offers.Sum(offer => offer.Probability), Math.Min(_rows, _links.Length));
        double LeftOf(int all) => all - matches + 1 + (0.01 * all);
        var prior = (matches + 1) / (LeftOf(_rows) * LeftOf(_links.Length));
        foreach (ref var offer in offers.AsSpan())
            offer.Odds *= prior / _model.PriorOdds;
        _model.PriorOdds = prior;
    }

    private Offer[] Offers(ComparedPairs[] parts) =>
        [
            .. parts
                .SelectMany(part => part.Pairs.Zip(part.Weights))
                .Where(pair => pair.Second.Odds >= LeastOdds)
                .Select(pair => new Offer(
                    pair.First.First,
                    pair.First.Second,
                    pair.Second.Odds,
                    _model.ShareOfMatches(pair.Second)
                )),
        ];

    private record struct Offer(int Row, int Record, double Odds, double Credible)
    {
        public double RowIsFree { get; set; } = 1;

        public double RecordIsFree { get; set; } = 1;

        public double Probability { get; set; }

        /// <summary>The probability if no other record wanted the row.</summary>
        public double Unrivalled { get; set; }

        /// <summary>Rivals decide who gets a row. They do not make it fit less, or two near twins would both go without.</summary>
        public readonly double Score => Math.Max(Probability, Unrivalled);
    }

    /// <summary>The odds of all who want something. The best is kept apart, since the others would be lost in rounding beside it.</summary>
    private sealed class Rivals(int count)
    {
        private readonly (int Rival, double Odds)[] _best = new (int, double)[count];
        private readonly double[] _others = new double[count];

        public void Add(int wanted, int rival, double odds)
        {
            ref var best = ref _best[wanted];
            if (best.Rival != rival)
                _others[wanted] += Math.Min(odds, best.Odds);
            if (odds > best.Odds)
                best = (rival, odds);
        }

        public double Besides(int wanted, int rival, double odds) =>
            _best[wanted].Rival == rival ? _others[wanted] : _best[wanted].Odds + Math.Max(0, _others[wanted] - odds);
    }
}
