using System.Collections;
using DataPipe.Core.Compiler;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Barriers;
using DataPipe.Core.Engine.Modes;
using DataPipe.Core.Formats;
using DataPipe.Core.Hosting;
using DataPipe.Core.Notify;
using DataPipe.Core.Plans;
using DataPipe.Core.Secrets;

namespace DataPipe.Core.Runs.Execution;

/// <summary>All that the user asked of one run. Paths are full. Named as the cmdlet's parameters are.</summary>
internal sealed record RunRequest(Plan Plan)
{
    /// <summary>Empty when the records are handed in one by one.</summary>
    public IReadOnlyList<string> InputPaths { get; init; } = [];

    public string? OutputPath { get; init; }

    public string? RejectPath { get; init; }

    /// <summary>True when the records are handed in one by one, so that the plan's own inputs are not read.</summary>
    public bool IsPiped
    {
        get => InputPaths.Count == 0 && (field || Plan.Inputs.Count == 0);
        init;
    }

    /// <summary>True when nothing brings records, so that the run can only resume a stored plan.</summary>
    public bool LacksInput { get; init; }

    /// <summary>True when the records go to files, tables or requests, and the run is what the command returns.</summary>
    public bool ReturnsRun => OutputPath is not null || Plan.Outputs.Count > 0 || DryRun;

    public string? CheckpointPath { get; init; }

    public string? PlanPath { get; init; }

    public bool DryRun { get; init; }

    public bool DiscardPlan { get; init; }

    /// <summary>Asked once between plan and apply, with the counts. Null to go ahead unasked.</summary>
    public Func<string, bool>? Confirm { get; init; }

    /// <inheritdoc cref="RunContext.SortMemory"/>
    public int SortMemory { get; init; } = ExternalSorter.UsualMemory;

    public ReadOptions Input { get; init; } = Plan.Input;

    public WriteOptions Output { get; init; } = Plan.Output;

    public ValueMap Parameters { get; init; } = ValueMap.Empty;

    public IReadOnlyDictionary<string, string> Variables { get; init; } = new Dictionary<string, string>();

    /// <summary>For a job, the environment as it was when the job was started.</summary>
    public IReadOnlyDictionary<string, string>? Inherited { get; init; }

    public IDictionary? Meta { get; init; }

    public decimal? Budget { get; init; } = Plan.Budget;

    public long? MaxRejects { get; init; }

    public int ThrottleLimit { get; init; } = BatchPump.UsualWorkers;

    public bool AllowScript { get; init; }

    public bool Detailed { get; init; }

    public IReadOnlyDictionary<PipelineEventName, IScript>? OnEvent { get; init; }

    public HistoryDetail? History { get; init; } = Plan.History;

    public string? Store { get; init; }

    public bool Resume { get; init; }

    public RunMode Mode { get; init; } = RunMode.Real;

    /// <summary>Each set of notifiers, with the folder where its relative paths start.</summary>
    public IReadOnlyList<(Notifiers Notifiers, string Folder)> Notify { get; init; } =
    [.. Plan.Notify.Select(notify => (notify.Notifiers, notify.Source.Folder))];

    public FormatRegistry Formats { get; init; } = StandardFormats.Shared;

    public Redactor Secrets { get; init; } = new();

    public IHost? Host { get; init; }

    public TimeProvider Clock { get; init; } = TimeProvider.System;

    public CancellationToken Cancellation { get; init; }

    /// <param name="parameters">All of them, with their defaults filled in.</param>
    public RunEnvironment ToEnvironment(ValueMap parameters, DateTimeOffset now, CancellationToken cancellation) =>
        new()
        {
            Parameters = parameters,
            Variables = Inherited is null
                ? Variables
                : Variables.UnionBy(Inherited, variable => variable.Key).ToDictionary(),
            Now = now,
            Clock = Clock,
            Secrets = Secrets,
            Host = Host,
            Cancellation = cancellation,
            StopByUser = Cancellation,
        };
}
