using DataPipe.Core.Matching.Comparers;

namespace DataPipe.Core.Matching;

/// <summary>Turns the likeness of two records' fields into the odds that they are one thing. <see cref="Training"/> sets its rates.</summary>
internal sealed class MatchModel
{
    private const double SwapRate = 0.03;
    private const int RecordsForLabel = 10;

    // An email or a date that so few things share is taken for a personal one.
    private const double PersonalRatio = 100;

    // A further text with few values, such as a journal's name, may be worded differently in every pair of two lists.
    // That is for its weights to learn, and no sign of look-alikes.
    private readonly bool[] _isLabel;

    private Redundancy? _redundancy;
    private int[] _things = [];

    public MatchModel(RecordTable table, Chunks chunks)
    {
        Table = table;
        var fields = new FieldModel[table.Fields.Length];
        chunks.Run(fields.Length, (at, _) => fields[at] = new FieldModel(table.Fields[at]), size: 1);
        Fields = fields;
        var texts = table.Fields.Where(field => field.Kind == MatchKind.Text).Skip(1).ToList();
        _isLabel = Array.ConvertAll(table.Fields, field =>
            texts.Contains(field) && field.Comparer.Values.Length * RecordsForLabel < table.Count
        );
        var names = Enumerable.Range(0, fields.Length).Where(at => table.Fields[at].Kind == MatchKind.Name).ToList();
        Swaps = [.. from one in names from other in names where one < other select new Swap((byte)one, (byte)other)];
        Count(table.NumberIdentical(), chunks);
        PriorOdds = 0.5 * (table.Count - (table.Rows ?? 0)) / table.PossiblePairs;
    }

    public RecordTable Table { get; }

    public FieldModel[] Fields { get; }

    public Swap[] Swaps { get; }

    /// <summary>The odds that two records picked at random are one thing.</summary>
    public double PriorOdds { get; set; }

    public LookAlikes? LookAlikes { get; set; }

    /// <summary>Counts values by things instead of by records, now that there is a first idea of the things.</summary>
    /// <param name="things">For each record, the first record of its thing.</param>
    public void Recount(int[] things, Chunks chunks)
    {
        Count(things, chunks);
        _redundancy = new Redundancy(Table.Fields, _things);
    }

    public bool AreCountedApart(int one, int other) => Table.Rows is null && _things[one] != _things[other];

    public bool MayBeSwapped(Swap swap, ReadOnlySpan<Likeness> likenesses) =>
        !Agrees(swap.One, likenesses[swap.One]) && !Agrees(swap.Other, likenesses[swap.Other]);

    public bool ConfirmsSwap(Swap swap, Likeness one, Likeness other) =>
        (one.IsBlank || Agrees(swap.One, one))
        && (other.IsBlank || Agrees(swap.Other, other))
        && !(one.IsBlank && other.IsBlank);

    [MethodImpl(Hot.Path)]
    public Weight Weigh(RecordPair pair, ReadOnlySpan<Likeness> likenesses, Swap swap)
    {
        Span<double> ratios = stackalloc double[Fields.Length];
        var apart = AreCountedApart(pair.First, pair.Second);
        for (var field = 0; field < Fields.Length; field++)
        {
            var a = Table.Fields[field].Values[pair.First];
            var b = Table.Fields[swap.PartnerOf(field)].Values[pair.Second];
            ratios[field] = likenesses[field].IsBlank ? 1 : Fields[field].Ratio(a, b, likenesses[field], apart);
        }
        return Combine(ratios, likenesses, swap);
    }

    /// <summary>Multiplies the fields' ratios, after lowering in place those that repeat another.</summary>
    [MethodImpl(Hot.Path)]
    public Weight Combine(Span<double> ratios, ReadOnlySpan<Likeness> likenesses, Swap swap)
    {
        var agreeing = 0U;
        var pattern = 0UL;
        var isIdentical = !swap.Exists;
        for (var field = 0; field < Fields.Length; field++)
        {
            var verdict = Fields[field].VerdictOf(likenesses[field]);
            pattern = LookAlikes.With(pattern, field, _isLabel[field] ? Verdict.Agrees : verdict);
            agreeing |= verdict == Verdict.Agrees && !likenesses[field].IsBlank ? 1U << field : 0;
            isIdentical &= likenesses[field].Level == 0;
        }
        if (pattern != 0 && IsOnePerson(ratios, likenesses))
        {
            pattern = 0;
            CountMoveOnce(ratios);
        }
        _redundancy?.Discount(ratios, agreeing);
        if (swap.Exists)
            ratios[ratios[swap.One] > ratios[swap.Other] ? swap.One : swap.Other] *= SwapRate;
        var odds = PriorOdds;
        foreach (var ratio in ratios)
            odds = Math.Min(odds * ratio, 1e100);

        // The user chose these fields to tell things apart, so what is equal in all of them is one thing.
        return new Weight(isIdentical ? Math.Max(odds, 99) : odds, pattern);
    }

    public double ShareOfMatches(Weight weight) => LookAlikes?.ShareOfMatches(weight.Pattern) ?? 1;

    public double ProbabilityOf(Weight weight) => weight.Probability * ShareOfMatches(weight);

    private bool Agrees(int field, Likeness likeness) =>
        !likeness.IsBlank && Fields[field].VerdictOf(likeness) == Verdict.Agrees;

    // Who moves house changes many fields at once, which would pass for a pattern of look-alikes. A name together
    // with a birthday or an email of one's own says otherwise.
    private bool IsOnePerson(ReadOnlySpan<double> ratios, ReadOnlySpan<Likeness> likenesses)
    {
        var hasName = false;
        var hasPersonal = false;
        for (var field = 0; field < Fields.Length; field++)
        {
            var kind = Table.Fields[field].Kind;
            if (kind == MatchKind.Date && likenesses[field].Level == Fields[field].LevelCount - 1)
                return false;
            if (!Agrees(field, likenesses[field]))
                continue;
            hasName |= kind == MatchKind.Name;
            hasPersonal |=
                kind is MatchKind.Date or MatchKind.Email
                && ratios[field] >= Math.Min(PersonalRatio, Table.Fields[field].Things / 2);
        }
        return hasName && hasPersonal;
    }

    // A new street, postcode and phone number are one event, so only the strongest of them speaks against the match.
    private void CountMoveOnce(Span<double> ratios)
    {
        var strongest = -1;
        for (var field = 0; field < Fields.Length; field++)
        {
            if (
                ratios[field] >= 1
                || Table.Fields[field].Kind is not (MatchKind.Text or MatchKind.Code or MatchKind.Phone)
            )
                continue;
            if (strongest < 0)
                strongest = field;
            else if (ratios[field] >= ratios[strongest])
                ratios[field] = 1;
            else
                (ratios[strongest], strongest) = (1, field);
        }
    }

    // In a look-up, what matters is how many of the table's rows have a value.
    private void Count(int[] things, Chunks chunks)
    {
        _things = things[..(Table.Rows ?? things.Length)];
        var groups = Groups.By(_things, _things.Length);
        chunks.Run(Fields.Length, (field, _) => Table.Fields[field].Count(groups), size: 1);
    }
}
