using System.Collections;
using System.Collections.Specialized;
using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Objects.Types;
using DataPipe.Core.Rules;
using DataPipe.Core.Settings;

namespace DataPipe.Cmdlets.Rules;

/// <summary>What -Rule holds: rules for the input as a whole, or a map from its fields to their rules.</summary>
internal sealed class GivenRules
{
    private readonly RuleRunner _runner;
    private readonly Action<string> _warn;
    private readonly Setting _asWhole;
    private readonly Setting _asFields;
    private readonly RuleChain _chain;
    private readonly MemberRules? _fields;
    private bool _warned;

    // A hashtable can be either, since a field may be named like a rule. Nearly always just one reading compiles.
    public GivenRules(RuleRunner runner, RuleCompiler compiler, object spec, Action<string> warn)
    {
        _runner = runner;
        _warn = warn;
        _asWhole = SettingsReader.Read(spec);
        _asFields = SettingsReader.Read(spec);
        _chain = (compiler with { Needs = new() }).Compile(_asWhole);
        _fields = _asFields.IsMap ? CompileFields(compiler) : null;
        if (_fields is null)
            Accept(_asWhole);
    }

    /// <summary>Reports misspelt fields, and a hashtable that compiles in neither way. Until an input shows which was meant, it is not known whose mistakes to list.</summary>
    public void Finish()
    {
        if (!IsSound(_asFields))
            _asWhole.ThrowIfInvalid("InvalidRule");
        foreach (var slip in _fields?.Slips() ?? [])
            _warn(slip);
    }

    public object? Apply(object? input)
    {
        var names = FieldNames(input);
        if (names is not null && _fields is not null && MeansFields(names))
        {
            Accept(_asFields);
            return ApplyToFields(input!, names);
        }

        if (!IsSound(_asWhole) && IsSound(_asFields))
            throw new DataPipeException(
                "NotARecord",
                $"The rules name fields, but the input is {_runner.Read(input).KindName}."
            );
        Accept(_asWhole);
        if (names is not null && !_warned && (_warned = _chain.Rules.Any(rule => rule.Input == RuleInput.Text)))
            _warn(
                "Rules for text leave a whole record as it is. Name its fields, as in @{ email = 'trim' }, or all of them with @{ '*' = 'trim' }."
            );
        var value = _runner.Read(input);
        if (
            value.Kind == ValueKind.List
            && !_warned
            && (_warned = _chain.Rules.All(rule => rule is { Input: RuleInput.Text, IsCheck: false }))
        )
            _warn("Rules for text leave a list as it is. Pipe its items in, or write @{ each = 'trim' }.");
        return _runner.Apply(_chain, ref value, "", input) ? _runner.Host.ToObject(value) : input;
    }

    private static bool IsSound(Setting spec) => spec.CountErrors() == 0;

    private static string[]? FieldNames(object? input) =>
        PSObjects.Unwrap(input) switch
        {
            IDictionary table => [.. table.Keys.Cast<object>().Select(NameOf).Distinct()],
            null or IEnumerable or ValueType or Uri or Version or ScriptBlock => null,
            _ => [.. PSObject.AsPSObject(input).Properties.Select(property => property.Name)],
        };

    private static string NameOf(object key) => LanguagePrimitives.ConvertTo<string>(key);

    private bool MeansFields(string[] names) =>
        IsSound(_asFields) != IsSound(_asWhole)
            ? IsSound(_asFields)
            : names.Any(name => _asFields.Value.AsMap.TryFind(name, out _))
                || _asWhole.Findings.Exists(finding => finding.Code == "UnknownRule");

    private void Accept(Setting spec)
    {
        spec.ThrowIfInvalid("InvalidRule");
        spec.Findings.ForEach(warning => _warn(warning.ToString()));
        spec.Findings.Clear();
    }

    private MemberRules CompileFields(RuleCompiler compiler)
    {
        (FieldPath Field, RuleChain Chain)[] rules =
        [
            .. _asFields
                .Entries()
                .Select(entry => (new FieldPath(entry.Key), (compiler with { Needs = new() }).Compile(entry))),
        ];
        foreach (var (field, chain) in _asFields.IsUnordered ? rules : [])
        {
            if (
                Array
                    .Find(rules, other =>
                        other.Field != field
                        && other.Chain.Rules.Any(rule => !rule.IsCheck)
                        && chain.FieldsRead.Contains(other.Field.Name, StringComparer.OrdinalIgnoreCase)
                    )
                    .Field is
                { } read
            )
                _asFields.Error(
                    $"The rules of '{field}' read '{read}', which other rules change, and a hashtable has no order. Use [ordered]@{{ ... }}.",
                    "UnorderedRules"
                );
        }

        return new MemberRules(_runner, rules);
    }

    private object ApplyToFields(object input, string[] names)
    {
        var table = PSObjects.Unwrap(input) as IDictionary;
        var keys = table?.Keys.Cast<object>().DistinctBy(NameOf).ToDictionary(NameOf);
        var source = PSObject.AsPSObject(input);
        object? Get(string name) => table is null ? source.Properties[name].Value : table[keys![name]];

        var changes = _fields!
            .Apply(names, Get)
            .ToDictionary(change => change.Name, change => _runner.Host.ToObject(change.Value));
        if (changes.Count == 0)
            return input;
        var members = names
            .Union(changes.Keys)
            .Select(name => (Name: name, Item: changes.TryGetValue(name, out var item) ? item : Get(name)));
        if (table is not null)
        {
            var copy = table is Hashtable plain
                ? (IDictionary)plain.Clone()
                : CollectionModel.NewUntyped(typeof(OrderedDictionary), names);
            foreach (var (name, item) in members)
                copy[keys!.GetValueOrDefault(name, name)] = item;
            return copy;
        }

        var record = new PSObject();
        foreach (var (name, item) in members)
            record.Properties.Add(new PSNoteProperty(name, item));
        foreach (
            var typeName in source.BaseObject is PSCustomObject
                ? source.TypeNames.Except(record.TypeNames).Reverse().ToArray()
                : []
        )
            record.TypeNames.Insert(0, typeName);
        return record;
    }
}
