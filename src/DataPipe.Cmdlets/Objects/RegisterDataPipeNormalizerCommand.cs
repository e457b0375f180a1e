using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Objects;

namespace DataPipe.Cmdlets.Objects;

[Cmdlet(VerbsLifecycle.Register, "DataPipeNormalizer", DefaultParameterSetName = "Add")]
[OutputType(typeof(void))]
public sealed class RegisterDataPipeNormalizerCommand : DataPipeCmdlet
{
    [Parameter(Mandatory = true, Position = 0)]
    public object Type { get; set; } = "";

    [Parameter(Position = 1, ParameterSetName = "Add")]
    public ScriptBlock? To { get; set; }

    [Parameter(Position = 2, ParameterSetName = "Add")]
    public ScriptBlock? From { get; set; }

    [Parameter(ParameterSetName = "Add")]
    public SwitchParameter Force { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Remove))]
    public SwitchParameter Remove { get; set; }

    protected override void EndProcessing() =>
        OrStop(() =>
        {
            var target = TypeNames.TypeOrName(Type);
            var name = target.ToString()!;
            var normalizers = ObjectReader.Normalizers;
            if (Remove)
            {
                normalizers.Remove(name);
                return;
            }

            if (To is null && From is null)
                throw new DataPipeException("InvalidOptions", "Give -To, -From or both.");
            if (!Force && normalizers.Contains(name))
                throw new DataPipeException(
                    "NameTaken",
                    $"There is a normalizer for {name} already. Use -Force to replace it."
                );
            normalizers.Register(
                new Normalizer(name, target as Type)
                {
                    To = To is { } to ? item => PowerShellObjects.Call(new PowerShellScript(to), item) : null,
                    From = From is { } source
                        ? (data, wanted) => PowerShellObjects.Call(new PowerShellScript(source), data, wanted)
                        : null,
                }
            );
        });
}
