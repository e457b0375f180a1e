using DataPipe.Core.Objects.Reading;

namespace DataPipe.Core.Objects.Api;

/// <summary>Turns a JSON:API document into records that refer to each other, one for each type and id. For one document.</summary>
/// <param name="forClasses">Leaves out <c>type</c>, <c>links</c> and <c>meta</c>, which describe a resource rather than belong to it.</param>
internal sealed class JsonApiReader(IReadOnlyList<ApiMapping> mappings, bool forClasses)
{
    private readonly Dictionary<(string Type, string Id), SharedRecord> _byId = [];
    private readonly HashSet<SharedRecord> _defined = [];
    private readonly List<(SharedRecord Record, string? TypeName)> _all = [];
    private readonly ShapeCache _shapes = new();
    private readonly ObjectPath _path = new();

    /// <summary>The document with each resource in <c>data</c> and <c>included</c> as an opaque <see cref="SharedRecord"/>.</summary>
    public ValueMap Read(ValueMap document)
    {
        if (document.TryGet("errors", out var errors) && errors.Kind != ValueKind.List)
            throw Invalid("errors", "a list", errors);
        if (document.TryGet("included", out var included) && included.Kind != ValueKind.List)
            throw Invalid("included", "a list", included);
        return new ValueMap(
            document.Shape,
            [
                .. document.Select(entry =>
                    entry.Key is "data" or "included" ? Each(entry.Key, entry.Value, Define) : entry.Value
                ),
            ]
        );
    }

    /// <summary>Gives every record its bag. All are made before any is filled, so that cycles and long chains need no recursion.</summary>
    public void MakeBags(IObjectHost host, KeyNames names)
    {
        _all.ForEach(entry => entry.Record.Bag = host.NewBag(entry.TypeName));
        foreach (var (record, _) in _all)
        {
            foreach (var (key, value) in record.Fields)
                host.Keep(_path, record.Bag!, names[key], SharedRecord.ToObject(value, host));
        }
    }

    private Value Each(string key, Value value, Func<ValueMap, SharedRecord> read)
    {
        _path.Push(key);
        var result =
            value.Kind == ValueKind.List ? Value.List([.. value.AsList.Select(One)])
            : value.IsNull ? value
            : One(value, -1);
        _path.Pop();
        return result;

        Value One(Value item, int index)
        {
            if (index >= 0)
                _path.Push(index);
            var record = read(item.Kind == ValueKind.Map ? item.AsMap : throw Invalid(null, "a resource", item));
            if (index >= 0)
                _path.Pop();
            return Value.Opaque(record);
        }
    }

    private ApiMapping? MappingOf(ValueMap resource) =>
        mappings.FirstOrDefault(mapping => mapping.ResourceType == resource["type"].AsString);

    // A resource that a client wants created has no id yet.
    private SharedRecord Refer(ValueMap resource)
    {
        var type = resource["type"];
        var id = resource["id"].IsNull ? resource["lid"] : resource["id"];
        if (!type.IsText || type.IsBlank)
            throw Invalid("type", "the name of a type", type);
        if (id.Kind is not (ValueKind.Null or ValueKind.Text or ValueKind.Number))
            throw Invalid("id", "text", id);
        var key = (type.AsString, (resource["id"].IsNull ? "lid:" : "id:") + id.ToText());
        if (!id.IsNull && _byId.TryGetValue(key, out var known))
            return known;
        var record = _byId[key] = new SharedRecord { Fields = Identity(resource).Build(_shapes) };
        _all.Add((record, MappingOf(resource)?.TypeName));
        return record;
    }

    private MapBuilder Identity(ValueMap resource)
    {
        var fields = new MapBuilder();
        var id = resource["id"];
        var names = MappingOf(resource)?.IdProperty ?? ["id"];
        var parts = id.ToText().Split('.', names.Count);
        for (var at = 0; at < parts.Length && !id.IsNull; at++)
            fields.Set(parts.Length == names.Count ? names[at] : "id", parts.Length == names.Count ? parts[at] : id);
        return forClasses ? fields : fields.Set("type", resource["type"]);
    }

    private SharedRecord Define(ValueMap resource)
    {
        var record = Refer(resource);

        // Primary data may be bare identifiers of resources that are included.
        if (
            !resource.Shape.Names.Any(key => key is "attributes" or "relationships" or "links")
            && (_defined.Contains(record) || resource["meta"].IsNull)
        )
            return record;
        if (!_defined.Add(record))
            throw _path.Error(
                "InvalidApiDocument",
                $"The {resource["type"].Describe()} with the id {resource["id"].Describe()} is in the document twice."
            );
        var fields = Identity(resource);
        var mapping = MappingOf(resource);
        foreach (var (key, value) in Members(resource, "attributes"))
            Add(key, value);
        foreach (var (key, value) in Members(resource, "relationships"))
        {
            var relationship =
                value.Kind == ValueKind.Map ? value.AsMap : throw Invalid($"relationships.{key}", "a map", value);
            if (relationship.TryGet("data", out var linkage))
                Add(key, Each($"relationships.{key}.data", linkage, Refer));
            else if (!forClasses)
                Add(key, value);
        }

        foreach (var (key, value) in resource.Where(entry => entry.Key is "links" or "meta" && !forClasses))
            fields.TryAdd(key, value);
        record.Fields = fields.Build(_shapes);
        return record;

        void Add(string key, Value value)
        {
            var name = mapping?.Rename.FirstOrDefault(pair => pair.Value == key).Key
                ?? (forClasses && key == resource["type"].AsString + "_type" ? "type" : key);
            if (key is "id" or "type" || !fields.TryAdd(name, value))
                throw _path.Error("InvalidApiDocument", $"The resource has two fields called '{key}'.");
        }
    }

    private ValueMap Members(ValueMap resource, string key) =>
        resource[key] switch
        {
            { Kind: ValueKind.Map } members => members.AsMap,
            { IsNull: true } or { Kind: ValueKind.List, AsList.Count: 0 } => ValueMap.Empty,
            var other => throw Invalid(key, "a map", other),
        };

    private DataPipeException Invalid(string? key, string expected, in Value found)
    {
        if (key is not null)
            _path.Push(key);
        return _path.Error("InvalidApiDocument", $"Expected {expected}, found {found.KindName}.");
    }
}
