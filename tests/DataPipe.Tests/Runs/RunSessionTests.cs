using DataPipe.Core.Runs.Execution;
using DataPipe.Tests.Pipelines;

namespace DataPipe.Tests.Runs;

public sealed class RunSessionTests
{
    [Fact]
    public void An_unforeseen_fault_fails_the_run_like_any_other_and_shows_no_secret()
    {
        using var folder = new TempFolder();
        File.WriteAllText(folder["out.csv"], "old");
        var request = new RunRequest(TestRun.Compile("steps: [{ select: a }]")) { OutputPath = folder["out.csv"] };
        request.Secrets.Add("hunter2-key");
        using var session = new RunSession(request, new TestRun());
        session.Start();

        var error = Assert.Throws<PipelineRunException>(() =>
            session.Add(0, (_, _) => throw new InvalidOperationException("Lost hunter2-key."))
        );

        Assert.Equal(
            ("UnexpectedError", RunStatus.Failed, error.Message),
            (error.ErrorId, error.Run.Status, error.Run.Error)
        );
        Assert.Contains(nameof(InvalidOperationException), error.Message);
        Assert.DoesNotContain("hunter2", error.ToString());
        Assert.Equal("old", File.ReadAllText(folder["out.csv"]));
    }
}
