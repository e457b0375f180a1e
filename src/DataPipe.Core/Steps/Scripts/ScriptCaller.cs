using DataPipe.Core.Engine;
using DataPipe.Core.Hosting;

namespace DataPipe.Core.Steps.Scripts;

/// <summary>Calls a step's script on a copy of a record, and makes sense of whatever it returns.</summary>
internal sealed class ScriptCaller(Step step, RunContext run, IScript script)
{
    private bool _warned;

    public IScript Script => script;

    /// <summary>A <see cref="ScriptOutcome"/>; null if the script asked for nothing.</summary>
    /// <exception cref="DataPipeException">The script failed, or returned what no record can hold.</exception>
    public Value Call(RecordState record)
    {
        run.Environment.Cancellation.ThrowIfCancellationRequested();
        var context = new ScriptContext(record, run);
        var given = run.Host.ToObject(record.Current.ToValue());
        var (entries, loose) = (new MapBuilder(), new List<Value>());
        foreach (var item in script.Invoke(given, context.Variables))
        {
            var value = run.Host.ToValue(item);
            if (value.Kind != ValueKind.Map)
                loose.AddRange(value.IsNull ? [] : [value]);
            else if (ReferenceEquals(item, given))
                ProposeEdits(value.AsMap, record, context);
            else
                value.AsMap.ToList().ForEach(entry => entries.Set(entry.Key, entry.Value));
        }

        if (entries.Count == 0 && loose.Count > 0 && context.Proposals.Count == 0 && step.Provisions.Count == 1)
            return ScriptOutcome.Of(loose.Count == 1 ? loose[0] : Value.List(loose), context.Proposals, context.Rejection);
        if (loose.Count > 0 && !_warned)
        {
            _warned = true;
            run.Warn($"The script of step '{step.Name}' returned {loose[0].KindName}, which was ignored. Return a hashtable of fields, or call $Context.Propose.");
        }

        return ScriptOutcome.Of(entries.Count == 0 ? default(Value) : entries.Build(), context.Proposals, context.Rejection);
    }

    // The script changed $_ and returned it. Merging that with the record would double every list.
    private void ProposeEdits(ValueMap edited, RecordState record, ScriptContext context)
    {
        var original = run.Host.ToValue(run.Host.ToObject(record.Current.ToValue())).AsMap;
        foreach (var (field, value) in edited.Where(entry => !original.TryGet(entry.Key, out var known) || known != entry.Value))
            context.Proposals.Add(ScriptOutcome.Proposal(field, value, policy: step.Policy == Policy.Merge ? nameof(Policy.Overwrite) : null));
    }
}
