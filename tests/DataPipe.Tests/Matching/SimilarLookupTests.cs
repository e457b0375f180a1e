using System.Globalization;
using DataPipe.Tests.Pipelines;
using static DataPipe.Tests.Matching.MatchRun;

namespace DataPipe.Tests.Matching;

public sealed class SimilarLookupTests : IDisposable
{
    private const string Accounts = """
        id,account,country
        a1,Northwind Traders Ltd,UK
        a2,Contoso Pharmaceuticals Inc.,US
        a3,Fabrikam Residences,US
        a4,Tailspin Toys GmbH,DE
        a5,Wide World Importers,UK
        """;

    private const string Leads = """
        company,country
        "Contoso Pharmaceuticls, Incorporated",US
        Adventure Works,US
        Traders Northwind,UK
        NORTHWIND TRADERS LTD.,UK
        Tailspin Toys,US
        """;

    private readonly MatchRun _test = new();

    public SimilarLookupTests() => _test.Folder.Write("accounts.csv", Accounts);

    public void Dispose() => _test.Dispose();

    [Theory]
    [InlineData("", "a2 - a1 a1 a4")]
    [InlineData("match: country", "a2 - a1 a1 -")]
    [InlineData("oneToOne: true", "a2 - - a1 a4")]
    public void Takes_the_best_row(string options, string ids) => Assert.Equal(ids, Column(Run(options), "id"));

    [Fact]
    public void The_score_is_the_confidence_unless_the_step_has_its_own()
    {
        var proposal = Run(leads: "company,country\nNorthwind,UK").Results[0].Explain("id").Single();
        Assert.InRange(proposal.Confidence, 0.5, 0.99);
        Assert.Contains(
            $"line 2 of the table matches with a score of {proposal.Confidence.ToString("0.000", CultureInfo.InvariantCulture)}",
            proposal.Reason,
            StringComparison.Ordinal
        );
        Assert.Empty(proposal.Passed);
        Assert.Equal(0.3, Run(step: "confidence: 0.3").Results[2].Explain("id").Single().Confidence);
    }

    [Fact]
    public void A_miss_can_be_rejected()
    {
        var run = Run(step: "onMiss: reject").Run;
        Assert.Equal((4, 1, 1), (run.Written, run.Rejected, run.Steps[0].Rejected));
        Assert.Equal("miss", Assert.Single(run.Errors).Rule);
    }

    [Fact]
    public void Of_equal_rows_the_first_counts()
    {
        _test.Folder.Write("accounts.csv", Accounts + "\na6,Northwind Traders Ltd,UK");
        Assert.Equal("a2 - a1 a1 a4", Column(Run(), "id"));
        Assert.Equal("a2 - a6 a1 a4", Column(Run("oneToOne: true"), "id"));
    }

    [Theory]
    [InlineData(
        "{ lookup: { path: accounts.csv, similar: { company: text } }, provides: id }",
        "accounts.csv has no column 'company'"
    )]
    [InlineData("{ lookup: { path: accounts.csv, similar: [country] }, provides: id, cost: 1 }", "Remove 'cost'")]
    [InlineData("{ lookup: { path: accounts.csv, match: country, oneToOne: true }, provides: id }", "needs 'similar'")]
    [InlineData("{ lookup: { path: accounts.csv }, provides: id }", "'match'")]
    public void Mistakes_are_found_before_the_first_record(string step, string message) =>
        Assert.Contains(
            message,
            Assert.ThrowsAny<DataPipeException>(() => _test.Run($"steps: [{step}]", Leads)).Message,
            StringComparison.Ordinal
        );

    private TestRun Run(string options = "", string step = "", string leads = Leads) =>
        _test.Run(
            $$"""
            steps:
              - lookup:
                  path: accounts.csv
                  similar: { company: { column: account, kind: text } }
                  {{options}}
                provides: id
                {{step}}
            """,
            leads
        );
}
