using DataPipe.Core.Config.Xml;

namespace DataPipe.Core.Config.Comparing;

/// <summary>Lists the values in which two documents differ, by the names that <see cref="ConfigName"/> takes.</summary>
internal sealed class DocumentComparer
{
    private readonly List<Difference> _found = [];
    private readonly CompareOptions _options;
    private readonly ConfigSecrets _secrets;
    private readonly bool _hasUntyped;
    private readonly bool _hasXml;

    private DocumentComparer(ConfigDocument left, ConfigDocument right, CompareOptions options)
    {
        _options = options;
        _secrets = new ConfigSecrets(left.Secrets.Concat(right.Secrets).ToHashSet());
        _hasUntyped = left.IsUntyped || right.IsUntyped;
        _hasXml = left.IsXml || right.IsXml;
    }

    /// <param name="asLists">Compares all documents of files that have several, and not the chosen ones.</param>
    public static List<Difference> Compare(
        ConfigDocument left,
        ConfigDocument right,
        bool asLists,
        CompareOptions options
    )
    {
        var comparer = new DocumentComparer(left, right, options);
        asLists &= left.HasSeveral || right.HasSeveral;
        comparer.Compare("", ContentOf(left), ContentOf(right), hidden: false);
        return comparer._found;

        Value ContentOf(ConfigDocument file)
        {
            if (asLists)
                return Value.List([.. file.Documents.Where(content => !content.IsNull)]);
            return file.Root.IsBlank ? ValueMap.Empty : file.Root;
        }
    }

    private static Value? Member(ValueMap map, string key) => map.TryGet(key, out var value) ? value : default(Value?);

    // A side is null where its file lacks the name.
    private void Compare(string name, Value? left, Value? right, bool hidden)
    {
        if (!_options.IncludeEqual && left.Equals(right))
            return;
        if (Either(ValueKind.List) && ItemsOf(left) is { } leftItems && ItemsOf(right) is { } rightItems)
            CompareItems(name, leftItems, rightItems, hidden);
        else if (Either(ValueKind.Map) && EntriesOf(left) is { } leftEntries && EntriesOf(right) is { } rightEntries)
            CompareEntries(name, leftEntries, rightEntries, hidden);
        else
            Report(name, left, right, hidden);

        bool Either(ValueKind kind) => HasMembers(left, kind) || HasMembers(right, kind);
    }

    private static bool HasMembers(Value? side, ValueKind kind) =>
        side is { } value && value.Kind == kind && value.MemberCount() > 0;

    // Null where the side cannot be taken for a list.
    private IReadOnlyList<Value>? ItemsOf(Value? side)
    {
        if (side is not { } value)
            return [];
        return value.Kind == ValueKind.List || _hasXml ? value.AsItems() : null;
    }

    private ValueMap? EntriesOf(Value? side)
    {
        if (side is not { } value)
            return ValueMap.Empty;
        return value.Kind == ValueKind.Map || (_hasXml && !value.IsContainer) ? XmlMeaning.MapOf(value) : null;
    }

    private void CompareEntries(string name, ValueMap left, ValueMap right, bool hidden)
    {
        foreach (var key in left.Shape.Names.Union(right.Shape.Names))
        {
            var hides = hidden || Hides(left, key) || Hides(right, key);
            Compare(ConfigName.Join(name, key), Member(left, key), Member(right, key), hides);
        }
    }

    private bool Hides(ValueMap map, string key) => map.TryGet(key, out _) && _secrets.Hides(map, key);

    // Items that have names are matched by them, so that one new item is not reported as a change to all that follow.
    private void CompareItems(string name, IReadOnlyList<Value> left, IReadOnlyList<Value> right, bool hidden)
    {
        if (hidden || ItemNames.FieldOf(left, right) is not { } field)
        {
            for (var index = 0; index < Math.Max(left.Count, right.Count); index++)
                Compare(ConfigName.Join(name, Indexes.Key(index)), At(left, index), At(right, index), hidden);
            return;
        }

        var leftByName = ValueMap.From(left.Select(item => KeyValuePair.Create(ItemNames.NameOf(item, field), item)));
        var rightByName = ValueMap.From(right.Select(item => KeyValuePair.Create(ItemNames.NameOf(item, field), item)));
        var leftNames = leftByName.Shape.Names;
        var rightNames = rightByName.Shape.Names;
        if (!leftNames.Intersect(rightNames).SequenceEqual(rightNames.Intersect(leftNames)))
            Report(name, ListOf(leftNames), ListOf(rightNames), hidden);
        foreach (var item in leftNames.Union(rightNames))
            Compare(ConfigName.Select(name, field, item), Member(leftByName, item), Member(rightByName, item), hidden);

        static Value? At(IReadOnlyList<Value> items, int index) => index < items.Count ? items[index] : default(Value?);

        static Value ListOf(IReadOnlyList<string> names) => Value.List([.. names.Select(Value.Text)]);
    }

    private void Report(string name, Value? left, Value? right, bool hidden)
    {
        var change = (left, right) switch
        {
            (null, _) => DifferenceKind.Added,
            (_, null) => DifferenceKind.Removed,
            _ => AreEqual(left.Value, right.Value) ? DifferenceKind.Equal : DifferenceKind.Changed,
        };
        if (change == DifferenceKind.Equal && !_options.IncludeEqual)
            return;

        // As in Compare-DotEnv, a value that is secret in one file is hidden in both.
        hidden |= IsSecretScalar(left) || IsSecretScalar(right);
        _found.Add(new Difference(name, change, Shown(left), Shown(right)));

        Value Shown(Value? side) =>
            _options.ShowSecrets ? side ?? Value.Null : _secrets.Mask(side ?? Value.Null, hidden);
    }

    private bool IsSecretScalar(Value? side) => side is { IsContainer: false } value && _secrets.AreIn(value);

    // Kinds count where both formats have them: "8080" is not 8080 in JSON, but is in INI. Only TOML has dates.
    private bool AreEqual(in Value left, in Value right)
    {
        if (left.Kind == right.Kind)
            return left == right;
        return (_hasUntyped || left.Kind == ValueKind.DateTime || right.Kind == ValueKind.DateTime)
            && CellEquality.Same(left, right);
    }
}
