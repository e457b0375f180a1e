using DataPipe.Core.Engine;
using DataPipe.Core.Expressions;
using DataPipe.Core.Pipelines;
using DataPipe.Core.Settings;
using DataPipe.Core.Steps.Scripts;

namespace DataPipe.Core.Steps;

/// <summary>How a clash between a field's value and a step's proposal is settled.</summary>
internal enum Policy
{
    Best,
    Merge,
    Overwrite,
    Skip,
    Custom,
}

internal enum OnError
{
    Continue,
    Reject,
    Stop,
}

/// <summary>A field that a step names, and where it does so.</summary>
/// <param name="MayBeAbsent">True when the step has a use for the field's absence, as <c>??</c> has.</param>
/// <param name="OfInput">True when it is read from the record as it came in.</param>
internal sealed record FieldUse(string Name, Setting Place, bool MayBeAbsent = false, bool OfInput = false);

/// <summary>One entry of <c>provides</c>: a field, and the column of the answer or the expression that fills it.</summary>
internal sealed record Provision(string Field, Setting Place, FieldPath? Column, Expression? Expression);

/// <summary>A checked step. <see cref="StepBuilder"/> fills it in; from then on it is immutable, and serves any number of runs.</summary>
internal sealed class Step(StepKind kind, Setting setting, int index, string folder)
{
    public StepKind Kind => kind;

    public Setting Setting => setting;

    /// <summary>Its place as written, from 0. It stays the same when the pipeline is extended.</summary>
    public int Index => index;

    /// <summary>Where its relative paths start.</summary>
    public string Folder => folder;

    public string Name { get; set; } = "";

    public Expression? When { get; set; }

    public IReadOnlyList<string> Requires { get; set; } = [];

    public Policy Policy { get; set; }

    public int Priority { get; set; } = Claim.DefaultPriority;

    public double Confidence { get; set; } = 1;

    /// <summary>Replaces <see cref="Confidence"/> where that differs from record to record.</summary>
    public Expression? ConfidenceOf { get; set; }

    public ScriptReference? Resolver { get; set; }

    public OnError OnError { get; set; }

    public bool IsCollector { get; set; }

    public IReadOnlyList<Provision> Provisions { get; set; } = [];

    /// <summary>A collector is skipped for a record in which one of these is blank.</summary>
    public List<string> KeyFields { get; } = [];

    public decimal Cost { get; set; }

    public TimeSpan? CacheFor { get; set; }

    public bool RejectsMiss { get; set; }

    /// <summary>True for a collector that asks something outside this process.</summary>
    public bool IsRemote { get; set; }

    /// <summary>True when it must see every record before any can go on.</summary>
    public bool HoldsRecords { get; set; }

    /// <summary>The fields that it offers values for. Every record that passes has them, if only as null.</summary>
    public List<string> Provides { get; } = [];

    /// <summary>All the fields that it may change, with <see cref="FieldNames.All"/> where they are not known.</summary>
    public List<string> Writes { get; } = [];

    public List<FieldUse> Reads { get; } = [];

    /// <summary>The fields that its script plainly reads. They order it, but need not exist.</summary>
    public IReadOnlyList<string> ScriptReads { get; set; } = [];

    /// <summary>Each field whose value goes into another, and that other.</summary>
    public List<(string From, string To)> Derivations { get; } = [];

    public List<(string Name, Setting Place)> Parameters { get; } = [];

    public List<ScriptReference> Scripts { get; } = [];

    /// <summary>True when a user's script block or class is inside a rule.</summary>
    public bool HasUserRules { get; set; }

    public bool NeedsCallerThread => HasUserRules || Scripts.Count > 0;

    /// <summary>What it does to a table's columns, beyond adding those that it provides.</summary>
    public Action<ColumnSet>? Reshape { get; set; }

    public Func<RunContext, StepAction> Open { get; set; } = null!;

    public override string ToString() => Name;
}
