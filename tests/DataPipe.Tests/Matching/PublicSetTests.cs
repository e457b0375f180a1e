using DataPipe.Core.Runs.Execution;
using DataPipe.Tests.Pipelines;

namespace DataPipe.Tests.Matching;

/// <summary>The labelled sets of ../shared/data/matching, each with its pipeline as it stands.</summary>
public class PublicSetTests
{
    [Theory]
    [InlineData("people-1000", 0.97)]
    [InlineData("historical", 0.96)]
    [InlineData("febrl", 0.995)]
    public void Finds_the_clusters(string set, double least)
    {
        var (records, truth) = Run(set);
        var clusters = records.ConvertAll(record => record["match_id"].ToText());
        Report(
            set,
            LabelledSet.ScoreClusters(clusters, records.ConvertAll(record => truth[record["row"].ToText()])),
            least
        );
    }

    [Fact]
    public void Finds_the_products()
    {
        var (records, truth) = Run("products");
        var inTable = truth.Where(row => row.Key[0] == 't').Select(row => row.Value).ToHashSet();
        var found = records.FindAll(record => !record["found"].IsNull);
        var right = found.Count(record => truth[record["found"].ToText()] == truth[record["row"].ToText()]);
        Report(
            "products",
            new Quality(right, found.Count, records.Count(record => inTable.Contains(truth[record["row"].ToText()]))),
            0.92
        );
    }

    private static void Report(string set, Quality quality, double least)
    {
        TestContext.Current.TestOutputHelper.WriteLine($"{set}: F1 {quality.F1:F3}, precision {quality.Precision:F3}");
        Assert.InRange(quality.F1, least, 1);
        Assert.InRange(quality.Precision, 0.95, 1);
    }

    private static (List<ValueMap> Records, Dictionary<string, string> Truth) Run(string set)
    {
        var folder = TestFiles.Shared($"data/matching/{set}");
        var pipeline = Path.Combine(folder, "pipeline.yaml");
        var request = new RunRequest(TestRun.Compile(File.ReadAllText(pipeline), pipeline))
        {
            InputPaths = [Path.Combine(folder, "records.csv")],
            Detailed = true,
        };
        var truth = File.ReadLines(Path.Combine(folder, "truth.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(cells => cells[0], cells => cells[1]);
        return (TestRun.Of(request).Results.ConvertAll(result => ((Value)result.Record).AsMap), truth);
    }
}
