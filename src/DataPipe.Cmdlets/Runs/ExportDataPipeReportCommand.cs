using System.Text;
using DataPipe.Cmdlets.Formats;
using DataPipe.Core.Files;
using DataPipe.Core.Notify;
using DataPipe.Core.Runs.Report;

namespace DataPipe.Cmdlets.Runs;

[Cmdlet(VerbsData.Export, "DataPipeReport", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Run))]
[OutputType(typeof(FileInfo))]
public sealed class ExportDataPipeReportCommand : RunCmdlet
{
    // A report for a file waits for the end, so that a second run can be refused before anything is written.
    private PipelineRun? _only;

    [Parameter(Mandatory = true, Position = 0)]
    [Alias("OutputPath", "LiteralPath")]
    public string Path { get; set; } = "";

    [Parameter(Mandatory = true, ValueFromPipeline = true, ParameterSetName = nameof(Run))]
    [Alias("InputObject")]
    public PipelineRun? Run { get; set; }

    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = nameof(Id))]
    [ArgumentCompleter(typeof(RunIdCompleter))]
    public string Id { get; set; } = "";

    [Parameter]
    public SwitchParameter NoSamples { get; set; }

    [Parameter]
    public SwitchParameter NoClobber { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    protected override void ProcessRecord() =>
        OrStop(() =>
        {
            var path = ResolvePath(Path);
            var run = Run;
            if (ParameterSetName == nameof(Id) && !OrSkip(() => run = HistoryOf(Id).Get(Id), Id))
                return;
            if (Directory.Exists(path))
                OrSkip(
                    () =>
                        Export(
                            run!,
                            System.IO.Path.Combine(
                                path,
                                string.Concat(run!.Id.Select(c => char.IsAsciiLetterOrDigit(c) ? c : '-')) + ".html"
                            )
                        ),
                    run
                );
            else
                _only = _only is null
                    ? run
                    : throw new DataPipeException(
                        "SeveralRuns",
                        "A report is of one run. Pick one, or name a folder to get a file for each."
                    )
                    {
                        File = path,
                    };
        });

    protected override void EndProcessing()
    {
        if (_only is not null)
            OrStop(() => Export(_only, ResolvePath(Path)));
    }

    private void Export(PipelineRun run, string path)
    {
        if (run.UsesFile(path))
            throw new DataPipeException(
                "CannotWrite",
                "The file is one of the run's own data files. Give the report another name."
            )
            {
                File = path,
            };
        if (NoClobber)
            OutputTarget.RefuseExisting(path);
        if (!ShouldProcess(path, $"Write the report of run {run.Id}"))
            return;
        StagedFile.WriteAll(path, Encoding.UTF8.GetBytes(RunReport.ToHtml(run, withSamples: !NoSamples)));
        if (PassThru)
            EmitFile(path);
    }
}
