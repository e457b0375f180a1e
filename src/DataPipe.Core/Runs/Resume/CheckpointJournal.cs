using DataPipe.Core.Calls;

namespace DataPipe.Core.Runs.Resume;

/// <summary>
/// A run's spend and answers in its checkpoint. An entry is a step and an amount, reserved before a call is sent or refunded
/// after it, or a list of key, kind, value, error, cost and attempts. The first version wrote the amount alone. Memory holds
/// only where each answer lies.
/// </summary>
/// <param name="stopping">The steps whose failure ends the run.</param>
internal sealed class CheckpointJournal(CheckpointFile file, string[] stopping) : IAnswerJournal
{
    private readonly Dictionary<UInt128, long> _places = [];
    private readonly Dictionary<string, decimal> _spendOfSteps = [];

    public decimal RestoredSpend { get; private set; }

    /// <summary>True if an earlier attempt or this one has noted anything.</summary>
    public bool HasEntries { get; private set; }

    /// <summary>True if a call failed in a way that a resumed run would try again.</summary>
    public bool HasCallsToRetry { get; private set; }

    /// <summary>False for a run that could not be resumed anyway.</summary>
    public bool IsOn { get; set; }

    /// <summary>Takes an entry that an earlier attempt wrote.</summary>
    public void Load(long place, Value entry)
    {
        HasEntries = true;
        if (entry.TryGetDecimal(out var amount))
        {
            RestoredSpend += amount;
        }
        else if (entry.AsList is [var step, var spent] && spent.TryGetDecimal(out amount))
        {
            RestoredSpend += amount;
            _spendOfSteps[step.AsString] = RestoredSpendOf(step.AsString) + amount;
        }
        else
        {
            _places[UInt128.Parse(entry.AsList[0].AsString, null)] = place;
        }
    }

    public decimal RestoredSpendOf(string step) => _spendOfSteps.GetValueOrDefault(step);

    public IReadOnlyDictionary<UInt128, Answer> Recall(
        string step,
        IReadOnlyList<UInt128> keys,
        CancellationToken cancellation
    ) => keys.Where(_places.ContainsKey).ToDictionary(key => key, key => ToAnswer(file.ReadAt(_places[key]).AsList));

    public void Reserved(string step, IReadOnlyList<UInt128> keys, decimal amount) => Spend(step, amount);

    public void Refunded(string step, IReadOnlyList<UInt128> keys, decimal amount) => Spend(step, -amount);

    // A failure that cost nothing, such as a service that was down, or that ended the run, is tried again by the resumed run.
    public void Answered(string step, UInt128 key, Answer answer)
    {
        if (answer.Kind == AnswerKind.Failed && (answer.Cost == 0 || stopping.Contains(step)))
            HasCallsToRetry = true;
        else
            Append(
                Value.List([
                    key.ToString(null, null),
                    answer.Kind.ToString(),
                    answer.Value,
                    answer.Error,
                    answer.Cost,
                    answer.Attempts,
                ])
            );
    }

    private static Answer ToAnswer(IReadOnlyList<Value> entry) =>
        new(Enum.Parse<AnswerKind>(entry[1].AsString), entry[2], entry[3].IsNull ? null : entry[3].AsString)
        {
            Cost = entry[4].DecimalOrZero(),
            Attempts = (int)entry[5].Int64OrZero(),
        };

    private void Spend(string step, decimal amount)
    {
        if (amount != 0)
            Append(Value.List([step, amount]));
    }

    private void Append(in Value entry)
    {
        if (!IsOn)
            return;
        HasEntries = true;
        file.Append(entry);
    }
}
