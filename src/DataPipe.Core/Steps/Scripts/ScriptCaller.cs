using System.Collections;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Scripts;
using DataPipe.Core.Hosting;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Steps.Scripts;

/// <summary>Calls a step's script on a copy of a record, and makes sense of whatever it returns.</summary>
internal sealed class ScriptCaller(Step step, RunContext run, IScript script)
{
    private readonly HashSet<string> _warned = [];

    public IScript Script => script;

    /// <summary>A <see cref="ScriptOutcome"/>; null if the script asked for nothing.</summary>
    /// <exception cref="DataPipeException">The script failed, or returned what no record can hold.</exception>
    public Value Call(RecordState record)
    {
        run.Environment.Cancellation.ThrowIfCancellationRequested();
        var context = new ScriptContext(record, run);
        var given = run.Host.ToObject(record.Current.ToValue());
        List<(Value Value, bool IsHashtable)> output = [];
        foreach (var item in context.Invoke(script, given, context.Variables, given, context))
        {
            var value = run.Host.ToValue(item);
            var isHashtable = run.Host.Unwrap(item) is IDictionary && !ReferenceEquals(item, given);
            if (
                value.Kind == ValueKind.Map
                && (
                    ReferenceEquals(item, given)
                    || (!isHashtable && !step.IsCollector && HasAllFields(value.AsMap, record))
                )
            )
                ProposeEdits(value.AsMap, record, context);
            else if (!value.IsNull)
                output.Add((value, isHashtable));
        }

        var answer =
            output.Count == 0 ? default
            : context.Proposals.Count == 0 && IsBareAnswer(output)
                ? AsAnswer(output.Count == 1 ? output[0].Value : Value.List(output.ConvertAll(item => item.Value)))
            : Gather(output.ConvertAll(item => item.Value));
        var outcome = ScriptOutcome.Of(answer, context.Proposals, context.Rejection);
        if (outcome.IsNull && _warned.Add("unreturned") && Edits(run.Host.ToValue(given).AsMap, record).Any())
            run.Warn(
                $"The script of step '{step.Name}' changed $_, which is a copy, and returned nothing. Return $_ to keep the changes."
            );
        return outcome;
    }

    private static bool HasAllFields(ValueMap map, RecordState record) =>
        record.Current.Shape.Names.All(name => map.TryGet(name, out _));

    // What a command gives, rather than a hashtable of fields: a value, an object or several of them.
    private bool IsBareAnswer(List<(Value Value, bool IsHashtable)> output) =>
        step.Provisions.Any(provision => provision.Expression is not null)
            ? output.Count > 1 || !output[0].IsHashtable
            : step.Provisions is [var only]
                && (output.Count > 1 || !output[0].IsHashtable)
                && !output.Exists(item => item.Value.Kind == ValueKind.Map && only.Column!.TryGet(item.Value, out _));

    private Value AsAnswer(Value value) =>
        step.Provisions is [{ Column: { } column }] ? ValueMap.Of((column.Name, value)) : value;

    private Value Gather(List<Value> output)
    {
        var fields = new MapBuilder();
        foreach (var value in output)
        {
            if (value.Kind != ValueKind.Map)
                WarnOnce(
                    $"returned {value.KindName}, which was ignored. Return a hashtable of fields, or call $Context.Propose."
                );
            foreach (var (name, entry) in value.Kind == ValueKind.Map ? value.AsMap : ValueMap.Empty)
            {
                if (fields.TryGet(name, out var earlier) && earlier != entry)
                    throw new ScriptException(
                        $"The script returned several values for '{name}'. Return one, or put them in a list.",
                        null
                    );
                fields.Set(name, entry);
            }
        }

        return fields.Count == 0 ? default(Value) : fields.Build();
    }

    // The script returned the record with its changes. Merging that with the record would double every list.
    private void ProposeEdits(ValueMap edited, RecordState record, ScriptContext context)
    {
        if (!HasAllFields(edited, record))
            WarnOnce("took a field off $_, which a script cannot do. Use a remove step.");
        foreach (var (field, value) in Edits(edited, record))
            context.Proposals.Add(
                ScriptOutcome.Proposal(
                    field,
                    value,
                    policy: step.Policy == Policy.Merge ? nameof(Policy.Overwrite) : null
                )
            );
    }

    // Compared with the record as the script saw it, which for a date or a number may be another form of the same.
    private IEnumerable<KeyValuePair<string, Value>> Edits(ValueMap edited, RecordState record)
    {
        var original = run.Host.ToValue(run.Host.ToObject(record.Current.ToValue())).AsMap;
        return edited.Where(entry => !original.TryGet(entry.Key, out var known) || known != entry.Value);
    }

    private void WarnOnce(string what)
    {
        if (_warned.Add(what))
            run.Warn($"The script of step '{step.Name}' {what}");
    }
}
