using DataPipe.Core.Formats;
using DataPipe.Core.Notify;
using DataPipe.Core.Settings;
using DataPipe.Core.Templates;

namespace DataPipe.Core.Plans;

/// <summary>A checked pipeline. Immutable.</summary>
internal sealed record Plan
{
    /// <summary>The highest cost or budget, far enough below a decimal's range that sums cannot overflow.</summary>
    public const decimal MaxAmount = 1_000_000_000_000;

    private static readonly string[] HashedKeys = ["steps", "fields", "maxCallCost", "input", "output"];

    // These count only where they are given, so that a pipeline without them keeps the hash that checkpoints hold.
    private static readonly string[] KeysHashedIfGiven = ["inputs", "outputs", "rejects"];

    public required string Name { get; init; }

    /// <summary>The settings that it was built from: one entry, and one more for each extension.</summary>
    public required IReadOnlyList<PlanSource> Sources { get; init; }

    /// <summary>The files that <c>include</c> names, in the order in which they were met.</summary>
    public required IReadOnlyList<PlanSource> Includes { get; init; }

    /// <summary>The pipeline's own steps, which every record goes through.</summary>
    public required StepChain Chain { get; init; }

    /// <summary>Empty when the command must bring the records.</summary>
    public required IReadOnlyList<PlanInput> Inputs { get; init; }

    public required IReadOnlyList<PlanOutput> Outputs { get; init; }

    /// <summary>Every step: those of the inputs, the pipeline's own, and those of the outputs, each in running order.</summary>
    public required IReadOnlyList<Step> Steps { get; init; }

    public required Expectations? Expect { get; init; }

    /// <summary>The rejects file that the key <c>rejects</c> names, and the folder where its path starts.</summary>
    public required (Template Path, string Folder)? Rejects { get; init; }

    /// <summary>Each parameter with its default; null for one that a run must give.</summary>
    public required ValueMap Parameters { get; init; }

    public required FieldSettings Fields { get; init; }

    public decimal? Budget { get; init; }

    public decimal? MaxCallCost { get; init; }

    /// <summary>Null unless the pipeline says it; the record is then rejected.</summary>
    public WhenSpent? WhenSpent { get; init; }

    /// <summary>Null unless the pipeline says it; money then goes to records in their order.</summary>
    public SpendOrder? Spend { get; init; }

    /// <summary>How the files of -Path are read.</summary>
    public required ReadOptions Input { get; init; }

    /// <summary>How the file of -OutputPath is written.</summary>
    public required WriteOptions Output { get; init; }

    public HistoryDetail? History { get; init; }

    public required IReadOnlyList<(Notifiers Notifiers, PlanSource Source)> Notify { get; init; }

    public required IReadOnlyList<Setting> Tests { get; init; }

    /// <summary>The file that it was read from, if any.</summary>
    public string? File => Sources[0].Settings.File;

    public string Folder => Sources[0].Folder;

    /// <summary>A hash of all that decides the output. Budgets and how they are spent are left out, so that a run can be resumed with others.</summary>
    public string Hash => field ??= Digest.Of(Value.List([.. HashedValues()]));

    /// <summary>
    /// The only fields of the input that matter, where the pipeline just selects them; else null. Any other step could
    /// reject a record, and a reject holds all of it.
    /// </summary>
    public IReadOnlyList<string>? OnlyFieldsUsed =>
        Outputs.Count == 0
        && !Fields.Rules.Any()
        && Steps is [{ KeptFields: { } names, When: null }]
        && !names.Any(name => name.Contains('.'))
            ? [.. names.Select(name => name.Trim()).Distinct(StringComparer.OrdinalIgnoreCase)]
            : null;

    public bool NeedsCallerThread => HasUserFieldRules || Steps.Any(step => step.NeedsCallerThread);

    /// <summary>True when an output changes a table or sends requests.</summary>
    public bool ChangesWorld => Outputs.Any(output => output.Change is not null);

    /// <summary>True when it holds script blocks or objects, which belong to the session that made them.</summary>
    public bool HasLiveCode =>
        HasUserFieldRules
        || Steps.Any(step => step.HasUserRules || step.Scripts.Any(script => script.Path is null))
        || Notify.Any(notify => notify.Source.Settings["notify"].Value.HoldsHostObject);

    /// <summary>Where a pipeline file names a script, which runs only with -AllowScript.</summary>
    public IEnumerable<Setting> ScriptsInFiles =>
        Steps
            .SelectMany(step => step.Scripts)
            .Where(script => script.Path is not null)
            .Select(script => script.Place)
            .Concat(
                Notify.Where(notify => notify.Notifiers.HasScripts).Select(notify => notify.Source.Settings["notify"])
            )
            .Where(place => place.File is not null);

    /// <summary>The pipeline's file, the files that it includes and its steps' scripts, which no run may write.</summary>
    public IEnumerable<string> OwnFiles =>
        Sources
            .Concat(Includes)
            .Select(source => source.Settings.File)
            .Concat(Steps.SelectMany(step => step.Scripts).Select(script => script.Path))
            .OfType<string>();

    private Step[] StepsAsWritten => field ??= [.. Steps.OrderBy(step => step.Index)];

    private bool HasUserFieldRules => Fields.Rules.Any(rules => rules.Chains.Any(chain => chain.NeedsCallerThread));

    public static Plan Of(Pipeline pipeline) => (Plan)pipeline.Definition;

    public static PlannedStep Describe(Step step, long maxCalls = 0) =>
        new()
        {
            Name = step.Name,
            Kind = step.Kind,
            Provides = step.Provides.ToArray().AsReadOnly(),
            Cost = step.Cost,
            MaxCalls = maxCalls,
        };

    /// <summary>Null if no step has this <see cref="Step.Index"/>.</summary>
    public Step? StepAt(int index) => (uint)index < (uint)StepsAsWritten.Length ? StepsAsWritten[index] : null;

    /// <summary>The input among whose own steps this one is; null for any other step.</summary>
    public PlanInput? InputOf(Step step) => Inputs.FirstOrDefault(input => input.Chain.Steps.Contains(step));

    /// <summary>The output among whose own steps this one is; null for any other step.</summary>
    public PlanOutput? OutputOf(Step step) => Outputs.FirstOrDefault(output => output.Chain.Steps.Contains(step));

    /// <summary>The steps among which one stands: an input's, an output's or the pipeline's own.</summary>
    public StepChain ChainOf(Step step) => InputOf(step)?.Chain ?? OutputOf(step)?.Chain ?? Chain;

    public Pipeline ToPipeline() =>
        new(this)
        {
            Name = Name,
            Path = File,
            Steps = Steps.Select(step => Describe(step)).ToArray().AsReadOnly(),
            Parameters = Parameters.Shape.Names.ToArray().AsReadOnly(),
            Budget = Budget,
            PlanHash = Hash,
        };

    // Takes steps, or the inputs or outputs that have some.
    private static Value WithoutBudgets(Value entries) =>
        entries.Kind switch
        {
            ValueKind.List => entries.WithEach(WithoutBudgets),
            ValueKind.Map => ValueMap.From(
                entries
                    .AsMap.Where(entry => !FieldNames.Same(entry.Key, "budget"))
                    .Select(entry =>
                        FieldNames.Same(entry.Key, "steps") ? new(entry.Key, WithoutBudgets(entry.Value)) : entry
                    )
            ),
            _ => entries,
        };

    private IEnumerable<Value> HashedValues()
    {
        foreach (var source in Sources)
        {
            foreach (var key in HashedKeys)
                yield return key == "steps" ? WithoutBudgets(source.Settings[key].Value) : source.Settings[key].Value;
            foreach (var key in KeysHashedIfGiven.Where(key => source.Settings[key].Exists))
                yield return Value.List([key, WithoutBudgets(source.Settings[key].Value)]);
        }

        foreach (var include in Includes)
            yield return WithoutBudgets(include.Settings["steps"].Value);
    }
}
