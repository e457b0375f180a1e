using DataPipe.Core.Runs.Execution;
using DataPipe.Tests.Pipelines;

namespace DataPipe.Tests.Runs;

public sealed class CheckpointTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly RunRequest _request;
    private readonly string _checkpoint;

    public CheckpointTests()
    {
        foreach (var file in Directory.GetFiles(TestFiles.Fixture("checkpoint-1")))
            File.Copy(file, _folder[Path.GetFileName(file)]);
        _checkpoint = _folder["out.csv.checkpoint"];
        _request = new RunRequest(TestRun.Compile(File.ReadAllText(_folder["pipeline.yaml"])))
        {
            InputPaths = [_folder["in.csv"]],
            OutputPath = _folder["out.csv"],
            Resume = true,
        };
    }

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_version_1_checkpoint_gives_back_its_spend_and_answers()
    {
        // It holds two of the three answers, so this budget reaches only if they are reused.
        var run = TestRun.Of(_request with { Budget = 3 }).Run;

        Assert.Equal((3, 0, 3m), (run.Written, run.Rejected, run.Cost));
        Assert.Equal("k,v\na,1.10\nb,\nc,3\n", File.ReadAllText(_folder["out.csv"]));
    }

    [Fact]
    public void A_checkpoint_that_is_cut_at_any_byte_still_resumes_to_the_same_output()
    {
        var whole = File.ReadAllBytes(_checkpoint);
        for (var length = 0; length < whole.Length; length++)
        {
            File.WriteAllBytes(_checkpoint, whole[..length]);
            Assert.InRange(TestRun.Of(_request).Run.Cost, 3, 4);
            Assert.Equal("k,v\na,1.10\nb,\nc,3\n", File.ReadAllText(_folder["out.csv"]));
        }
    }

    [Theory]
    [InlineData("DataPipe checkpoint 3\nmore", "newer DataPipe")]
    [InlineData("somebody's notes", "something else")]
    public void A_file_that_is_not_ours_to_read_is_refused_untouched(string content, string cause)
    {
        File.WriteAllText(_checkpoint, content);

        Assert.Contains(cause, Assert.Throws<PipelineRunException>(() => TestRun.Of(_request)).Message);
        Assert.Equal(content, File.ReadAllText(_checkpoint));
    }

    [Fact]
    public void Starting_afresh_warns_that_bought_answers_are_dropped() =>
        Assert.Contains("-Resume", Assert.Single(TestRun.Of(_request with { Resume = false }).Warnings));
}
