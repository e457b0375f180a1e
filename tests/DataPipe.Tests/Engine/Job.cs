using System.Text;
using DataPipe.Core.Runs.Execution;
using DataPipe.Tests.Pipelines;

namespace DataPipe.Tests.Engine;

/// <summary>A folder with a pipeline file in it, which is run with no shell.</summary>
internal sealed class Job : IDisposable
{
    private readonly TempFolder _folder = new();

    public string this[string name] => _folder[name];

    public IEnumerable<string> Files =>
        Directory.GetFiles(_folder.Path).Select(Path.GetFileName).Order(StringComparer.Ordinal);

    /// <summary>Reads the input as a file of rejects, as -Records record does.</summary>
    public static RunRequest FedBack(RunRequest request) =>
        request with
        {
            Input = request.Input with { Records = "record" },
        };

    public Job With(string name, string content)
    {
        _folder.Write(name, content);
        return this;
    }

    public string Read(string name) => File.ReadAllText(this[name]);

    /// <summary>Any file as text in which ASCII can be found, be it stored as UTF-8 or UTF-16.</summary>
    public string ReadRaw(string name) => Encoding.Latin1.GetString(File.ReadAllBytes(this[name])).Replace("\0", "");

    public TestRun Run(string yaml, Func<RunRequest, RunRequest> change = null)
    {
        var request = new RunRequest(TestRun.Compile(yaml, _folder.Write("job.yaml", yaml)));
        return TestRun.Of(change?.Invoke(request) ?? request);
    }

    /// <summary>Runs from -Path to -OutputPath.</summary>
    public TestRun Run(string yaml, string input, string output, Func<RunRequest, RunRequest> change = null) =>
        Run(yaml, request =>
            (change ?? (same => same))(request with { InputPaths = [this[input]], OutputPath = this[output] })
        );

    public PipelineRunException Fail(string yaml, Func<RunRequest, RunRequest> change = null) =>
        Assert.Throws<PipelineRunException>(() => Run(yaml, change));

    public void Dispose() => _folder.Dispose();
}
