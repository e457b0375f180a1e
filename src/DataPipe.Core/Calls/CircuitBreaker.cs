namespace DataPipe.Core.Calls;

/// <summary>
/// Stops calling a service that is down. It counts sends that failed in a row: a failure ratio would
/// be diluted for minutes by the thousands of successes before an outage. Safe between threads.
/// </summary>
internal sealed class CircuitBreaker(int concurrency, SourceContext context)
{
    /// <summary>How long the service is left alone before one send tries it again.</summary>
    public static readonly TimeSpan Pause = TimeSpan.FromSeconds(30);

    private readonly object _gate = new();

    // More than can be under way at once, so that one bad moment does not open it.
    private readonly int _threshold = Math.Max(10, concurrency + 1);
    private int _failures;
    private DateTimeOffset _nextTrial;
    private DateTimeOffset _unwelcomeUntil;
    private volatile string? _cause;
    private bool _warned;

    public bool IsOpen => _cause is not null;

    /// <summary>Null if a send may go; else the error for it.</summary>
    public string? Refusal()
    {
        lock (_gate)
        {
            if (_cause is null)
                return null;
            var now = context.Environment.Clock.GetUtcNow();
            if (now < _nextTrial)
                return $"No call was made, because the service is failing. {_cause}";
            _nextTrial = now + Pause;
            return null;
        }
    }

    public void Answered()
    {
        lock (_gate)
        {
            // An answer that was already on its way does not end a pause that the service asked for.
            if (context.Environment.Clock.GetUtcNow() >= _unwelcomeUntil)
                (_failures, _cause) = (0, null);
        }
    }

    /// <param name="stayAway">A pause that the service asked for, which opens the circuit at once.</param>
    public void Failed(string cause, TimeSpan? stayAway)
    {
        lock (_gate)
        {
            if (++_failures < _threshold && stayAway is null && _cause is null)
                return;
            var until = context.Environment.Clock.GetUtcNow() + (stayAway ?? Pause);
            _cause = cause;
            _nextTrial = until > _nextTrial ? until : _nextTrial;
            if (stayAway is not null)
                _unwelcomeUntil = _nextTrial;
            if (_warned)
                return;
            _warned = true;
        }

        context.Warn?.Invoke(
            context.Environment.Secrets.Redact(
                $"Step '{context.Step}' makes no calls for {CallLimits.Describe(stayAway ?? Pause)}, and its records get an error meanwhile. {cause}"
            )
        );
    }
}
