using DataPipe.Cmdlets.Formats;
using DataPipe.Core.Compiler;
using DataPipe.Core.Files;
using DataPipe.Core.Formats;
using DataPipe.Core.Profiling;

namespace DataPipe.Cmdlets.Profiling;

/// <summary>What the cmdlets that profile a file share: the options for reading it, and the pass over it.</summary>
public abstract class ProfilingCmdlet : FileReadingCmdlet
{
    private protected ProfilingCmdlet() { }

    [Parameter]
    [ArgumentCompleter(typeof(FormatCompleter))]
    public string? Format { get; set; }

    private protected static void RefuseInput(string output, string input)
    {
        if (RealPath.Same(output, input))
            throw new DataPipeException("CannotWrite", "The file is the input. Give the output another name.")
            {
                File = output,
            };
    }

    private protected TableProfile ReadProfile(string file, ReadOptions options)
    {
        using var input = InputFile.Open(file, options, PerSession<StandardFormats>());
        var profile = TableProfile.Read(input, Tick);
        WriteVerbose(input.Info.Describe());
        return profile;
    }

    private protected void WarnOfGaps(TableProfile profile)
    {
        foreach (var warning in profile.Warnings())
            Warn(DataPipeException.Describe(profile.Source.Input?.Path, 0, null, warning));
        FlushWarnings();
    }

    private void Tick()
    {
        Cancellation.ThrowIfCancellationRequested();
        FlushWarnings();
    }
}
