using System.Globalization;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Rules;

/// <summary>The options of one entry in a spec: what it gives, else the rule's preset, else the default.</summary>
internal sealed class RuleOptions
{
    private readonly RuleDescriptor _rule;

    private RuleOptions(RuleDescriptor rule, Setting given, RuleCompiler compiler)
    {
        _rule = rule;
        Given = given;
        Compiler = compiler;
    }

    /// <summary>The options as a map, presets included.</summary>
    public Setting Given { get; }

    public RuleCompiler Compiler { get; }

    public bool HasInnerRules { get; private set; }

    public Setting this[string name] =>
        Given[name] is var given && given.Exists ? given : given.With(_rule.Options.FirstOrDefault(option => option.Name == name)?.Default ?? default);

    /// <summary>Checks the keys of an entry. Null if the rule cannot be built from it, which is reported.</summary>
    public static RuleOptions? Bind(RuleDescriptor rule, Setting given, RuleCompiler compiler)
    {
        if (given.Exists && (!given.IsMap || IsBareMap(rule, given)))
        {
            if (rule.Options.Count == 0)
            {
                given.Error($"Expected true, false or a map of options for rule '{rule.Name}', found {given.Value.KindName}.");
                return null;
            }

            given = given.With(ValueMap.Of((rule.Options[0].Name, given.Value)));
        }

        if (rule.Preset is { } preset)
        {
            var merged = given.IsMap ? given.Value.AsMap : ValueMap.Empty;
            foreach (var (name, value) in preset)
                merged = merged.TryFind(name, out _) ? merged : merged.With(name, value);
            given = given.With(merged);
        }

        if (!rule.TakesAnyOptions && (given.Exists || rule.Options.Count > 0))
            given.CheckKeys([.. rule.Options, .. RuleDescriptor.CommonOptions], $"rule '{rule.Name}'");
        return rule.Options.Any(option => option.Required && !given[option.Name].Exists) ? null : new RuleOptions(rule, given, compiler);
    }

    public string Text(string name) => this[name].Text() ?? "";

    public string NonEmptyText(string name)
    {
        if (this[name].Value is { IsText: true, Span.IsEmpty: true })
            this[name].Error($"'{name}' must not be empty.");
        return Text(name);
    }

    public bool Flag(string name) => this[name].Boolean() ?? false;

    public int Integer(string name, int min = 0, int max = int.MaxValue) => this[name].Integer(min, max) ?? min;

    /// <summary>An exact number; null if absent.</summary>
    public Value Number(string name)
    {
        if (Numbers.TryRead(this[name].Value, out var number))
            return number;
        _ = this[name].Number();
        return default;
    }

    /// <summary><c>min</c> and <c>max</c>, of which at least one is given.</summary>
    public (Value Min, Value Max) Bounds()
    {
        var (min, max) = (Number("min"), Number("max"));
        if (!this["min"].Exists && !this["max"].Exists)
            Given.Error($"Rule '{_rule.Name}' needs 'min', 'max' or both.", "MissingKey");
        else if (!min.IsNull && !max.IsNull && Numbers.Compare(min, max) > 0)
            Given.Error($"'min' is greater than 'max' in rule '{_rule.Name}'.");
        return (min, max);
    }

    public string Choice(string name) => this[name].Choice(_rule.Options.First(option => option.Name == name).Choices!) ?? "";

    /// <summary>The culture that an option names; null if absent.</summary>
    public CultureInfo? Culture(string key = "culture")
    {
        if (this[key].Text() is not { } name)
            return null;
        try
        {
            return name.Equals("invariant", StringComparison.OrdinalIgnoreCase) ? CultureInfo.InvariantCulture : CultureInfo.GetCultureInfo(name, predefinedOnly: true);
        }
        catch (CultureNotFoundException)
        {
            this[key].Error($"'{name}' is not a culture that this system knows. Use a name such as de-DE or en-US.");
            return null;
        }
    }

    /// <summary>Another field of the record, which the chain is then known to read.</summary>
    public FieldPath OtherField(string name)
    {
        var field = NonEmptyText(name);
        Compiler.Needs.Fields.Add(field);
        return new FieldPath(field);
    }

    /// <summary>Compiles rules inside this one.</summary>
    public RuleChain Chain(Setting spec, RuleCompiler? compiler = null)
    {
        HasInnerRules = true;
        return (compiler ?? Compiler).Compile(spec);
    }

    /// <summary>The user's message with the options filled in; null if there is none.</summary>
    public string? Message()
    {
        if (Given["message"].Text() is not { } message)
            return null;
        foreach (var name in _rule.Options.Select(option => option.Name).Concat(Given.Value.AsMap.Shape.Names).Where(name => name is not ("field" or "value" or "message")))
            message = message.Replace($"{{{name}}}", string.Join(", ", this[name].Items().Select(item => item.Value.ToText())), StringComparison.OrdinalIgnoreCase);
        return message;
    }

    // In "each: { length: { max: 3 } }" the map is the first option's value, since that option's name is not in it.
    private static bool IsBareMap(RuleDescriptor rule, Setting given) =>
        rule is { Preset: null, Options: [{ Required: true } first, ..] } && (first.Type == OptionType.Map || first.Name == "rules") && given.Value.AsMap.Shape.Find(first.Name) < 0;
}
