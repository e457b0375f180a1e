using System.Collections;
using System.Net;
using System.Security;
using DataPipe.Cmdlets.Adapters;
using DataPipe.Cmdlets.Objects;
using DataPipe.Core.Config;
using DataPipe.Core.Objects;
using DataPipe.Core.Objects.Writing;

namespace DataPipe.Cmdlets.Config;

[Cmdlet(VerbsCommon.Set, "DataPipeValue", DefaultParameterSetName = PathOne, SupportsShouldProcess = true)]
[OutputType(typeof(FileInfo))]
public sealed class SetDataPipeValueCommand : ConfigEditCmdlet
{
    private const string PathOne = "Path";
    private const string PathMany = "PathSetting";
    private const string LiteralOne = "LiteralPath";
    private const string LiteralMany = "LiteralPathSetting";

    private List<(ConfigName Name, Value Value)> _settings = [];

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = PathOne)]
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = PathMany)]
    [SupportsWildcards]
    public string[] Path { get; set; } = [];

    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = LiteralOne)]
    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = LiteralMany)]
    [Alias("PSPath")]
    public string[] LiteralPath { get; set; } = [];

    [Parameter(Mandatory = true, Position = 1, ParameterSetName = PathOne)]
    [Parameter(Mandatory = true, Position = 1, ParameterSetName = LiteralOne)]
    [ArgumentCompleter(typeof(ConfigNameCompleter))]
    public string Name { get; set; } = "";

    [Parameter(Mandatory = true, Position = 2, ParameterSetName = PathOne)]
    [Parameter(Mandatory = true, Position = 2, ParameterSetName = LiteralOne)]
    [AllowNull]
    [AllowEmptyString]
    [AllowEmptyCollection]
    public object? Value { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = PathMany)]
    [Parameter(Mandatory = true, ParameterSetName = LiteralMany)]
    public IDictionary? Setting { get; set; }

    protected override void BeginProcessing() =>
        OrStop(() =>
        {
            var mapper = new ValueMapper(
                new PowerShellObjects(),
                new MappingOptions { Normalizers = ObjectReader.Normalizers, Reveal = Reveal }
            );
            var given = Setting is null ? [(Name, Value)] : PSObjects.Entries(Setting);
            _settings =
            [
                .. given.Select(setting =>
                    (ConfigName.Parse(setting.Name), AsTyped(setting.Value, mapper.ToValue(setting.Value)))
                ),
            ];
        });

    protected override void ProcessRecord() =>
        ForEachFile(Path, LiteralPath, file =>
            Edit(file, $"Set {string.Join(", ", _settings.Select(setting => setting.Name.Text))}", editor =>
                _settings.ForEach(setting => editor.Set(setting.Name, setting.Value))
            )
        );

    // PowerShell makes the numbers 1.1, 30 and 644 of the arguments 1.10, 30s and 0644, but remembers how they were
    // typed: ToString gives that, and a new wrapper around the number does not.
    private static Value AsTyped(object? given, in Value value)
    {
        if (given is not PSObject argument || value.Kind != ValueKind.Number)
            return value;
        var typed = argument.ToString();
        if (typed == new PSObject(argument.BaseObject).ToString())
            return value;
        if (Core.Values.Value.TryParseNumber(typed, out var number))
            return number;
        var isBareFraction = typed is ['.', .., >= '0' and <= '9'];
        return isBareFraction ? value : typed;
    }

    private string Reveal(SecureString secure)
    {
        var text = new NetworkCredential("", secure).Password;
        Secrets.Add(text);
        return text;
    }
}
