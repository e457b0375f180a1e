namespace DataPipe.Core.Connectors.Http;

/// <summary>
/// An output's log of intent: each request is noted before it is sent, and its outcome after. Every entry is a list that
/// starts with its kind and the record's number, and is part of the checkpoint's format. Noting is safe between threads.
/// </summary>
internal sealed class RequestLog
{
    private const string Sending = "sending";
    private const string TurnedAway = "turned away";
    private const string Ended = "ended";
    private const string Reopened = "reopened";

    private readonly IChangeLog _log;

    // For each record, the position from 1 of the entry that has its outcome; empty when the apply is new.
    private readonly int[] _outcomeAt = [];

    // For each record without an outcome, how many of its requests may have arrived.
    private readonly Dictionary<long, int> _inDoubt = [];

    public RequestLog(IChangeLog log, long records)
    {
        _log = log;
        var position = 0;
        foreach (var entry in log.Earlier)
        {
            if (position++ == 0)
                _outcomeAt = new int[records + 1];
            var number = entry.AsList[1].Int64OrZero();
            switch (entry.AsList[0].AsString)
            {
                case Sending:
                    _inDoubt[number] = _inDoubt.GetValueOrDefault(number) + 1;
                    break;
                case TurnedAway:
                    _inDoubt[number]--;
                    break;
                case Ended:
                    _outcomeAt[number] = position;
                    if (ResultOf(entry.AsList) != RequestResult.Unknown)
                        _inDoubt.Remove(number);
                    break;
                case Reopened:
                    _outcomeAt[number] = 0;
                    break;
            }
        }
    }

    /// <summary>The outcomes that earlier attempts reached.</summary>
    public IEnumerable<RequestOutcome> EarlierOutcomes =>
        _log
            .Earlier.Select(entry => entry.AsList)
            .Where((entry, index) => _outcomeAt[entry[1].Int64OrZero()] == index + 1)
            .Select(entry => new RequestOutcome(
                entry[1].Int64OrZero(),
                ResultOf(entry),
                entry[3].IsNull ? null : entry[3].AsString
            )
            {
                Status = (int)entry[4].Int64OrZero(),
                Answer = entry[5],
            });

    /// <summary>True if an earlier attempt has dealt with the record.</summary>
    public bool HasOutcome(long number) => _outcomeAt.Length > 0 && _outcomeAt[number] > 0;

    /// <summary>True if an earlier attempt sent the record's request, and did not learn what became of it.</summary>
    public bool MayHaveArrived(long number) => _inDoubt.GetValueOrDefault(number) > 0;

    /// <param name="flush">True when the note must outlive a loss of power, since the request may not be repeated.</param>
    public void NoteSending(long number, bool flush) => _log.Append(Value.List([Sending, number]), flush);

    /// <summary>Notes that the request that was last noted has surely changed nothing.</summary>
    public void NoteTurnedAway(long number) => _log.Append(Value.List([TurnedAway, number]));

    public void NoteOutcome(RequestOutcome outcome) =>
        _log.Append(
            Value.List([
                Ended,
                outcome.Number,
                (long)outcome.Result,
                outcome.Message,
                (long)outcome.Status,
                outcome.Answer,
            ])
        );

    /// <summary>Takes back an outcome, so that a resumed apply sends the record's request.</summary>
    public void Reopen(long number) => _log.Append(Value.List([Reopened, number]));

    private static RequestResult ResultOf(IReadOnlyList<Value> entry) => (RequestResult)entry[2].Int64OrZero();
}
