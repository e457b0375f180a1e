namespace DataPipe.Tests.Matching;

/// <summary>Holds the one set of defaults to tables of other trades than the public sets'.</summary>
public class GeneratedQualityTests
{
    private const int Things = 600;

    public static TheoryData<string> Trades =>
        ["people", "households", "addresses", "companies", "company names", "articles", "titles"];

    [Theory]
    [MemberData(nameof(Trades))]
    public void Finds_the_duplicates(string trade)
    {
        var set = GeneratedSets.Make(trade, Things, duplicated: 0.3, seed: 3);
        Report(trade, set.Score(set.Cluster()), least: 0.93);
    }

    [Theory]
    [MemberData(nameof(Trades))]
    public void Finds_next_to_nothing_where_there_are_no_duplicates(string trade)
    {
        var set = GeneratedSets.Make(trade, Things, duplicated: 0, seed: 3);
        var found = set.Score(set.Cluster()).Found;
        TestContext.Current.TestOutputHelper.WriteLine($"{trade}: {found} pairs");
        Assert.InRange(found, 0, Things / 200);
    }

    [Theory]
    [MemberData(nameof(Trades))]
    public void Is_sensible_on_twenty_rows(string trade)
    {
        var sets = Enumerable.Range(200, 10).Select(seed => GeneratedSets.Make(trade, 14, duplicated: 0.3, seed));
        Report(trade, sets.Select(set => set.Score(set.Cluster(threads: 1))).Aggregate((a, b) => a + b), least: 0.85);
    }

    [Theory]
    [MemberData(nameof(Trades))]
    public void Looks_up_records_of_which_a_third_have_no_row(string trade)
    {
        var (set, rows) = GeneratedSets.Make(trade, Things, duplicated: 0.5, seed: 3).AsLookup();
        Report(trade, set.Score(set.Link(rows, oneToOne: false), rows), least: 0.95);
    }

    private static void Report(string trade, Quality quality, double least)
    {
        TestContext.Current.TestOutputHelper.WriteLine(
            $"{trade}: F1 {quality.F1:F3}, precision {quality.Precision:F3}"
        );
        Assert.InRange(quality.F1, least, 1);
    }
}
