using System.Collections;
using System.Reflection;
using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Objects.Types;
using DataPipe.Core.Rules;
using DataPipe.Core.Settings;

namespace DataPipe.Cmdlets.Rules;

/// <summary>Runs the rules that classes declare, through nested objects, lists and dictionaries. What changes is a copy.</summary>
internal sealed class AttributeRules(RuleRunner runner, RuleCompiler compiler)
{
    private static readonly MethodInfo Clone = typeof(object).GetMethod(
        nameof(MemberwiseClone),
        BindingFlags.Instance | BindingFlags.NonPublic
    )!;

    private readonly Dictionary<Type, (List<ClassMember> Members, MemberRules? Rules)> _plans = [];

    // What stands for each object met so far. An object's copy is made when it first changes, or when something inside points back to it.
    private readonly Dictionary<object, Lazy<object>> _seen = new(ReferenceEqualityComparer.Instance);
    private bool _metRules;

    public object? Apply(object? input)
    {
        _seen.Clear();
        _metRules = false;
        var output = Visit(input, "", depth: 0);
        return _metRules
            ? output
            : throw new DataPipeException(
                "NoRules",
                $"There are no rules to run: -Rule is not given, and {(input is null ? "null" : PSObjects.Unwrap(input)!.GetType().Name)} has no [DataPipe.Process()] attribute on a property."
            );
    }

    private static Type? ItemType(Type type) =>
        Array
            .Find(type.GetInterfaces(), face =>
                face.IsGenericType && face.GetGenericTypeDefinition() == typeof(IReadOnlyCollection<>)
            )
            ?.GenericTypeArguments[0];

    private static IDictionary CopyTarget(IDictionary table) =>
        table is Hashtable plain ? (IDictionary)plain.Clone()
        : table.GetType().GetProperty("Comparer") is { } comparer
        && table.GetType().GetConstructor([comparer.PropertyType]) is { } make
            ? (IDictionary)make.Invoke([comparer.GetValue(table)])
        : new System.Collections.Specialized.OrderedDictionary(
            table.Keys.Cast<object>().All(key => key is string) ? StringComparer.OrdinalIgnoreCase : null
        );

    private object? Visit(object? given, string path, int depth)
    {
        if (PSObjects.Unwrap(given) is not { } item || item is string or Enum or byte[] || runner.Halted)
            return given;
        var isCollection = item is ICollection || ItemType(item.GetType()) is not null;
        if (!isCollection && TypeModel.InFramework(item.GetType()))
            return given;
        if (_seen.TryGetValue(item, out var known))
            return ReferenceEquals(known.Value, item) ? given : known.Value;
        if (depth > Limits.MaxDepth)
            throw Limits.TooDeep();

        var copy = _seen[item] = isCollection
            ? new Lazy<object>(item)
            : new Lazy<object>(() => Clone.Invoke(item, null)!);
        var result =
            item is IDictionary table ? VisitTable(table, path, depth)
            : isCollection ? VisitItems((IEnumerable)item, path, depth)
            : VisitObject(item, copy, path, depth);
        _seen[item] = new Lazy<object>(result);
        return ReferenceEquals(result, item) ? given : result;
    }

    private object VisitObject(object item, Lazy<object> copy, string path, int depth)
    {
        var (members, rules) = Plan(item.GetType());
        var prefix = path.Length == 0 ? "" : path + ".";
        _metRules |= rules is not null;
        foreach (
            var (name, value) in rules?.Apply(
                [.. members.Select(member => member.Name)],
                name => members.Find(member => member.Name == name)!.Get(item),
                prefix
            )
                ?? []
        )
            Report(prefix + name, members.Find(member => member.Name == name)!.Set(copy.Value, value, runner.Host));

        foreach (var member in members.Where(member => member.IsStored))
        {
            var inner = member.Get(copy.IsValueCreated ? copy.Value : item);
            if (Visit(inner, prefix + member.Name, depth + 1) is var result && !ReferenceEquals(result, inner))
                Report(prefix + member.Name, member.Set(copy.Value, result));
        }

        return copy.IsValueCreated ? copy.Value : item;
    }

    private object VisitItems(IEnumerable items, string path, int depth)
    {
        object?[] before = [.. items];
        object?[] after = [.. before.Select((item, index) => Visit(item, $"{path}[{index}]", depth + 1))];
        if (before.SequenceEqual(after, ReferenceEqualityComparer.Instance))
            return items;
        var array = Array.CreateInstance(ItemType(items.GetType()) ?? typeof(object), after.Length);
        Array.Copy(after, array, after.Length);
        return LanguagePrimitives.TryConvertTo(array, items.GetType(), out var same) ? same : array;
    }

    private IDictionary VisitTable(IDictionary table, string path, int depth)
    {
        var entries = table.Keys.Cast<object>().Select(key => (Key: key, Before: table[key])).ToArray();
        var after = Array.ConvertAll(entries, entry =>
            Visit(entry.Before, path.Length == 0 ? $"{entry.Key}" : $"{path}.{entry.Key}", depth + 1)
        );
        if (entries.Select(entry => entry.Before).SequenceEqual(after, ReferenceEqualityComparer.Instance))
            return table;
        var copy = CopyTarget(table);
        for (var index = 0; index < after.Length; index++)
            copy[entries[index].Key] = after[index];
        return copy;
    }

    private void Report(string field, string? refusal)
    {
        if (refusal is not null)
            runner.Log.Failures.Add(new RuleFailure(field, "assign", refusal));
    }

    private (List<ClassMember> Members, MemberRules? Rules) Plan(Type type)
    {
        if (_plans.TryGetValue(type, out var known))
            return known;
        var members = ClassMember.Of(type);
        var all = new Setting(default);
        (FieldPath, RuleChain)[] rules =
        [
            .. members.SelectMany(member =>
                member.Attributes.Select(attribute =>
                    (new FieldPath(member.Name), Compile(attribute, $"{type.Name}.{member.Name}", all))
                )
            ),
        ];
        all.ThrowIfInvalid("InvalidRule");
        return _plans[type] = (members, rules.Length == 0 ? null : new MemberRules(runner, rules));
    }

    private RuleChain Compile(ProcessAttribute attribute, string place, Setting all)
    {
        var spec = new Setting(
            Value.List([.. attribute.Rules.Select(Value.Text)]),
            findings: all.Findings,
            path: place
        );
        var messages = attribute
            .Messages.Select(message => message.Split(':', 2, StringSplitOptions.TrimEntries))
            .ToArray();
        if (messages.Any(parts => parts.Length < 2))
            spec.Error("Write each of Messages as 'rule: text'.");
        var own = compiler with { Context = attribute.Context ?? compiler.Context, Needs = new() };
        return own.WithMessages(
                messages
                    .Where(parts => parts.Length == 2)
                    .Select(parts => (parts[0], (string?)parts[1]))
                    .Append(("*", attribute.Message)),
                spec
            )
            .Compile(spec);
    }
}
