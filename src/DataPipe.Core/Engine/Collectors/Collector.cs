using DataPipe.Core.Calls;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Engine.Collectors;

/// <summary>What all collectors share: turning an answer into proposals, and dealing with the lack of one.</summary>
internal abstract class Collector(Step step, RunContext run) : RecordAction("expression")
{
    private readonly IBudget? _ownBudget = run.Calls.OwnBudgetOf(step);
    private readonly bool _hasSuccessor =
        step.Budget is not null
        && run.Plan.Steps.SkipWhile(other => other != step)
            .Skip(1)
            .Any(later =>
                later.IsCollector
                && later.Provides.Any(field => step.Provides.Any(own => FieldNames.Overlap(own, field)))
            );
    private int _isUnchecked = 1;

    /// <summary>
    /// The columns that the step reads of a table without decimal commas; none if it reads the row as a whole.
    /// Null for any other source.
    /// </summary>
    public FieldPath[]? ForeignColumns { get; init; }

    protected Step Step => step;

    protected RunContext Context => run;

    protected Arbiter Arbiter { get; } = new(step, run);

    /// <summary>One for each of the step's provisions.</summary>
    protected Target[] Targets { get; } =
    [.. step.Provisions.Select(provision => run.Fields.TargetOf(provision.Field))];

    [MethodImpl(Hot.Path)]
    public override void Run(ReadOnlySpan<RecordState> records, RecordBatch batch)
    {
        batch.Counts.Of(step).Asked += records.Length;
        base.Run(records, batch);
    }

    /// <summary>Proposes each provided field from an answer, and counts the hit.</summary>
    /// <param name="confidence">Replaces the step's.</param>
    protected void Take(in Value answer, RecordState record, RecordBatch batch, double? confidence = null) =>
        CountHit(Propose(answer, record, batch, confidence), batch);

    [MethodImpl(Hot.Inline)]
    protected void CountHit(bool isHit, RecordBatch batch) => batch.Counts.Of(step).Hits += isHit ? 1 : 0;

    /// <summary>Proposes each provided field from an answer. True if any value was usable.</summary>
    protected bool Propose(in Value answer, RecordState record, RecordBatch batch, double? confidence = null)
    {
        if (_isUnchecked > 0 && answer.Kind == ValueKind.Map)
            CheckSpelling(answer.AsMap.Shape);
        if (batch.Scope.DecimalComma && ForeignColumns is { } columns)
            NoteForeignCells(answer, columns, record, batch);
        batch.Scope.Item = answer;
        var claim = Arbiter.ClaimFor(batch.Scope);
        claim = claim with { Confidence = confidence ?? claim.Confidence };
        var isHit = false;
        for (var index = 0; index < Targets.Length; index++)
            isHit |= Arbiter.Offer(
                record,
                Targets[index],
                ValueOf(step.Provisions[index], answer, batch),
                claim,
                batch
            );
        return isHit;
    }

    /// <summary>Deals with a record for whose call there is no money. It does not count as asked.</summary>
    protected void FallShort(RecordState record, RecordBatch batch)
    {
        batch.Counts.Of(step).Asked--;
        var isOwn = _ownBudget is { } own && own.Limit - own.Spent < step.Cost;
        var message = isOwn
            ? FormattableString.Invariant($"A call at {step.Cost} would pass this step's own budget of {step.Budget}.")
            : FormattableString.Invariant($"A call at {step.Cost} would pass the budget of {run.Calls.Budget.Limit}.");

        // A step's own budget must not keep a record from the sources after it.
        if (run.Plan.WhenSpent == WhenSpent.Continue || (isOwn && _hasSuccessor))
            record.Outcome.Fail(null, RunCalls.BudgetRule, message);
        else
            record.Outcome.Reject(null, RunCalls.BudgetRule, message);
    }

    protected virtual Value ValueOf(Provision provision, in Value answer, RecordBatch batch) =>
        provision.Expression is { } expression ? expression.Evaluate(batch.Scope)
        : provision.Column!.TryGet(answer, out var value) ? value
        : Targets.Length == 1 && answer.Kind != ValueKind.Map ? answer
        : default;

    protected void Miss(RecordState record)
    {
        record.Outcome.Reason = "found nothing";
        if (!step.RejectsMiss)
            return;
        var keys = step
            .KeyFields.Distinct()
            .Select(name =>
                run.Fields.TargetOf(name) is { IsSecret: false } key
                    ? $"{name} {key.Path.Get(record.Current).Describe()}"
                    : name
            )
            .ToList();
        record.Outcome.Reject(
            keys.Count == 1 ? step.KeyFields[0] : null,
            "miss",
            $"Nothing was found{(keys.Count == 0 ? "" : $" for {string.Join(" and ", keys)}")}."
        );
    }

    // The step's own expressions read the cells too, so the doubt must reach the scope before they run.
    private static void NoteForeignCells(Value row, FieldPath[] columns, RecordState record, RecordBatch batch)
    {
        var cells = columns.Select(column => column.TryGet(row, out var cell) ? cell : default).DefaultIfEmpty(row);
        if (!cells.Any(RecordState.MayBeThousands))
            return;
        record.DecimalComma = false;
        batch.Scope.DecimalComma = false;
    }

    // An answer may leave a field out, but one that has a name so alike shows a slip, which would be paid for with every call.
    private void CheckSpelling(Shape answer)
    {
        if (Interlocked.Exchange(ref _isUnchecked, 0) == 0)
            return;
        var names = step
            .Provisions.SelectMany(provision => provision.Expression?.ItemMembers ?? [provision.Column!.RootName])
            .ToList();
        var unused = answer.Names.Where(key => !names.Exists(name => FieldNames.Overlap(name, key))).ToList();
        foreach (var name in names.Where(name => !answer.Names.Any(key => FieldNames.Overlap(name, key))))
        {
            if (Spelling.Nearest(name, unused) is { } nearest)
                run.Warn($"The first answer of step '{step.Name}' has no '{name}'. Did you mean '{nearest}'?");
        }
    }
}
