using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Barriers;
using DataPipe.Core.Expressions;
using DataPipe.Core.Plans;
using DataPipe.Core.Rules;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Steps;

/// <summary>
/// Gathers what a step reads, writes and needs while its kind compiles it, and then makes the immutable <see cref="Step"/>.
/// Its properties mean what the step's do.
/// </summary>
internal sealed class StepBuilder
{
    private readonly List<FieldUse> _reads = [];
    private readonly List<string> _provides = [];
    private readonly List<ParameterUse> _parameters = [];
    private readonly List<ScriptReference> _scripts = [];
    private bool _hasUserRules;

    private StepBuilder(StepKind kind, Setting setting, int index, string folder, Catalogs catalogs)
    {
        Kind = kind;
        Setting = setting;
        Index = index;
        Folder = folder;
        Catalogs = catalogs;
        IsCollector = kind.Collects || (kind.MayCollect && setting["provides"].Exists);
        Common = new CommonSettings(this);
        KeyFields.AddRange(IsCollector ? Common.Requires : []);
    }

    public StepKind Kind { get; }

    /// <summary>The whole step, with the kind's key and the common ones.</summary>
    public Setting Setting { get; }

    public int Index { get; }

    public string Folder { get; }

    public Catalogs Catalogs { get; }

    public bool IsCollector { get; }

    public CommonSettings Common { get; }

    /// <summary>Opens the step for one run. Its result must fit the <see cref="Flow"/>: see <see cref="OrderedAction"/>, <see cref="Expander"/> and <see cref="BarrierAction"/>.</summary>
    public Func<Step, RunContext, StepAction>? Open { get; set; }

    public StepFlow Flow { get; set; }

    public List<string> KeyFields { get; } = [];

    public List<string> Writes { get; } = [];

    public List<(string From, string To)> Derivations { get; } = [];

    public IReadOnlyList<string> ScriptReads { get; set; } = [];

    public IReadOnlyList<Setting> NamedSources { get; set; } = [];

    public bool IsRemote { get; set; }

    public bool AsksScript { get; set; }

    public TableSpec? Table { get; set; }

    public StepFile? File { get; set; }

    public Setting? LocalOnly { get; set; }

    public Action<ColumnSet, Step>? Reshape { get; set; }

    /// <inheritdoc cref="Step.KeptFields"/>
    public IReadOnlyList<string>? KeptFields { get; set; }

    /// <inheritdoc cref="Step.RowField"/>
    public string? RowField { get; set; }

    /// <summary>The keys of <see cref="CommonSettings.ProposalKeys"/> that the step obeys although its kind does not propose.</summary>
    public IReadOnlyList<string> ObeyedKeys { get; set; } = [];

    /// <summary>Checks the step that a setting describes. Null if it has no kind. Mistakes go to the setting.</summary>
    public static StepBuilder? Compile(Setting setting, int index, string folder, Catalogs catalogs)
    {
        if (KindOf(setting) is not { } kind)
            return null;

        var builder = new StepBuilder(kind, setting, index, folder, catalogs);
        if (setting[kind.Name].Exists)
            kind.Compile(builder, setting[kind.Name]);
        else
            setting[kind.Name]
                .Error($"'{kind.Name}' is empty. Indent what belongs to it below it. {kind.Summary}", "MissingKey");

        builder.Common.Finish();
        return builder;
    }

    /// <summary>Reports an expression that reads <c>$_</c> where there is no answer.</summary>
    public static void RefuseAnswer(Setting expression) =>
        expression.Error(
            "'$_' is a collector's answer, and there is none here. A field of the record is written $name.",
            "InvalidExpression"
        );

    public Step Build(string name) =>
        new()
        {
            Kind = Kind.Name,
            Name = name,
            Setting = Setting,
            Index = Index,
            Folder = Folder,
            Code = new StepCode(Open!),
            Flow = Flow,
            When = Common.When,
            Requires = Common.Requires,
            OnError = Common.OnError,
            Policy = Common.Policy,
            Priority = Common.Priority,
            Confidence = Common.Confidence,
            ConfidenceOf = Common.ConfidenceOf,
            Resolver = Common.Resolver,
            IsCollector = IsCollector,
            Provisions = Common.Provisions,
            KeyFields = [.. KeyFields],
            Cost = Common.Cost,
            HitRate = Common.HitRate,
            ChargesMisses = Common.ChargesMisses,
            Budget = Common.Budget,
            CacheFor = Common.CacheFor,
            RejectsMiss = Common.RejectsMiss,
            IsRemote = IsRemote,
            AsksScript = AsksScript,
            Table = Table,
            Provides = [.. _provides],
            Writes = [.. Writes],
            Reads = [.. _reads],
            ScriptReads = ScriptReads,
            Derivations = [.. Derivations],
            Parameters = [.. _parameters],
            NamedSources = NamedSources,
            Scripts = [.. _scripts],
            HasUserRules = _hasUserRules,
            Rearranges = Kind.Rearranges,
            KeptFields = KeptFields,
            RowField = RowField,
            TreatsFieldsApart = Kind.AppliesRules,
            MayBeOvertaken = Kind.MayBeOvertaken,
            File = File,
            LocalOnly = LocalOnly,
            Reshape = Reshape,
        };

    public void Read(string field, Setting place, bool mayBeAbsent = false)
    {
        if (field == FieldNames.All && !Kind.AppliesRules)
            place.Error("'*' stands for every field only in clean and validate. Name the fields.");

        // What the step has itself just filled is no need of the record's.
        if (!_provides.Exists(own => FieldNames.Overlap(own, field)))
            _reads.Add(new FieldUse(field, place, mayBeAbsent));
    }

    /// <summary>Reads a list of field names.</summary>
    public IReadOnlyList<string> ReadNames(Setting setting, bool mayBeAbsent = false)
    {
        foreach (var item in setting.Items().Where(item => item.Exists && !item.Value.IsContainer))
            Read(item.Value.ToText(), item, mayBeAbsent);
        return setting.Texts();
    }

    public void Provide(string field)
    {
        _provides.Add(field);
        Writes.Add(field);
    }

    public void UseParameters(IReadOnlyList<string> names, Setting place) =>
        _parameters.AddRange(names.Select(name => new ParameterUse(name, place)));

    /// <summary>An expression that is true or false.</summary>
    public Expression? Condition(Setting setting) => Note(Expression.Compile(setting), setting, hasAnswer: false);

    /// <summary>An expression or a literal.</summary>
    public Expression? Value(Setting setting, bool hasAnswer = false) =>
        Note(Expression.CompileValue(setting), setting, hasAnswer);

    public RuleChain Rules(Setting spec, RuleUse use)
    {
        var chain = RuleChain.Compile(spec, use, Catalogs.Rules);
        foreach (var field in chain.FieldsRead)
            Read(field, spec, mayBeAbsent: true);
        UseParameters(chain.Parameters, spec);
        _hasUserRules |= chain.NeedsCallerThread;
        return chain;
    }

    /// <summary>Notes that the step runs a script, unless that is null for a mistake.</summary>
    public ScriptReference? UseScript(ScriptReference? script)
    {
        if (script is not null)
            _scripts.Add(script);
        return script;
    }

    private static StepKind? KindOf(Setting setting)
    {
        if (!setting.IsMap)
        {
            setting.Error($"Expected a step, such as 'clean:' with its fields below, found {setting.Value.KindName}.");
            return null;
        }

        var kinds = StepKind.All.Where(kind => setting.Value.AsMap.Shape.Find(kind.Name) >= 0).ToList();
        if (kinds.Count == 1)
            return kinds[0];

        var names = StepKind.All.Select(kind => kind.Name);
        var common = StepKind.CommonKeys.Concat(StepKind.CollectorKeys);
        if (kinds.Count > 1)
            setting[kinds[1].Name]
                .Error(
                    $"A step has one kind, and this one has '{kinds[0].Name}' and '{kinds[1].Name}'. Make each a step of its own."
                );
        else if (
            setting.Entries().FirstOrDefault(entry => !common.Any(key => FieldNames.Same(key.Name, entry.Key))) is
            { } unknown
        )
            unknown.Error(
                $"'{unknown.Key}' is not a kind of step.{Spelling.Suggest(unknown.Key, names)}",
                "UnknownKey"
            );
        else
            setting.Error($"The step has no kind. Give it one of: {string.Join(", ", names)}.", "MissingKey");
        return null;
    }

    private Expression? Note(Expression? expression, Setting place, bool hasAnswer)
    {
        if (expression is null)
            return null;
        if (expression.ReadsItem && !hasAnswer)
            RefuseAnswer(place);

        foreach (var use in FieldUse.In(expression, place))
        {
            if (use.OfInput)
                _reads.Add(use);
            else
                Read(use.Name, place, use.MayBeAbsent);
        }

        UseParameters(expression.Parameters, place);
        return expression;
    }
}
