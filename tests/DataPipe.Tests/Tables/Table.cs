using DataPipe.Core.Runs.Execution;
using DataPipe.Tests.Engine;
using DataPipe.Tests.Pipelines;

namespace DataPipe.Tests.Tables;

/// <summary>Runs steps over a small table, and gives the result as one line with | between its rows.</summary>
internal sealed record Table(string Text, TestRun Test)
{
    public PipelineRun Run => Test.Run;

    /// <param name="rows">JSON Lines if it starts with a brace, and else CSV, with | between the rows.</param>
    public static Table Of(string rows, string steps, Func<RunRequest, RunRequest> change = null, string format = null)
    {
        var input = rows.StartsWith('{') ? "jsonl" : "csv";
        var output = $"out.{format ?? input}";
        using var job = new Job().With($"in.{input}", rows.Replace('|', '\n') + "\n");
        var test = job.Run($"steps: [{steps}]", $"in.{input}", output, change);
        return new(File.Exists(job[output]) ? job.Read(output).TrimEnd().ReplaceLineEndings("|") : null, test);
    }

    /// <summary>The message with which the steps are refused, or the run fails.</summary>
    public static string Failure(string rows, string steps) =>
        Assert.ThrowsAny<DataPipeException>(() => Of(rows, steps)).Message;
}
