using System.Collections;
using System.Management.Automation.Language;
using DataPipe.Core.Formats;

namespace DataPipe.Cmdlets.Formats;

/// <summary>Completes an argument from a list of names, quoting those that need it.</summary>
public abstract class NameCompleter : IArgumentCompleter
{
    private protected NameCompleter()
    {
    }

    public IEnumerable<CompletionResult> CompleteArgument(string commandName, string parameterName, string wordToComplete, CommandAst commandAst, IDictionary fakeBoundParameters) =>
        from name in Names(fakeBoundParameters)
        where name.StartsWith(wordToComplete.Trim('\'', '"'), StringComparison.OrdinalIgnoreCase)
        let isPlain = char.IsAsciiLetter(name[0]) && name.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-')
        select new CompletionResult(isPlain ? name : $"'{CodeGeneration.EscapeSingleQuotedStringContent(name)}'", name, CompletionResultType.ParameterValue, name);

    private protected abstract IEnumerable<string> Names(IDictionary bound);
}

/// <summary>The formats of the session, registered ones included.</summary>
public sealed class FormatCompleter : NameCompleter
{
    private protected override IEnumerable<string> Names(IDictionary bound) => DataPipeCmdlet.PerSession<FormatRegistry>().All.Select(format => format.Name);
}

public sealed class EncodingCompleter : NameCompleter
{
    private protected override IEnumerable<string> Names(IDictionary bound) => Encodings.CommonNames;
}

public sealed class DelimiterCompleter : NameCompleter
{
    private protected override IEnumerable<string> Names(IDictionary bound) => [",", ";", "tab", "|"];
}

public sealed class QuoteCompleter : NameCompleter
{
    private protected override IEnumerable<string> Names(IDictionary bound) => ["double", "single", "none"];
}

/// <summary>The sheets of the workbook that -Path or -LiteralPath names.</summary>
public sealed class SheetCompleter : NameCompleter
{
    private protected override IEnumerable<string> Names(IDictionary bound)
    {
        if (((bound["LiteralPath"] ?? bound["Path"]) is var given && given is IList { Count: > 0 } several ? several[0] : given)?.ToString() is not { Length: > 0 } path)
            return [];

        // A completer has no session state of its own, and the path starts at PowerShell's location rather than the process's.
        using var shell = PowerShell.Create(RunspaceMode.CurrentRunspace);
        var found = shell.AddCommand("Convert-Path").AddParameter("LiteralPath", path).AddParameter("ErrorAction", ActionPreference.Ignore).Invoke<string>();
        return found.Count > 0 ? Workbooks.SheetNames(found[0]).Where(name => name.Length > 0) : [];
    }
}
