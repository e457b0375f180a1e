using DataPipe.Core.Objects.Types;
using DataPipe.Core.Objects.Writing;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Objects.Api;

/// <summary>The resources of one document. Each is read only when asked for, so cycles and long chains need no recursion.</summary>
internal sealed class ResourceSet
{
    private const int MaxIdNesting = 8;

    private readonly ApiOptions _api;
    private readonly IObjectHost _host;
    private readonly KeyNames _names;
    private readonly ValueMapper _fields;
    private readonly ValueMapper _raw;
    private readonly Dictionary<object, Resource> _known = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Type, ApiMapping?> _byType = [];

    public ResourceSet(ApiOptions api, IObjectHost host, MappingOptions options)
    {
        _api = api;
        _host = host;
        _names = new KeyNames(options.Naming);
        _fields = new ValueMapper(host, options)
        {
            Intercept = api.Format == ApiFormats.JSend ? null : Intercept,
            Adjust = Adjust,
        };
        _raw = new ValueMapper(
            host,
            new MappingOptions { Normalizers = options.Normalizers, Cancellation = options.Cancellation }
        )
        {
            Intercept = Intercept,
        };
    }

    /// <summary>The resource for one of the document's own objects.</summary>
    public Resource Primary(object? item) =>
        FindPrimary(item)
        ?? throw new DataPipeException(
            "MappingNotFound",
            $"There is no mapping for {Describe(item)}. Make one with New-DataPipeMapping, and give it to -Mapping."
        );

    /// <summary>An object with all that it holds written in place.</summary>
    public Value InPlace(object? item)
    {
        FindPrimary(item);
        return _fields.ToValue(item);
    }

    public string IdOf(Resource resource) => IdOf(resource, 0);

    public ValueMap FieldsOf(Resource resource) =>
        resource.Fields ??= Within(resource, () =>
            _fields.ToValue(resource.Item) is { Kind: ValueKind.Map } fields
                ? fields.AsMap
                : throw new DataPipeException(
                    "InvalidMapping",
                    "A resource must be written as a map, but its normalizer gives something else."
                )
        );

    /// <summary>The key that a property, or an alias, has in the document.</summary>
    public string KeyOf(ApiMapping mapping, string name) =>
        mapping
            .Rename.FirstOrDefault(entry => KeyNames.Alike(entry.Key, name) || KeyNames.Alike(entry.Value, name))
            .Value
        ?? _names[name];

    /// <summary>True if the class declares the member as one mapped type or a list of it, which tells what null or an empty list is.</summary>
    public bool DeclaresRelationship(Resource resource, string key) =>
        !_host.IsBag(resource.Item)
        && TypeModel
            .Of(resource.Item.GetType())
            .Members.All.Any(member =>
                KeyNames.Alike(member.Write.Key ?? KeyOf(resource.Mapping, member.Name), key)
                && MappingOf(
                    member.Read.ElementType
                        ?? (
                            TypeModel.Of(member.Type) is { Kind: TypeKind.List } list
                                ? list.Collection.ItemType
                                : member.Type
                        )
                )
                    is not null
            );

    /// <summary>URL templates, filled in. A link is left out if one of its values is missing.</summary>
    public IEnumerable<KeyValuePair<string, Value>> Links(
        Resource resource,
        IReadOnlyDictionary<string, string> templates
    ) =>
        templates
            .Select(link =>
                KeyValuePair.Create(
                    link.Key,
                    Value.Text(
                        LinkTemplate.Fill(link.Value, name =>
                            IsIdOfOther(resource, name) ? null : TextOf(resource, name, 0)
                        )
                    )
                )
            )
            .Where(link => !link.Value.IsNull);

    private static T Within<T>(Resource resource, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (DataPipeException error)
        {
            error.Field = error.Field is null
                ? resource.Mapping.ResourceType
                : $"{resource.Mapping.ResourceType}.{error.Field}";
            throw;
        }
    }

    private string Describe(object? item) =>
        _host.Unwrap(item) is not { } bare ? "null"
        : !_host.IsBag(bare) ? bare.GetType().Name
        : _host.TypeNamesOf(bare) is [var name, ..] ? name
        : "an object with no PSTypeName";

    private Resource? FindPrimary(object? item) =>
        _host.Unwrap(item) is not { } bare
            ? null
            : Find(bare)
                ?? (
                    !Scalars.Holds(bare.GetType())
                    && _api.Mappings.FirstOrDefault(mapping => mapping.TypeName is null) is { } fallback
                        ? _known[bare] = new Resource(bare, fallback)
                        : null
                );

    private Resource? Find(object item)
    {
        if (_known.TryGetValue(item, out var known))
            return known;
        var mapping = _host.IsBag(item)
            ? _host.TypeNamesOf(item).Select(Named).FirstOrDefault(found => found is not null)
            : MappingOf(item.GetType());
        return mapping is null ? null : _known[item] = new Resource(item, mapping);
    }

    private ApiMapping? Named(string? name) =>
        name is null
            ? null
            : _api.Mappings.FirstOrDefault(mapping =>
                name.Equals(mapping.TypeName, StringComparison.OrdinalIgnoreCase)
            );

    private ApiMapping? MappingOf(Type type) =>
        _byType.TryGetValue(type, out var mapping)
            ? mapping
            : _byType[type] = Named(type.FullName)
                ?? Named(type.Name)
                ?? (type.BaseType is { } parent ? MappingOf(parent) : null);

    private Value? Intercept(object item) => Find(item) is { } resource ? Value.Opaque(resource) : default(Value?);

    private void Adjust(object item, List<Entry> entries, int start)
    {
        if (Find(item) is not { Mapping: var mapping } resource)
            return;
        for (var at = entries.Count - 1; at >= start; at--)
        {
            var entry = entries[at];
            var isId = mapping.IdProperty.Any(name => KeyNames.Alike(name, entry.Name));
            if (
                (isId && _api.Format == ApiFormats.JsonApi)
                || mapping.Hide.Any(name => KeyNames.Alike(name, entry.Name))
            )
            {
                entries.RemoveAt(at);
                continue;
            }

            var alias = mapping.Rename.FirstOrDefault(pair => KeyNames.Alike(pair.Key, entry.Name)).Value;
            entries[at] = entry with
            {
                Key = alias ?? entry.Key,
                Item = isId ? _host.ToObject(Scalar(Member(resource, entry.Name), 0)) : entry.Item,
            };
        }
    }

    private string IdOf(Resource resource, int nesting) =>
        resource.Id ??= string.Join(
            '.',
            resource.Mapping.IdProperty.Select(name =>
                TextOf(resource, name, nesting)
                ?? throw new DataPipeException("MissingId", "A resource needs an id, but this is empty.")
                {
                    Field = $"{resource.Mapping.ResourceType}.{name}",
                }
            )
        );

    // Such as {postId} in the links of a comment that does not know its post.
    private bool IsIdOfOther(Resource resource, string name) =>
        _api.Mappings.Any(other => other != resource.Mapping && other.IdProperty.Any(id => KeyNames.Alike(id, name)))
        && !KeyNames.Alike(name, "id")
        && Within(resource, () => _raw.MemberOf(resource.Item, name)) is null;

    private string? TextOf(Resource resource, string name, int nesting) =>
        Scalar(Member(resource, name), nesting) is { IsBlank: false } value ? value.ToText() : null;

    private Value Member(Resource resource, string name) =>
        Within(resource, () =>
            _raw.MemberOf(resource.Item, name)
            ?? throw new DataPipeException(
                "InvalidMapping",
                $"The mapping needs the property '{name}', which the object does not have.{Spelling.Suggest(name, _raw.ToValue(resource.Item) is { Kind: ValueKind.Map } all ? all.AsMap.Shape.Names : [])}"
            )
        );

    // An id may be an object of its own, with one member or several.
    private Value Scalar(Value value, int nesting) =>
        value.Kind switch
        {
            _ when nesting > MaxIdNesting => throw new DataPipeException(
                "InvalidMapping",
                $"An id is made of objects more than {MaxIdNesting} levels deep, or of itself."
            ),
            ValueKind.Opaque when value.AsOpaque is Resource { Mapping.IdProperty: [var only] } inner => Scalar(
                Member(inner, only),
                nesting + 1
            ),
            ValueKind.Opaque => IdOf((Resource)value.AsOpaque, nesting + 1),
            ValueKind.Map => Scalar(Value.List(value.AsMap.Values.ToArray()), nesting),
            ValueKind.List => value.AsList is [var only]
                ? Scalar(only, nesting + 1)
                : string.Join('.', value.AsList.Select(part => Scalar(part, nesting + 1).ToText())),
            _ => value,
        };
}
