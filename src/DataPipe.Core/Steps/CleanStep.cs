using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Hosting;
using DataPipe.Core.Plans;
using DataPipe.Core.Rules;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Steps;

/// <summary>Rewrites fields by rules. A value keeps its source and confidence.</summary>
internal sealed class CleanStep(Step step, RunContext run, (Target Target, RuleChain Rules)[] entries)
    : RecordAction("clean")
{
    private readonly bool _watched = run.IsWatched;
    private readonly ShapeMap<Target[]> _columns = new(shape => [.. shape.Names.Select(run.Fields.TargetOf)]);

    public static void Compile(StepBuilder builder, Setting setting)
    {
        List<(string Field, RuleChain Rules)> entries = [];
        foreach (var entry in setting.Entries())
        {
            var rules = builder.Rules(entry, RuleUse.Clean);
            if (
                setting.IsUnordered
                && rules.FieldsRead.FirstOrDefault(field => !FieldNames.Same(field, entry.Key) && setting[field].Exists)
                    is { } other
            )
                entry.Error(
                    $"A hashtable has no order, and the rules of '{entry.Key}' read '{other}'. Use [ordered]@{{ ... }}.",
                    "UnorderedEntries"
                );
            entries.Add((entry.Key, rules));
            builder.Writes.Add(entry.Key);
            if (entry.Key == FieldNames.All)
                continue;
            builder.Read(entry.Key, entry, FillsBlanks(rules));
            if (FillsBlanks(rules))
                builder.Reshape += (columns, step) => columns.Add(entry.Key);
        }

        builder.Open = (step, run) =>
            new CleanStep(step, run, [.. entries.Select(entry => (run.Fields.TargetOf(entry.Field), entry.Rules))]);
    }

    [MethodImpl(Hot.Path)]
    protected override void Apply(RecordState record, RecordBatch batch)
    {
        var row = record.Current;
        foreach (var (target, rules) in entries)
        {
            if (target.Path.SlotIn(row.Shape) is >= 0 and var slot)
                Rewrite(ref row[slot], target, rules, record, batch);
            else if (target.Path.Name == FieldNames.All)
                RewriteAll(rules, record, batch);
            else
                RewriteNested(target, rules, record, batch);
        }
    }

    private static bool FillsBlanks(RuleChain rules)
    {
        var value = Value.Null;
        return !rules.NeedsCallerThread
            && rules.Apply(ref value, new RuleCall(new Scope(new RunEnvironment()), "", new RuleLog()))
            && !value.IsNull;
    }

    [MethodImpl(Hot.Path)]
    private void RewriteNested(Target target, RuleChain rules, RecordState record, RecordBatch batch)
    {
        var present = target.Path.TryGet(record.Current, out var value);
        Rewrite(ref value, target, rules, record, batch);
        if (present || !value.IsNull)
            target.Path.Set(record.Current, value);
    }

    [MethodImpl(Hot.Path)]
    private void RewriteAll(RuleChain rules, RecordState record, RecordBatch batch)
    {
        var targets = _columns[record.Current.Shape];
        for (var slot = 0; slot < targets.Length; slot++)
        {
            ref var cell = ref record.Current[slot];
            if (cell.IsText)
                Rewrite(ref cell, targets[slot], rules, record, batch);
            else if (cell.IsContainer)
                cell = RewriteInside(cell, targets[slot], rules, record, batch);
        }
    }

    private Value RewriteTexts(Value value, Target target, RuleChain rules, RecordState record, RecordBatch batch)
    {
        if (value.IsText)
            Rewrite(ref value, target, rules, record, batch);
        return value.IsContainer ? RewriteInside(value, target, rules, record, batch) : value;
    }

    // A method of its own, so that the closure is made for each container and not for each value.
    private Value RewriteInside(Value value, Target target, RuleChain rules, RecordState record, RecordBatch batch) =>
        value.WithEach(member => RewriteTexts(member, target, rules, record, batch));

    [MethodImpl(Hot.Inline)]
    private void Rewrite(ref Value value, Target target, RuleChain rules, RecordState record, RecordBatch batch)
    {
        var log = batch.Log;
        log.HideValues = target.IsSecret;
        if (_watched)
            RewriteWatched(ref value, target, rules, record, batch);
        else if (!rules.Apply(ref value, batch.Scope, target.Path, log))
            Fail(ref value, record, log);
    }

    private void Fail(ref Value value, RecordState record, RuleLog log)
    {
        record.Outcome.Fail(log);
        if (step.OnError == OnError.Clear)
            value = default;
    }

    private void RewriteWatched(ref Value value, Target target, RuleChain rules, RecordState record, RecordBatch batch)
    {
        var changes = new List<RuleChange>();
        var result = value;
        var log = new RuleLog { Changes = changes, HideValues = target.IsSecret };
        if (!rules.Apply(ref result, batch.Scope, target.Path, log))
        {
            if (step.OnError == OnError.Clear && !result.IsNull)
                changes.Add(FieldClearing.Change(target.Path.Name, result));
            Fail(ref result, record, log);
        }

        if (result != value && run.Listener?.Vetoes(step, record, target.Path.Name, value, result) == true)
            return;
        record.Trace?.Changed(target.NameIn(record.Current), changes);
        value = result;
    }
}
