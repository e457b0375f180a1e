using DataPipe.Core.Hosting;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Rules;

/// <summary>Turns a spec into a chain, looking names up and checking options.</summary>
internal sealed record RuleCompiler(RuleCatalog Catalog, RuleUse Use, string? Context, RuleNeeds Needs)
{
    /// <summary>Levels of rules inside rules.</summary>
    public const int MaxNesting = 32;

    public int Depth { get; init; }

    public RuleChain Compile(Setting spec)
    {
        var stages = new List<RuleStage>();
        if (Depth > MaxNesting)
        {
            spec.Error($"Rules are nested more than {MaxNesting} levels deep, which is the limit. Does a rule name itself?", "LimitExceeded");
            Needs.TooDeep = true;
        }

        if (!Needs.TooDeep)
            AddEntries(spec, stages);
        return new RuleChain([.. stages], Use, Needs);
    }

    /// <summary>The rule that a name stands for; <c>context/name</c> picks a context outright. Null if there is none, which is reported.</summary>
    public RuleDescriptor? Find(string name, Setting place)
    {
        var (contexts, bare) = Split(name);
        return Find(contexts, bare) ?? Unknown(bare, contexts, place);
    }

    private (string[] Contexts, string Name) Split(string name) =>
        name.IndexOf('/') is > 0 and var slash ? ([name[..slash]], name[(slash + 1)..]) : (RuleContexts.SearchOrder(Use, Context), name);

    private RuleDescriptor? Find(string[] contexts, string name)
    {
        foreach (var context in contexts)
        {
            if (Catalog.Find(context, name) is { } rule)
                return rule;
        }

        return null;
    }

    private RuleDescriptor? Unknown(string name, string[] contexts, Setting place)
    {
        if (!Catalog.Contexts.Contains(contexts[0], StringComparer.OrdinalIgnoreCase))
        {
            place.Error($"'{contexts[0]}' is not a rule context.{Spelling.Suggest(contexts[0], Catalog.Contexts)}", "UnknownRule");
            return null;
        }

        var known = Catalog.All.Where(rule => contexts.Contains(rule.Context, StringComparer.OrdinalIgnoreCase));
        var hint = Catalog.All.FirstOrDefault(rule => rule.IsNamed(name)) is { } elsewhere ? $" It is a rule of the context '{elsewhere.Context}': {Advice(elsewhere)}"
            : name.Contains(',') ? " Write several rules as a list: [trim, lower_case]."
            : Spelling.Nearest(name, known.Select(rule => name.Contains('.') ? rule.FullName : rule.Name)) is { } nearest ? $" Did you mean '{nearest}'?"
            : " Get-DataPipeRule lists the rules.";
        var searched = contexts.Length > 1 ? contexts[..^1] : contexts;
        place.Error($"'{name}' is not a {string.Join(" or ", searched)} rule.{hint}", "UnknownRule");
        return null;
    }

    private string Advice(RuleDescriptor rule) =>
        (Context is not null || Use == RuleUse.Mixed ? "" : rule.Context switch
        {
            RuleContexts.Validator => "move it to a validate step, or ",
            RuleContexts.Sanitizer or RuleContexts.Transformer => "move it to a clean step, or ",
            _ => "",
        }) + $"write '{rule.Context}/{rule.Name}'.";

    private void AddEntries(Setting spec, List<RuleStage> stages)
    {
        foreach (var item in spec.Items())
        {
            switch (item.Value.Kind)
            {
                case ValueKind.List:
                    AddEntries(item, stages);
                    break;
                case ValueKind.Map:
                    AddNamed(item, stages);
                    break;
                case ValueKind.Text when !UserCode.IsExpression(item.Value):
                    Add(Find(item.Value.AsString.Trim(), item), item.With(default), stages);
                    break;
                case ValueKind.Text or ValueKind.Opaque when item.Value.IsText || item.Value.AsOpaque is IScript or Type:
                    Add(Find($"{RuleContexts.Combinator}/{(Use == RuleUse.Validate ? "check" : "compute")}", item), item, stages);
                    break;
                default:
                    item.Error($"Expected a rule's name, a name with options, an expression or a script block, found {item.Value.KindName}.");
                    break;
            }
        }
    }

    private void AddNamed(Setting map, List<RuleStage> stages)
    {
        var before = stages.Count;
        foreach (var entry in map.Entries())
        {
            var flag = entry.Value.Kind == ValueKind.Boolean ? entry.Value.AsBoolean : (bool?)null;
            if (flag != false)
                Add(Find(entry.Key.Trim(), entry), flag == true ? entry.With(default) : entry, stages);
            else if (Find(Split(entry.Key).Contexts, Split(entry.Key).Name) is { Options: [{ Type: OptionType.Any, Required: true } first, ..] })
                entry.Warning($"'{entry.Key}: false' switches the rule off. For the value false, write '{entry.Key}: {{ {first.Name}: false }}'.", "RuleSwitchedOff");
        }

        if (map.IsUnordered && stages.Count - before > 1 && Use != RuleUse.Validate && stages.Skip(before).Any(stage => stage.Rewrites))
            map.Error("A hashtable has no order, and these rules depend on theirs. Use [ordered]@{ ... } or a list.", "UnorderedRules");
    }

    private void Add(RuleDescriptor? rule, Setting given, List<RuleStage> stages)
    {
        if (rule is null || RuleOptions.Bind(rule, given, this with { Depth = Depth + 1 }) is not { } options)
            return;
        var body = rule.Create(options);
        stages.Add(new RuleStage(rule, body, stages.Count, options.Message(), options.Flag("halt"), options.HasInnerRules));
    }
}
