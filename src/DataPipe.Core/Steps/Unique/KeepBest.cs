using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Barriers;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Hosting;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Steps.Unique;

/// <summary>Makes one record of those with the same key, with the best value of each field.</summary>
internal sealed class KeepBest : GroupBarrier
{
    private readonly Step _step;
    private readonly RunContext _run;
    private readonly KeyReader _keys;
    private readonly SurvivorRule[] _rules;
    private readonly Arbiter _arbiter;
    private readonly bool _hasConfidence;

    public KeepBest(Step step, RunContext run, KeyReader keys, SurvivorRule[] rules)
        : base(step, run)
    {
        _step = step;
        _run = run;
        _keys = keys;
        _rules = rules;
        _arbiter = new Arbiter(step, run, leftOut: [.. rules.SelectMany(rule => rule.Fields)]);
        _hasConfidence = step.Setting["confidence"].Exists;
    }

    [MethodImpl(Hot.Path)]
    protected override void Apply(RecordState record, RecordBatch batch)
    {
        if (_hasConfidence)
            Rate(record, _arbiter.ClaimFor(batch.Scope).Confidence);
        foreach (var rule in _rules)
            rule.Check(record, _run.Fields);
        record.Scratch = _keys.Read(batch.Scope, batch.Log);
    }

    protected override GroupFold CreateFold(RecordBatch batch) =>
        _rules.Length == 0 ? new Fold(this) : new RuledFold(this);

    // The step's confidence is how far the whole record is trusted, so all its values compete with that.
    private void Rate(RecordState record, double confidence)
    {
        var shape = record.Current.Shape;
        for (var slot = 0; slot < shape.Count; slot++)
            record.Fields.SetClaim(
                slot,
                record.ClaimOn(_run.Fields.TargetOf(shape[slot])) with
                {
                    Confidence = confidence,
                }
            );
        record.Votes = null;
        record.Trace?.Rate(confidence);
    }

    private void Merge(RecordState first, RecordState member)
    {
        try
        {
            _arbiter.Absorb(first, member);
        }
        catch (ScriptException error)
        {
            // Half a merge would lose values unseen, and the duplicate has no other way out.
            var reason = _run.MaskFor(member).Text(_run.MaskFor(first).Text(error.Reason));
            throw new RunFailure("StepFailed", $"The resolver of step '{_step.Name}' failed. {reason}", member);
        }

        for (var slot = 0; first.DecimalComma && !member.DecimalComma && slot < member.Current.Shape.Count; slot++)
            first.NoteForeignValue(member.Current[slot], hasDecimalComma: false);
        member.End(RecordStatus.Filtered, _step);
        member.Trace?.Amend($"merged into the record of line {first.Line}");
    }

    private sealed class Fold(KeepBest step) : GroupFold
    {
        public override void Add(RecordState first, RecordState member) => step.Merge(first, member);
    }

    /// <summary>Shows each record to the fields' own rules, before the step's policy merges the other fields.</summary>
    private sealed class RuledFold(KeepBest step) : GroupFold
    {
        private readonly Survivor[] _survivors =
        [
            .. step._rules.Select(rule => Survivor.For(rule, step._step, step._run)),
        ];
        private bool _hasDuplicates;

        public override void Begin(RecordState first) => _hasDuplicates = false;

        public override void Add(RecordState first, RecordState member)
        {
            foreach (var survivor in _survivors)
            {
                if (!_hasDuplicates)
                    survivor.Begin(first);
                survivor.Add(member);
            }

            _hasDuplicates = true;
            step.Merge(first, member);
        }

        public override void End(RecordState first)
        {
            foreach (var survivor in _survivors)
            {
                if (_hasDuplicates)
                    survivor.End(first);
                else
                    survivor.EndAlone(first);
            }
        }
    }
}
