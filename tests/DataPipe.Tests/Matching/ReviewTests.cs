using static DataPipe.Tests.Matching.MatchRun;

namespace DataPipe.Tests.Matching;

public sealed class ReviewTests : IDisposable
{
    private const string Pipeline = $"steps: [{{ match: {{ {Fields}, key: ref, review: review.csv }} }}]";
    private const string Header = "same,record_a,record_b,note\n";

    private readonly MatchRun _test = new();

    private string Review => _test.Folder["review.csv"];

    public void Dispose() => _test.Dispose();

    [Fact]
    public void Doubtful_pairs_stand_side_by_side_and_their_answer_is_obeyed()
    {
        _test.Run(Pipeline);
        var lines = File.ReadAllLines(Review);
        Assert.Equal(
            "same,score,matched,record_a,record_b,first_a,first_b,last_a,last_b,born_a,born_b,city_a,city_b,why",
            lines[0]
        );
        Assert.Matches(
            "^,0[.0-9]+,no,p4,p7,Grace,Brewster,Hopper,Hopper,1906-12-09,,Arlington,Arlington,\"first -",
            lines[1]
        );

        File.WriteAllLines(Review, [lines[0], "Yes" + lines[1]]);
        var run = _test.Run(Pipeline);
        Assert.Equal("p1 p2 p1 p4 p2 p6 p4 p8", Column(run, "match_id"));
        Assert.Contains(
            "by an answer in the review",
            run.Results[6].Explain("match_id").Single().Reason,
            StringComparison.Ordinal
        );
        Assert.Equal([lines[0], "Yes" + lines[1]], File.ReadAllLines(Review));
    }

    [Fact]
    public void A_no_splits_even_a_sure_pair()
    {
        File.WriteAllText(Review, Header + "no,P3,p1,");
        Assert.Equal("p1 p2 p3 p4 p2 p6 p7 p8", Column(_test.Run(Pipeline), "match_id"));
    }

    [Fact]
    public void A_chain_holds_through_a_record_that_is_gone_and_its_answers_and_notes_are_kept()
    {
        File.WriteAllText(Review, Header + "yes,p6,gone,\nyes,gone,p8,by phone\n,p4,p7,ask Grace");
        var run = _test.Run(Pipeline);
        Assert.Equal("p1 p2 p1 p4 p2 p6 p7 p6", Column(run, "match_id"));
        Assert.Contains("2 of the answers", Assert.Single(run.Warnings), StringComparison.Ordinal);
        Assert.Matches(
            "\nyes,,,p6,gone,+\r?\nyes,,,gone,p8,+by phone\r?\n,,,p4,p7,+ask Grace",
            File.ReadAllText(Review)
        );
    }

    [Theory]
    [InlineData(Header + "yes,p1,p2,\nyes,p2,p6,\nno,p6,p1,", "ContradictoryReview", "the yes in lines 2, 3")]
    [InlineData(Header + "yes,p1,p2,\nno,p2,p1,", "ContradictoryReview", "the yes in line 2")]
    [InlineData(Header + "maybe,p1,p2,", "InvalidReview", "found 'maybe'")]
    [InlineData(Header + "yes,p1,,", "InvalidReview", "both of its records")]
    [InlineData("name,price\nTea,3", "InvalidReview", "the column 'same'")]
    public void A_bad_review_fails_the_run_and_stays_as_it_is(string review, string id, string message)
    {
        File.WriteAllText(Review, review);
        var error = Assert.Throws<PipelineRunException>(() => _test.Run(Pipeline));
        Assert.Equal(id, error.ErrorId);
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.Equal(review, File.ReadAllText(Review));
    }

    [Fact]
    public void A_run_that_fails_or_is_dry_writes_no_review()
    {
        Assert.Throws<PipelineRunException>(() => _test.Run(Pipeline + "\nexpect: { rows: { min: 100 } }"));
        _test.Run(Pipeline, change: request => request with { DryRun = true });
        Assert.False(File.Exists(Review));
    }

    [Fact]
    public void The_review_may_not_be_the_output()
    {
        var error = Assert.Throws<PipelineRunException>(() =>
            _test.Run(Pipeline, change: request => request with { OutputPath = Review })
        );
        Assert.Equal("InvalidPath", error.ErrorId);
    }

    [Fact]
    public void With_no_doubts_the_review_has_its_header_alone()
    {
        _test.Run(Pipeline, "ref,first,last,born,city\np1,Ada,Lovelace,,");
        Assert.StartsWith("same,score,", Assert.Single(File.ReadAllLines(Review)), StringComparison.Ordinal);
    }
}
