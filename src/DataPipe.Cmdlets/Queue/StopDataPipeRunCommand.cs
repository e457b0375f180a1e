namespace DataPipe.Cmdlets.Queue;

[Cmdlet(VerbsLifecycle.Stop, "DataPipeRun", SupportsShouldProcess = true, DefaultParameterSetName = nameof(Run))]
[OutputType(typeof(PipelineRun))]
public sealed class StopDataPipeRunCommand : QueuedRunCmdlet
{
    [Parameter]
    public SwitchParameter PassThru { get; set; }

    protected override void ProcessRecord()
    {
        foreach (var id in Ids)
            OrSkip(() => Stop(id), id);
    }

    private void Stop(string id)
    {
        using var queued = Open(id);
        if (!ShouldProcess(queued.Id, "Stop the run"))
            return;
        queued.Stop();
        if (PassThru)
            WriteObject(queued.Run);
    }
}
