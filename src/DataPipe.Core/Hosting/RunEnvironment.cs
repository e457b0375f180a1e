using DataPipe.Core.Secrets;

namespace DataPipe.Core.Hosting;

/// <summary>What stays the same for all records of a run. Shared between threads.</summary>
internal sealed class RunEnvironment
{
    public ValueMap Parameters { get; init; } = ValueMap.Empty;

    /// <summary>Variables from -EnvFile. They win over the process's own.</summary>
    public IReadOnlyDictionary<string, string> Variables
    {
        get;
        init => field = OperatingSystem.IsWindows() ? IgnoringCase(value) : value;
    } = new Dictionary<string, string>();

    /// <summary>The one instant that <c>$now</c> and date rules see, so that a run can be repeated.</summary>
    public DateTimeOffset Now { get; init; } = DateTimeOffset.UtcNow;

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public Redactor Secrets { get; init; } = new();

    /// <summary>The shell, when there is one.</summary>
    public IHost? Host { get; init; }

    public CancellationToken Cancellation { get; init; }

    /// <summary>Where <see cref="Cancellation"/> also tells of a failure, the token that tells only of the user's stop.</summary>
    public CancellationToken? StopByUser { get; init; }

    /// <summary>An environment variable, or null. Reading one makes its value a secret.</summary>
    public string? GetVariable(string name)
    {
        var value = Variables.GetValueOrDefault(name) ?? Environment.GetEnvironmentVariable(name);
        Secrets.Add(value);
        return value;
    }

    // As the environment of Windows does. Of two spellings the first counts.
    private static Dictionary<string, string> IgnoringCase(IReadOnlyDictionary<string, string> variables) =>
        variables
            .DistinctBy(variable => variable.Key, StringComparer.OrdinalIgnoreCase)
            .ToDictionary(StringComparer.OrdinalIgnoreCase);
}
