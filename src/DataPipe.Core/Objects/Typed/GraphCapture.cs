using System.Collections;
using System.Collections.Specialized;
using System.Runtime.InteropServices;
using DataPipe.Core.Objects.Types;
using DataPipe.Core.Objects.Writing;

namespace DataPipe.Core.Objects.Typed;

/// <summary>Turns objects into a graph of nodes that says all that is needed to make them again. For one document.</summary>
internal sealed class GraphCapture
{
    public static readonly (string Name, StringComparer Comparer)[] Comparers =
    [
        ("OrdinalIgnoreCase", StringComparer.OrdinalIgnoreCase),
        ("InvariantCultureIgnoreCase", StringComparer.InvariantCultureIgnoreCase),
        ("Ordinal", StringComparer.Ordinal),
    ];

    private readonly IObjectHost _host;
    private readonly MappingOptions _options;
    private readonly TypeCatalog _types;
    private readonly ObjectPath _path = new();
    private readonly MemberReader _members;
    private readonly KeyNames _names;
    private readonly Dictionary<object, GraphNode> _seen = new(ReferenceEqualityComparer.Instance);

    public GraphCapture(IObjectHost host, MappingOptions options, TypeCatalog types)
    {
        _host = host;
        _options = options;
        _types = types;
        _members = new MemberReader(host, options, _path);
        _names = new KeyNames(options.Naming);
    }

    public GraphNode Capture(object? item) => Capture(item, typeof(object));

    /// <summary>The type that a plain list or map is read as, in a place of the declared type.</summary>
    public static Type ImpliedType(Type declared, bool isList)
    {
        var model = TypeModel.Of(declared);
        return
            model.Kind == TypeKind.Dictionary
            || (
                model.Kind == TypeKind.List
                && model.Collection.Made is not null
                && declared != typeof(IEnumerable)
                && isList
            )
            ? model.Collection is { FillsInPlace: true, Made: { } made }
                ? made
                : declared
            : isList
                ? typeof(object[])
                : typeof(OrderedDictionary);
    }

    /// <summary>True for a collection of .NET or a subclass of one. Any other class that can be enumerated is known by its fields.</summary>
    public static bool IsCollection(TypeModel model) =>
        model.Kind is TypeKind.List or TypeKind.Dictionary
        && (
            model.IsFramework
                ? model.Type.IsArray
                    || model.Type.Namespace!.StartsWith("System.Collections", StringComparison.Ordinal)
                    || model.Type.Namespace == "System.Linq"
                    || model.Type.IsSubclassOf(typeof(Hashtable))
                : model.Type.Name.StartsWith('<')
                    || typeof(IEnumerable).IsAssignableFrom(TypeModel.OwnTypes(model.Type).First().BaseType)
        );

    /// <summary>True if the type's own fields are all of its state.</summary>
    public static bool HasOwnState(TypeModel model) =>
        model.IsFramework
            ? !model.IsLive
            : TypeModel.OwnTypes(model.Type).First().BaseType is var root
                && (root == typeof(object) || root == typeof(ValueType));

    private GraphNode Capture(object? item, Type declared, Normalizer? applied = null)
    {
        _options.Cancellation.ThrowIfCancellationRequested();
        if (_host.Unwrap(item) is not { } bare)
            return GraphNode.Of(default);
        if (_seen.TryGetValue(bare, out var known))
            return known.Wrap();
        if (bare is FailedGetter failure)
        {
            _members.Failed(failure, isLive: false);
            return GraphNode.Of(default);
        }

        if (_path.Count > _options.Depth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw _path.TooDeep(_options.Depth);
        if (_options.Normalizers.ToWrite(bare, _host) is { } normalizer && !ReferenceEquals(normalizer, applied))
            return Normalized(item!, bare, normalizer);
        if (_host.IsBag(bare))
            return Bag(bare);
        var model = TypeModel.Of(bare.GetType());
        if (model.Kind == TypeKind.Scalar)
            return Scalar(bare, Nullable.GetUnderlyingType(declared) ?? declared);
        if (_host.IsScript(model.Type))
            return new GraphNode(NodeKind.Script) { Value = bare.ToString() };
        if (IsCollection(model) && bare is not Array { Rank: > 1 })
            return Collection(bare, model, declared);
        return HasOwnState(model)
            ? Instance(item!, bare, model, _seen[bare] = new GraphNode(NodeKind.Object, _types.NameOf(model.Type)))
            : throw _path.Error(
                "UnsupportedValue",
                $"A {model.Type} cannot be written so that it can be read again. Select the members that you need, or use Register-DataPipeNormalizer."
            );
    }

    private GraphNode Scalar(object item, Type declared)
    {
        if (item is DateTime or DateTimeOffset)
            return TypedDates.Write(item);
        if (item is Enum choice)
            return new GraphNode(NodeKind.Object, _types.NameOf(item.GetType())) { IsEnum = true }
                .With("name", GraphNode.Of(choice.ToString()))
                .With("value", GraphNode.Of(Scalars.NumberOf(choice)));
        var value = _members.HideInside(Scalars.ToValue(item));
        if (value.Kind == ValueKind.Number && !value.IsFinite)
            throw _path.Error("UnsupportedValue", $"A typed document cannot hold {value}.");
        if (item is double or float && value.IsInteger && Value.TryParseNumber(value.ToText() + ".0", out var real))
            value = real;
        var node = GraphNode.Of(value.Kind == ValueKind.DateTime ? value.ToText() : value);
        return item is string or bool or int or long or double or byte[] || item.GetType() == declared
            ? node
            : new GraphNode(
                NodeKind.Object,
                (item is System.Net.IPAddress ? typeof(System.Net.IPAddress) : item.GetType()).ToString()
            ).With(Markers.Data, node);
    }

    private GraphNode Normalized(object item, object bare, Normalizer normalizer)
    {
        var result = _host.Run(_path, $"The normalizer for {normalizer.Name}", () => normalizer.To!(item));
        if (ReferenceEquals(_host.Unwrap(result), bare))
            return Capture(item, typeof(object), normalizer);
        var node = _seen[bare] = new GraphNode(
            NodeKind.Object,
            _types.NameOf(normalizer.Type is null ? normalizer.Name : bare.GetType())
        );
        var data = Capture(result, typeof(object), normalizer);
        if (data.Kind != NodeKind.Map && data.Type != GraphNode.BagType)
            return node.With(Markers.Data, data);
        node.Children.AddRange(data.Children);
        return node;
    }

    private GraphNode Bag(object bag)
    {
        // Select-Object and remoting leave names that tell only where an object came from.
        var name = _host
            .TypeNamesOf(bag)
            .FirstOrDefault(name => name.Split('.')[0] is not ("Selected" or "Deserialized" or ['@', ..]));
        var node = _seen[bag] = new GraphNode(NodeKind.Object, name is null ? GraphNode.BagType : _types.NameOf(name));
        List<Entry> entries = [];
        _host.ReadBag(bag, entries);
        AddMembers(node, entries, own: []);
        return node;
    }

    private GraphNode Instance(object wrapped, object item, TypeModel model, GraphNode node)
    {
        var picked = _host.RunHooks(_path, item, model.BeforeWriting);
        var own = model
            .State.All.Where(member => member.Write.IsSelected(_options) && MemberReader.IsPicked(picked, member.Name))
            .ToList();
        var entries = own.ConvertAll(member => new Entry(member.Name, member.Get(item), member.Write.Key));
        if (picked is null && _options.Groups.Count == 0)
            _host.ReadAdded(wrapped, live: false, entries);
        AddMembers(node, entries, own);
        return node;
    }

    /// <param name="own">The members of the class, which are the first of the entries and have a declared type.</param>
    private void AddMembers(GraphNode node, List<Entry> entries, List<MemberModel> own)
    {
        var isSecretPair = _members.IsSecretPair(CollectionsMarshal.AsSpan(entries));
        for (var at = 0; at < entries.Count; at++)
        {
            var entry = entries[at];
            if (_members.IsExcluded(entry.Name) || (_options.SkipNull && _host.Unwrap(entry.Item) is null))
                continue;
            var declared = at < own.Count ? own[at].Type : typeof(object);
            Add(node.Children, entry.Key ?? _names[entry.Name], entry, declared, isSecretPair);
        }
    }

    private void AddEntries(List<(string, GraphNode)> into, List<Entry> entries, Type declared)
    {
        var isSecretPair = _members.IsSecretPair(CollectionsMarshal.AsSpan(entries));
        foreach (var entry in entries)
            Add(into, entry.Name, entry, declared, isSecretPair);
    }

    private void Add(List<(string, GraphNode)> into, string key, Entry entry, Type declared, bool isSecretPair)
    {
        _path.Push(key);
        var isSecret =
            _members.IsSecret(entry.Name, key, isSecretPair) && _host.Unwrap(entry.Item) is not (null or bool);
        into.Add(
            (
                Markers.Escape(key),
                isSecret
                    ? GraphNode.Of(_members.Hide(key, _host.Unwrap(entry.Item) as string ?? key))
                    : Capture(entry.Item, declared)
            )
        );
        _path.Pop();
    }

    private GraphNode Collection(object item, TypeModel model, Type declared)
    {
        var collection = model.Collection;
        var isList = model.Kind == TypeKind.List;
        var implied = ImpliedType(declared, isList);
        var type =
            collection.Made is null || model.Type.Name.StartsWith('<') ? implied
            : model.IsFramework && item is Hashtable ? typeof(Hashtable)
            : model.Type;
        var entries = isList
            ? []
            : collection.Entries(item).Select(entry => (Key: _host.Unwrap(entry.Key) ?? "", entry.Value)).ToList();
        var inPairs =
            !Scalars.Holds(collection.KeyType ?? typeof(string)) && entries.Exists(entry => entry.Key is not string);
        var node = new GraphNode(
            inPairs ? NodeKind.Object
                : isList ? NodeKind.List
                : NodeKind.Map,
            _types.NameOf(type)
        );
        var content = inPairs
            ? node.With(Markers.Pairs, new GraphNode(NodeKind.List)).Children[0].Node.Children
            : node.Children;

        // .NET shares one empty array of each type, which means nothing.
        if (item is not Array { Length: 0 })
            _seen[item] = node;
        if (type != implied && !(type == typeof(Hashtable) && implied == typeof(OrderedDictionary)))
            node.Wrap();
        if (
            model.Type.GetProperty("Comparer")?.GetValue(item) is { } comparer
            && Array.Find(Comparers, known => known.Comparer.Equals(comparer)).Name is { } name
        )
            node.Wrap().With(Markers.Comparer, GraphNode.Of(name));

        if (isList)
            _host.Run(_path, "Listing the items", () => AddItems(content, (IEnumerable)item, collection.ItemType));
        else if (inPairs)
            entries.ForEach(entry =>
                content.Add((Indexes.Key(content.Count), Pair(content.Count, entry.Key, entry.Value, collection)))
            );
        else
            AddEntries(
                content,
                entries.ConvertAll(entry => new Entry(Scalars.KeyText(entry.Key), entry.Value)),
                collection.ItemType
            );
        return TypeModel.InFramework(type) ? node : Instance(item, item, model, node.Wrap());
    }

    private void AddItems(List<(string, GraphNode)> into, IEnumerable items, Type declared)
    {
        foreach (var item in items)
        {
            if (items is not ICollection && into.Count == ValueMapper.MaxLazyItems)
                throw ValueMapper.Endless(_path);
            _path.Push(into.Count);
            into.Add((Indexes.Key(into.Count), Capture(item, declared)));
            _path.Pop();
        }
    }

    private GraphNode Pair(int index, object key, object? value, CollectionModel collection)
    {
        _path.Push(index);
        var pair = new GraphNode(NodeKind.List)
            .With("0", Capture(key, collection.KeyType!))
            .With("1", Capture(value, collection.ItemType));
        _path.Pop();
        return pair;
    }
}
