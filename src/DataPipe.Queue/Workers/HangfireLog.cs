using Hangfire.Logging;

namespace DataPipe.Queue.Workers;

/// <summary>Passes on Hangfire's warnings and errors. Its log is global, so every worker in the process hears them.</summary>
internal sealed class HangfireLog : ILogProvider, ILog
{
    public event Action<string>? Written;

    public static HangfireLog Instance { get; } = new();

    public ILog GetLogger(string name) => this;

    public bool Log(LogLevel logLevel, Func<string>? messageFunc, Exception? exception = null)
    {
        // With no message, Hangfire only asks whether the level is on.
        if (logLevel >= LogLevel.Warn && messageFunc is not null)
            Written?.Invoke($"{messageFunc()} {exception?.GetBaseException().Message}".Trim());
        return logLevel >= LogLevel.Warn;
    }
}
