using System.Collections;
using DataPipe.Core.Hosting;

namespace DataPipe.Core.Rules.Combinators;

/// <summary>A script block as a rule. It sees <c>$_</c>, <c>$Options</c>, <c>$Field</c> and <c>$Record</c>.</summary>
internal sealed class ScriptRule
{
    private readonly IScript _script;
    private readonly Value _options;
    private readonly bool _readsRecord;

    public ScriptRule(IScript script, RuleOptions options)
    {
        options.Compiler.Needs.CallerThread = true;
        _script = script;
        _options = options.Given.Value;

        // Making the whole record into an object costs more than most scripts do.
        _readsRecord = script.Text.Contains("Record", StringComparison.OrdinalIgnoreCase);
        options.Compiler.Needs.WholeRecord |= _readsRecord;
    }

    public static RuleDescriptor Describe(IScript script, bool isCheck) =>
        new("script", RuleInput.Filled, "A script block.")
        {
            IsCheck = isCheck,
            TakesAnyOptions = true,
            Create = options =>
            {
                var rule = new ScriptRule(script, options);
                return isCheck
                    ? (ref value, in call) =>
                        rule.Test(value, call) ? null : $"does not pass the rule '{options.RuleName}'"
                    : rule.Rewrite;
            },
        };

    public static IHost HostOf(in RuleCall call) =>
        call.Scope.Environment.Host
        ?? throw new DataPipeException(
            "ScriptFailed",
            "A script block or class can run as a rule only in the PowerShell session that gave it."
        );

    /// <summary>Options as a hashtable of their own, so that no script can change what the next one sees.</summary>
    public static Hashtable ToHashtable(in Value options, IHost host)
    {
        var table = new Hashtable(StringComparer.OrdinalIgnoreCase);
        foreach (var (name, value) in options.Kind == ValueKind.Map ? options.AsMap : ValueMap.Empty)
            table[name] = host.ToObject(value);
        return table;
    }

    public bool Test(in Value value, in RuleCall call)
    {
        var result = Invoke(value, call, out var outputs);
        return result.Kind == ValueKind.Boolean
            ? result.AsBoolean
            : throw new DataPipeException(
                "ScriptFailed",
                $"The script must return $true or $false, but returned {(outputs == 0 ? "nothing" : outputs > 1 ? $"{outputs} values" : result.KindName)}."
            );
    }

    /// <summary>No output leaves the value as it is; several make a list.</summary>
    public string? Rewrite(ref Value value, in RuleCall call)
    {
        var result = Invoke(value, call, out var outputs);
        value = outputs == 0 ? value : result;
        return null;
    }

    private Value Invoke(in Value value, in RuleCall call, out int outputs)
    {
        var host = HostOf(call);
        var current = host.ToObject(value);
        var options = ToHashtable(_options, host);
        List<KeyValuePair<string, object?>> variables = [new("Options", options), new("Field", call.Field)];
        if (_readsRecord)
            variables.Add(new("Record", host.ToObject(call.Scope.Record.ToValue())));
        var output = _script.Invoke(current, variables, current, options);
        outputs = output.Count;
        return outputs == 1 ? host.ToValue(output[0]) : Value.List([.. output.Select(host.ToValue)]);
    }
}
