using DataPipe.Core.Hosting;

namespace DataPipe.Cmdlets.Adapters;

/// <summary>A script block as Core calls it: in a scope of its own below the caller's, where any error ends it.</summary>
internal sealed class PowerShellScript(ScriptBlock block) : IScript
{
    public ScriptBlock Block => block;

    public string Text => field ??= block.ToString();

    public IReadOnlyList<string>? FieldsRead => ScriptReads.Of(block);

    public IReadOnlyList<object?> Invoke(object? current, IReadOnlyList<KeyValuePair<string, object?>> variables, params object?[] arguments)
    {
        // A command that failed and carried on would otherwise pass for "no answer".
        List<PSVariable> scope = [new("_", current), new("PSItem", current), new("ErrorActionPreference", ActionPreference.Stop)];
        foreach (var (name, value) in variables)
            scope.Add(new PSVariable(name, value));
        try
        {
            return block.InvokeWithContext((System.Collections.IDictionary?)null, scope, arguments);
        }
        catch (RuntimeException error) when (error is not PipelineStoppedException)
        {
            var record = error.ErrorRecord;
            throw new ScriptException(record?.ErrorDetails?.Message ?? record?.Exception?.Message ?? error.Message, error, record?.ScriptStackTrace);
        }
        catch (FlowControlException error) when (error is BreakException or ContinueException or ExitException)
        {
            throw new ScriptException("The script used break, continue or exit outside a loop. Use return.", null);
        }
    }

    public override string ToString() => $"{{{Text}}}";
}
