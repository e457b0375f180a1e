using DataPipe.Core.Calls;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine.Collectors;

/// <summary>A collector whose answers come through the broker, so that they are shared, cached and paid for.</summary>
internal class CallCollector(Step step, RunContext run, CallSource source) : Collector(step, run)
{
    private readonly CallStep _call = new(step.Name, source, step.Cost, step.CacheFor)
    {
        ChargesMisses = step.ChargesMisses,
        OwnBudget = run.Calls.OwnBudgetOf(step),
    };
    private readonly CallBroker _broker = run.Mode.BrokerFor(step, run.Calls);

    public CallSource Source => source;

    /// <summary>The answer that each record got in the last <see cref="Run"/> on this batch.</summary>
    public Dictionary<RecordState, Answer> AnswersIn(RecordBatch batch) =>
        batch.StateOf<Dictionary<RecordState, Answer>>(this);

    public sealed override void Run(ReadOnlySpan<RecordState> records, RecordBatch batch)
    {
        var answered = AnswersIn(batch);
        answered.Clear();
        var asking = new List<RecordState>(records.Length);
        var calls = new List<Call>(records.Length);
        foreach (var record in records)
        {
            try
            {
                batch.Focus(record);
                calls.Add(Ask(record, batch));
                asking.Add(record);
            }
            catch (DataPipeException error)
            {
                record.Outcome.Fail(error.Field, Step.Kind, error.Reason);
            }
        }

        if (calls.Count == 0)
            return;
        var answers = _broker.Resolve(_call, calls);
        for (var index = 0; index < answers.Length; index++)
        {
            answered[asking[index]] = answers[index];
            asking[index].Cost += answers[index].Cost;
            batch.Counts.Of(Step).Count(answers[index]);
        }

        base.Run(asking.ToArray(), batch);
    }

    public override void Dispose()
    {
        _broker.Salvage();
        source.Dispose();
        base.Dispose();
    }

    protected virtual Call Ask(RecordState record, RecordBatch batch) => source.Prepare(batch.Scope);

    protected virtual void Found(in Value answer, RecordState record, RecordBatch batch) => Take(answer, record, batch);

    protected virtual void NotFound(RecordState record) => Miss(record);

    protected sealed override void Apply(RecordState record, RecordBatch batch)
    {
        var answer = AnswersIn(batch)[record];
        switch (answer.Kind)
        {
            case AnswerKind.Found:
                record.Outcome.Reason = answer.Origin switch
                {
                    AnswerOrigin.Cache => "answered from the cache",
                    AnswerOrigin.Shared => "answered by an equal request",
                    _ => null,
                };
                Found(answer.Value, record, batch);
                break;
            case AnswerKind.NotFound:
                NotFound(record);
                break;
            case AnswerKind.Failed:
                record.Outcome.Fail(null, Step.Kind, answer.Error ?? "The call failed.");
                break;
            case AnswerKind.OverBudget:
                FallShort(record, batch);
                break;
            default:
                batch.Counts.Of(Step).Asked--;
                record.MarkUnknown(Step.Writes);
                break;
        }
    }
}
