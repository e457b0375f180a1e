using System.Reflection;
using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Compiler;
using DataPipe.Core.Formats;
using DataPipe.Core.Hosting;

namespace DataPipe.Cmdlets.Formats;

[Cmdlet(VerbsLifecycle.Register, "DataPipeFormat", DefaultParameterSetName = ByScript)]
[OutputType(typeof(FormatInfo))]
public sealed class RegisterDataPipeFormatCommand : DataPipeCmdlet
{
    private const string ByScript = "Script";

    [Parameter(Mandatory = true, Position = 0)]
    [ValidatePattern(@"\A[A-Za-z][A-Za-z0-9_-]*\z")]
    public string Name { get; set; } = "";

    [Parameter(ParameterSetName = ByScript)]
    public ScriptBlock? Read { get; set; }

    [Parameter(ParameterSetName = ByScript)]
    public ScriptBlock? Write { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Type))]
    public Type? Type { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Instance))]
    public IFormat? Instance { get; set; }

    [Parameter]
    [ValidatePattern(@"\A\.?[^./\\]+\z")]
    public string[]? Extension { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string MimeType { get; set; } = "text/plain";

    [Parameter]
    public string? Description { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    protected override void EndProcessing() =>
        OrStop(() =>
        {
            var formats = PerSession<StandardFormats>();
            if (
                !Force
                && formats.All.Any(known =>
                    !known.GivesWay && known.Name.Equals(Name, StringComparison.OrdinalIgnoreCase)
                )
            )
                throw new DataPipeException(
                    "FormatExists",
                    $"There is a format named '{Name}' already. Use -Force to replace it."
                );
            var bare = new FormatDescriptor(
                Name,
                Description ?? "",
                MimeType,
                [.. (Extension ?? [Name]).Select(extension => "." + extension.TrimStart('.').ToLowerInvariant())]
            );
            var format = ParameterSetName == ByScript ? FromScripts(bare) : FromClass(bare, Instance ?? Create(Type!));
            formats.Register(format);
            if (PassThru)
                WriteObject(GetDataPipeFormatCommand.Describe(format));
        });

    private static IFormat Create(Type type) =>
        typeof(IFormat).IsAssignableFrom(type) && !type.IsAbstract && type.GetConstructor([]) is { } constructor
            ? Call(() => (IFormat)constructor.Invoke(null))
            : throw new DataPipeException(
                "InvalidFormat",
                $"[{type.Name}] must implement [DataPipe.IFormat] and have a constructor without parameters."
            );

    private static FormatDescriptor FromClass(FormatDescriptor bare, IFormat format) =>
        ScriptedFormat.Complete(
            bare,
            text => [new ObjectReader().ToValue(Call(() => format.Read(text)))],
            value => Call(() => format.Write(new ObjectWriter().ToObject(value))) ?? ""
        );

    // Whatever a user's class throws is a fault of the format, not of the module.
    private static T Call<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (error is not (PipelineStoppedException or DataPipeException))
        {
            throw new ScriptException(
                (error is TargetInvocationException { InnerException: { } inner } ? inner : error).Message,
                error
            );
        }
    }

    private FormatDescriptor FromScripts(FormatDescriptor bare)
    {
        var read = Read is null ? null : new PowerShellScript(Read);
        var write = Write is null ? null : new PowerShellScript(Write);
        if (read is null && write is null)
            throw new DataPipeException("InvalidFormat", "A format needs -Read, -Write or both, or else -Type.");
        return ScriptedFormat.Complete(bare, read is null ? null : ReadText, write is null ? null : WriteText);

        IReadOnlyList<Value> ReadText(string text)
        {
            var output = read.Invoke(text, [], text);
            return [new ObjectReader().ToValue(output.Count == 1 ? output[0] : output.ToArray())];
        }

        string WriteText(Value value)
        {
            var item = new ObjectWriter().ToObject(value);
            return string.Join('\n', write.Invoke(item, [], [item]).Select(LanguagePrimitives.ConvertTo<string>));
        }
    }
}
