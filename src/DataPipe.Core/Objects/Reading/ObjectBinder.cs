using DataPipe.Core.Objects.Types;

namespace DataPipe.Core.Objects.Reading;

/// <summary>Makes objects of a wanted type from plain values. Only the declared types are ever built. Belongs to one thread.</summary>
internal sealed partial class ObjectBinder
{
    private readonly IObjectHost _host;
    private readonly MappingOptions _options;
    private readonly ObjectPath _path = new();
    private readonly ScalarReader _scalars;
    private readonly Dictionary<(SharedRecord, Type), object?> _shared = [];

    public ObjectBinder(IObjectHost host, MappingOptions options)
    {
        _host = host;
        _options = options;
        _scalars = new ScalarReader(_path, options.StrictTypes, options.DateFormat);
    }

    public object? Bind(in Value value, Type type)
    {
        _path.Clear();
        return Bind(value, type, null);
    }

    /// <summary>True for the <c>item</c> elements in which XML holds a list, unless those are a member of the items' own type.</summary>
    public static bool IsXmlList(in Value value, Type itemType) =>
        value is { Kind: ValueKind.Map, AsMap.Shape.Names: ["item" or "sequential-item"] }
        && !(TypeModel.Of(itemType) is { Kind: TypeKind.Class } model && model.Members.Find("item") is not null);

    private object? Bind(Value value, Type type, Type? elementType)
    {
        _options.Cancellation.ThrowIfCancellationRequested();
        if (_path.Count > Limits.MaxDepth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw _path.TooDeep(Limits.MaxDepth);
        var inner = Nullable.GetUnderlyingType(type);
        if (value.IsNull && (inner is not null || !type.IsValueType))
            return null;
        type = inner ?? type;
        if (type == typeof(object) && elementType is not null)
            type = value.Kind == ValueKind.Map ? typeof(System.Collections.IDictionary) : typeof(object[]);
        if (_options.Normalizers.ToRead(type) is { } normalizer)
            return _host.Denormalize(_path, normalizer, Untyped(value), type);
        if (type == typeof(object) || type == _host.WrapperType)
            return type == typeof(object) ? Untyped(value) : _host.Wrap(Untyped(value));
        if (_host.IsScript(type))
            return value.IsText
                ? _host.ParseScript(_path, _options, value.AsString)
                : throw _path.Mismatch("the text of a script", value);

        // A table or XML can say "nothing" only with empty text.
        var model = TypeModel.Of(type);
        if (
            value.IsText
            && value.IsBlank
            && !_options.StrictTypes
            && (inner is not null || (!type.IsValueType && type != typeof(string)))
        )
            return model.Kind is TypeKind.List or TypeKind.Dictionary
                ? BindCollection(model.Kind == TypeKind.List ? Value.List([]) : ValueMap.Empty, model, null)
                : null;
        return model.Kind switch
        {
            TypeKind.Scalar => _scalars.Read(ElementText(value), type),
            TypeKind.Class => BindClass(value, model),
            _ => BindCollection(value, model, elementType),
        };
    }

    // An XML element that has attributes holds its text under a key.
    private static Value ElementText(in Value value) =>
        value.Kind == ValueKind.Map
        && value.AsMap.TryGet("#text", out var text)
        && value.AsMap.Shape.Names.All(key => key is ['@' or '#', ..])
            ? text
            : value;

    private object? Untyped(Value value) => SharedRecord.ToObject(value, _host);

    private object BindCollection(in Value value, TypeModel model, Type? elementType)
    {
        var collection = model.Collection;
        if (collection.Made is null)
            throw _path.CannotBuild(model.Type, "it has no way to take items");
        if (elementType is not null && !collection.ItemType.IsAssignableFrom(elementType))
            throw _path.CannotBuild(model.Type, $"it cannot hold the ElementType {elementType.Name}");
        var itemType = elementType ?? collection.ItemType;
        var made =
            model.Kind == TypeKind.List
                ? BindList(value, collection, itemType)
                : BindDictionary(value, collection, itemType);
        return _host.Run(_path, $"Making {model.Type.Name}", () => collection.Finish(made));
    }

    private object BindList(in Value value, CollectionModel collection, Type itemType)
    {
        var items =
            value.Kind == ValueKind.List ? value.AsList
            : _options.StrictTypes || value.IsNull ? throw _path.Mismatch("a list", value)
            : value.Kind == ValueKind.Map && Indexes.Are(value.AsMap.Shape.Names) ? value.AsMap.Values.ToArray()
            : !IsXmlList(value, itemType) ? [value]
            : value.AsMap.Values[0] is { Kind: ValueKind.List } repeated ? repeated.AsList
            : value.AsMap.Values.ToArray();
        var list = _host.Run(_path, "Making the list", () => collection.Create(items.Count));
        for (var step = 0; step < items.Count; step++)
        {
            var index = collection.AddsInReverse ? items.Count - 1 - step : step;
            _path.Push(index);
            var item = Bind(items[index], itemType, null);
            _host.Run(_path, "Adding the item", () => collection.Add(list, index, item));
            _path.Pop();
        }

        return list;
    }

    private object BindDictionary(in Value value, CollectionModel collection, Type itemType)
    {
        // PHP writes an empty map as [].
        var map =
            value.Kind == ValueKind.Map ? value.AsMap
            : value is { Kind: ValueKind.List, AsList.Count: 0 } ? ValueMap.Empty
            : throw _path.Mismatch("a map", value);
        var dictionary = _host.Run(_path, "Making the dictionary", () => collection.Create(map.Count, map.Shape.Names));
        foreach (var (name, entry) in map)
        {
            _path.Push(name);
            var key = collection.KeyType!.IsAssignableFrom(typeof(string))
                ? name
                : new ScalarReader(_path).Read(name, collection.KeyType);
            var item = Bind(entry, itemType, null);
            _host.Run(_path, "Adding the entry", () => collection.Put(dictionary, key, item));
            _path.Pop();
        }

        return dictionary;
    }
}
