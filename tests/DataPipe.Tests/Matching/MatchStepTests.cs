using DataPipe.Core.Runs.Report;
using static DataPipe.Tests.Matching.MatchRun;

namespace DataPipe.Tests.Matching;

public sealed class MatchStepTests : IDisposable
{
    private readonly MatchRun _test = new();

    public void Dispose() => _test.Dispose();

    [Fact]
    public void Records_keep_their_places_and_get_the_number_of_the_first_in_their_cluster()
    {
        var run = _test.Run($"steps: [{{ match: {{ {Fields} }} }}]");
        Assert.Equal("p1 p2 p3 p4 p5 p6 p7 p8", Column(run, "ref"));
        Assert.Equal("1 2 1 4 2 6 7 8", Column(run, "match_id"));
        Assert.Matches(@"^([\d.]+ ){3}- [\d.]+ - - -$", Column(run, "match_score"));
    }

    [Fact]
    public void A_list_of_fields_and_a_key_name_the_clusters() =>
        Assert.Equal(
            "p1 p2 p1 p4 p2 p6 p7 p8",
            Column(_test.Run("steps: [{ match: { fields: [first, last, born, city], key: ref } }]"), "match_id")
        );

    [Fact]
    public void With_inputs_a_name_starts_with_its_input()
    {
        _test.Folder.Write("crm.csv", People);
        _test.Folder.Write(
            "shop.csv",
            "ref,first,last,born,city\np1,Edsger,Dijkstra,1930-05-11,Nuenen\np2,Tony,Hoare,1934-01-11,Oxford"
        );
        var run = _test.Run(
            $"inputs: [{{ path: crm.csv }}, {{ path: shop.csv }}]\nsteps: [{{ match: {{ {Fields}, key: ref }} }}]",
            records: null
        );
        Assert.EndsWith("crm:p8 crm:p6 shop:p2", Column(run, "match_id"), StringComparison.Ordinal);
    }

    [Fact]
    public void Within_keeps_other_and_blank_values_apart()
    {
        const string Records =
            "name,country\nAda Lovelace,UK\nAda Lovelace,US\nAda Lovelace, uk\nAda Lovelace,\nAda Lovelace,";
        Assert.Equal(
            "1 2 1 4 5",
            Column(_test.Run("steps: [{ match: { fields: [name], within: country } }]", Records), "match_id")
        );
    }

    [Fact]
    public void A_skipped_record_keeps_its_place_and_matches_nothing()
    {
        var run = _test.Run($"steps: [{{ match: {{ {Fields}, key: ref }}, when: \"$ref -ne 'p1'\" }}]");
        Assert.Equal("- p2 p3 p4 p2 p6 p7 p8", Column(run, "match_id"));
        Assert.Equal((7, 1), (run.Run.Steps[0].Ran, run.Run.Steps[0].Skipped));
    }

    [Fact]
    public void The_explanation_gives_what_each_field_added()
    {
        var results = _test.Run($"steps: [{{ match: {{ {Fields}, key: ref }} }}]").Results;
        Assert.Matches(
            @"^it matches p1 with a score of [\d.]+: first \+[\d.]+ \(equal\), last \+[\d.]+ \(one typing error\), born \+[\d.]+ \(equal\), city \+",
            results[2].Explain("match_id").Single().Reason
        );
        Assert.Contains("(equal, swapped)", results[4].Explain("match_id").Single().Reason, StringComparison.Ordinal);
        Assert.StartsWith("it stands alone", results[5].Explain("match_id").Single().Reason, StringComparison.Ordinal);
        Assert.Single(results[2].Steps);
    }

    [Theory]
    [InlineData("P2", "DuplicateKey", "'P2' is also in line 3")]
    [InlineData(" ", "MissingKey", "is blank")]
    public void A_blank_or_repeated_key_fails_the_run(string key, string id, string message)
    {
        var error = Assert.Throws<PipelineRunException>(() =>
            _test.Run($"steps: [{{ match: {{ {Fields}, key: ref }} }}]", $"{People}\n{key},A,B,,")
        );
        Assert.Equal(id, error.ErrorId);
        Assert.Contains(message, error.Message, StringComparison.Ordinal);
        Assert.Contains(
            "10",
            error.Message.Replace(_test.Folder.Path, "", StringComparison.Ordinal),
            StringComparison.Ordinal
        );
    }

    [Theory]
    [InlineData("{ fields: { first: nmae } }", "Did you mean 'name'?")]
    [InlineData("{ fields: [] }", "at least one field")]
    [InlineData("{ fields: [first, First] }", "named twice")]
    [InlineData("{ fields: [first], threshold: 1 }", "below 1")]
    [InlineData("{ fields: [first], review: r.xlsx }", "needs 'key'")]
    [InlineData("{ fields: [frist] }", "Did you mean 'first'?")]
    public void Mistakes_are_found_before_the_first_record(string match, string message) =>
        Assert.Contains(
            message,
            Assert.ThrowsAny<DataPipeException>(() => _test.Run($"steps: [{{ match: {match} }}]")).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void Many_batches_give_the_same_file_on_any_number_of_threads()
    {
        var set = GeneratedSets.Make("people", 4000, duplicated: 0.3);
        var records =
            "first,last,born,email,city\n" + string.Join('\n', set.Records.Select(record => string.Join(',', record)));
        string Output(int threads)
        {
            var path = _test.Folder[$"{threads}.csv"];
            _test.Run("steps: [{ match: [first, last, born, email, city] }]", records, request =>
                request with
                {
                    ThrottleLimit = threads,
                    Detailed = false,
                    OutputPath = path,
                }
            );
            return File.ReadAllText(path);
        }
        var output = Output(1);
        Assert.Equal(output, Output(5));
        var clusters = output
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Skip(1)
            .Select(line => line.Split(',')[5]);
        Assert.InRange(LabelledSet.ScoreClusters(clusters.ToList(), set.Things).F1, 0.98, 1);
    }

    [Fact]
    public void The_report_charts_the_scores_with_the_threshold()
    {
        var page = RunReport.ToHtml(_test.Run($"steps: [{{ match: {{ {Fields}, threshold: 0.8 }} }}]").Run);
        Assert.Contains("style=\"left:80%\">threshold 0.8<", page, StringComparison.Ordinal);
        Assert.Contains("4 linked", page, StringComparison.Ordinal);
        Assert.Contains("4 not linked", page, StringComparison.Ordinal);
        Assert.DoesNotContain(
            "threshold",
            RunReport.ToHtml(_test.Run("steps: [{ select: ref }]").Run),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void No_records_are_no_error() =>
        Assert.Empty(_test.Run($"steps: [{{ match: {{ {Fields} }} }}]", "first,last,born,city\n").Results);
}
