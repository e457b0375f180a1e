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
        Compiler =
            given.IsMap && given["locale"].Choice(Translations.Locales) is { } locale
                ? compiler with
                {
                    Locale = locale,
                }
                : compiler;
    }

    /// <summary>The options as a map, presets included.</summary>
    public Setting Given { get; }

    public RuleCompiler Compiler { get; }

    public bool HasInnerRules { get; private set; }

    public string RuleName => _rule.Name;

    /// <summary>The rule's dotted name, to which a check with one of its two bounds adds <c>_min</c> or <c>_max</c>.</summary>
    public string Code =>
        _rule is { IsCheck: true, Options: [{ Name: "min" }, ..] } && Given["min"].Exists != Given["max"].Exists
            ? _rule.FullName + (Given["min"].Exists ? "_min" : "_max")
            : _rule.FullName;

    public Setting this[string name] =>
        Given[name] is var given && given.Exists
            ? given
            : given.With(_rule.Options.FirstOrDefault(option => option.Name == name)?.Default ?? default);

    /// <summary>Checks the keys of an entry. Null if the rule cannot be built from it, which is reported.</summary>
    public static RuleOptions? Bind(RuleDescriptor rule, Setting given, RuleCompiler compiler)
    {
        if (given.Exists && (!given.IsMap || IsBareMap(rule, given)))
        {
            if (rule.Options is [] or [{ Name: "min" }, ..])
            {
                var example = rule.Options.Count == 0 ? "" : $" Write {rule.Name}: {{ min: 1, max: 9 }}.";
                given.Error(
                    $"Expected true, false or a map of options for rule '{rule.Name}', found {given.Value.KindName}.{example}"
                );
                return null;
            }

            given = given.With(ValueMap.Of((rule.Options[0].Name, given.Value)));
        }

        if (rule.Preset is not null)
            given = given.With(Merge(given.IsMap ? given.Value.AsMap : ValueMap.Empty, rule.Preset));

        if (!rule.TakesAnyOptions && (given.Exists || rule.Options.Count > 0))
            given.CheckKeys([.. rule.Options, .. RuleDescriptor.CommonOptions], $"rule '{rule.Name}'");
        return rule.Options.Any(option => option.Required && !given[option.Name].Exists)
            ? null
            : new RuleOptions(rule, given, compiler);
    }

    /// <summary>The options given, and those of the preset that they leave open.</summary>
    public static ValueMap Merge(ValueMap given, ValueMap? preset)
    {
        foreach (var (name, value) in preset ?? ValueMap.Empty)
            given = given.TryFind(name, out _) ? given : given.With(name, value);
        return given;
    }

    /// <summary>An option that may end up in a record, and so can hold no script block or class.</summary>
    public Value Data(string name)
    {
        if (this[name].Value.HoldsHostObject)
            this[name].Error($"Expected plain data for '{name}', found a script block or class.");
        return this[name].Value;
    }

    public string Text(string name) => this[name].Text() ?? "";

    public string NonEmptyText(string name)
    {
        if (this[name].Text() is "")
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
        var min = Number("min");
        var max = Number("max");
        if (!this["min"].Exists && !this["max"].Exists)
            Given.Error($"Rule '{_rule.Name}' needs 'min', 'max' or both.", "MissingKey");
        else if (!min.IsNull && !max.IsNull && Numbers.Compare(min, max) > 0)
            Given.Error($"'min' is greater than 'max' in rule '{_rule.Name}'.");
        return (min, max);
    }

    public string Choice(string name) =>
        this[name].Choice(_rule.Options.First(option => option.Name == name).Choices!) ?? "";

    /// <summary>The culture that an option names; null if absent.</summary>
    public CultureInfo? Culture(string key = "culture")
    {
        if (this[key].Text() is not { } name)
            return null;
        try
        {
            return name.Equals("invariant", StringComparison.OrdinalIgnoreCase)
                ? CultureInfo.InvariantCulture
                : CultureInfo.GetCultureInfo(name, predefinedOnly: true);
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

    /// <summary>The user's or the locale's message with the options filled in; null if there is none.</summary>
    public string? Message()
    {
        var message = Given["message"].Text()
            ?? Compiler.MessageFor(_rule)
            ?? (Compiler.Locale is { } locale ? Translations.Find(Code, locale) : null);
        return message is null ? null : FillOptions(message);
    }

    private string FillOptions(string message)
    {
        foreach (
            var name in _rule
                .Options.Select(option => option.Name)
                .Concat(Given.IsMap ? Given.Value.AsMap.Shape.Names : [])
                .Where(name => name is not ("field" or "value" or "message"))
        )
            message = message.Replace(
                $"{{{name}}}",
                string.Join(", ", this[name].Items().Select(item => item.Value.ToText())),
                StringComparison.OrdinalIgnoreCase
            );
        return message;
    }

    // In "each: { length: { max: 3 } }" the map is the first option's value, since that option's name is not in it.
    private static bool IsBareMap(RuleDescriptor rule, Setting given) =>
        rule is { Preset: null, Options: [{ Required: true } first, ..] }
        && (first.Type == OptionType.Map || first.Name == "rules")
        && given.Value.AsMap.Shape.Find(first.Name) < 0;
}
