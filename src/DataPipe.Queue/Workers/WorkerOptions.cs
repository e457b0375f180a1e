using DataPipe.Core.Connectors.Sql;
using DataPipe.Core.Hosting;
using DataPipe.Core.Secrets;
using DataPipe.Queue.Plans;

namespace DataPipe.Queue.Workers;

/// <summary>All that the user asked of a worker. Named as the cmdlet's parameters are. The callbacks are called on any thread.</summary>
internal sealed record WorkerOptions
{
    public string? Store { get; init; }

    public required IReadOnlyList<string> Queues { get; init; }

    public required int ThrottleLimit { get; init; }

    /// <summary>Null for a worker that may run no script.</summary>
    public Func<IScriptShell>? CreateShell { get; init; }

    public required IReadOnlyDictionary<string, string> Variables { get; init; }

    /// <summary>The values of the parameters that runs do not store.</summary>
    public required ValueMap Parameters { get; init; }

    public required SqlProviders SqlProviders { get; init; }

    public required Action<string> Warn { get; init; }

    public required Action<string> Trace { get; init; }

    /// <summary>A run's surroundings on this worker, with the worker's own secrets. A secret parameter that it was not given is absent.</summary>
    public RunEnvironment EnvironmentFor(RunSpec spec, IHost? host, CancellationToken cancellation)
    {
        var secrets = new Redactor();
        var parameters = spec.Parameters;
        foreach (var name in spec.Withheld)
            parameters = Parameters.TryFind(name, out var value)
                ? parameters.With(name, value)
                : parameters.Without(name);
        foreach (
            var (_, value) in parameters.Where(entry =>
                !entry.Value.IsContainer && (spec.Withheld.Contains(entry.Key) || SecretNames.Matches(entry.Key))
            )
        )
            secrets.Add(value.ToText());
        foreach (var value in Variables.Values)
            secrets.Add(value);
        return new RunEnvironment
        {
            Parameters = parameters,
            Variables = Variables,
            Now = spec.Now,
            Secrets = secrets,
            Host = host,
            Cancellation = cancellation,
        };
    }
}
