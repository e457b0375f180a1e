namespace DataPipe.Cmdlets.DotEnv;

[Cmdlet(VerbsCommon.Get, "DotEnv", DefaultParameterSetName = PathSet)]
[OutputType(typeof(DotEnvVariable))]
public sealed class GetDotEnvCommand : DotEnvLoadCmdlet
{
    [Parameter]
    public SwitchParameter NoTypeDetection { get; set; }

    [Parameter]
    public SwitchParameter ShowSecrets { get; set; }

    protected override void EndProcessing() => OrStop(() =>
    {
        var maker = new VariableMaker(Processor) { DetectTypes = !NoTypeDetection, ShowSecrets = ShowSecrets };
        var variables = Resolve().Select(Filter.Admits, Warn).Select(maker.Make).ToList();
        FlushWarnings();
        WriteObject(variables, enumerateCollection: true);
    });
}
