using System.Collections;
using System.Management.Automation.Language;
using DataPipe.Core.DotEnv;

namespace DataPipe.Cmdlets.DotEnv;

/// <summary>Completes -Environment from the .env.NAME files of the folder.</summary>
public sealed class EnvironmentCompleter : IArgumentCompleter
{
    public IEnumerable<CompletionResult> CompleteArgument(string commandName, string parameterName, string wordToComplete, CommandAst commandAst, IDictionary fakeBoundParameters)
    {
        using var shell = PowerShell.Create(RunspaceMode.CurrentRunspace);
        return shell.AddCommand("Get-ChildItem")
            .AddParameter("LiteralPath", fakeBoundParameters["Directory"] ?? ".").AddParameter("Filter", ".env.*").AddParameter("Force").AddParameter("Name").AddParameter("ErrorAction", "Ignore")
            .Invoke<string>()
            .Select(file => file.Split('.') is ["", "env", var name] and not [.., "local" or "example" or "schema"] ? name : "")
            .Where(name => name.Length > 0 && name.All(EnvNames.IsPart) && name.StartsWith(wordToComplete, StringComparison.OrdinalIgnoreCase))
            .Select(name => new CompletionResult(name));
    }
}
