using System.Collections;
using DataPipe.Core.Calls;
using DataPipe.Core.Engine.Barriers;
using DataPipe.Core.Engine.Modes;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Formats;
using DataPipe.Core.Hosting;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine;

/// <summary>What the steps of one run share.</summary>
internal sealed class RunContext(Plan plan, RunEnvironment environment)
{
    public Plan Plan => plan;

    public FieldSettings Fields => plan.Fields;

    public RunEnvironment Environment => environment;

    public IHost Host => environment.Host ?? throw new InvalidOperationException("This run has no shell.");

    public required FormatRegistry Formats { get; init; }

    public RunMode Mode { get; init; } = RunMode.Real;

    public RunCalls Calls { get; init; } = new(environment);

    /// <summary>Null when tables are simply read from their sources.</summary>
    public ITableKeeper? Tables { get; init; }

    /// <summary>The user's scripts for the run's events; null if there are none.</summary>
    public IReadOnlyDictionary<PipelineEventName, IScript>? Handlers
    {
        init => Listener = value is null ? null : new Listener(value, this);
    }

    public Listener? Listener { get; private init; }

    /// <summary>What each record's notes start as.</summary>
    public IDictionary Meta { get; init; } = new Hashtable();

    /// <summary>Takes warnings, on any thread.</summary>
    public Action<string> Warn { get; init; } = _ => { };

    public int Workers { get; init; } = 1;

    /// <summary>How many bytes a barrier sorts in memory at a time.</summary>
    public int SortMemory { get; init; } = ExternalSorter.UsualMemory;

    /// <summary>True when every record keeps its whole story.</summary>
    public bool Explains { get; init; }

    /// <summary>True when the input is a rejects file that is fed back, and so only a part of the records.</summary>
    public bool ReadsRejects { get; set; }

    public bool IsWatched => Explains || Listener is not null;

    /// <summary>The tables and scripts that the steps loaded. A run is resumed only if they are unchanged.</summary>
    public List<string> FilesRead { get; } = [];

    /// <summary>The files that the run may write, which no wildcard takes for a table.</summary>
    public IReadOnlyList<string> FilesWritten { get; init; } = [];

    /// <summary>The columns of the tables that steps have loaded, where those become the records' fields.</summary>
    public Dictionary<Step, IReadOnlyList<string>> TableColumns { get; } = [];

    /// <summary>The staged file of each step that has a <see cref="Step.File"/>. Empty in a run that writes nothing.</summary>
    public Dictionary<Step, OutputFile> StepFiles { get; } = [];

    /// <summary>Disposed with the run's <see cref="StageSet"/>.</summary>
    public ScratchInputs SharedInputs { get; } = new();

    /// <summary>The name of the step or input behind a <see cref="Claim.Source"/>.</summary>
    public string SourceName(int source) => Claim.NameOf(source, plan);

    public RecordMask MaskFor(RecordState record) => new(record, Fields, environment.Secrets);

    public SourceContext SourceContextFor(Step step) =>
        SourceContextFor(step.Name, step.Folder) with
        {
            TakeSharedTurn = Calls.Share is { } share ? spacing => share.TakeTurn(step, spacing) : null,
            StoresKeys = step.CacheFor is not null || Calls.Journal is not null,
        };

    public SourceContext SourceContextFor(string name, string folder) =>
        new(name, environment, Formats, folder) { Warn = Warn };

    public IDictionary MetaOf(RecordState record) => record.Meta ??= RecordState.CopyNotes(Meta);
}
