namespace DataPipe.Core.Objects.Api;

/// <summary>Makes a HAL document. A resource embeds others only where it first stands, which ends cycles and keeps the size in proportion.</summary>
internal sealed class HalWriter(ApiOptions api, ResourceSet resources)
{
    /// <summary>Each level of embedding is up to three levels of the document.</summary>
    public const int MaxEmbedding = 64;

    private readonly HashSet<(Resource, IncludeTree)> _expanded = [];
    private readonly Dictionary<string, string> _curies = [];
    private int _depth;

    public ValueMap Write(List<object?> items, bool isList, PageLinks paging)
    {
        var tree = IncludeTree.Of(api.Query);
        var primary = items.ConvertAll(resources.Primary);
        _expanded.UnionWith(primary.Select(resource => (resource, tree)));
        var written = primary.ConvertAll<Value>(resource => ToObject(resource, tree));
        tree.DemandKnown();
        var document = isList || written.Count == 0 ? ListOf(written) : written[0].AsMap;
        var links = document["_links"].Kind == ValueKind.Map ? document["_links"].AsMap : ValueMap.Empty;
        links = ValueMap.From(links.Concat(ApiDocument.Hrefs(paging.Links)));
        if (_curies.Count > 0)
            links = links.With(
                "curies",
                Value.List([
                    .. _curies.Select(curie =>
                        (Value)ValueMap.Of(("name", curie.Key), ("href", curie.Value), ("templated", true))
                    ),
                ])
            );
        document = links.Count == 0 ? document : document.With("_links", links);
        var meta = api.Total is null || !isList ? paging.Meta : paging.Meta.Without("total");
        return meta.Count == 0 ? document : document.With("_meta", meta);
    }

    private ValueMap ListOf(List<Value> items) =>
        api.Total is { } total
            ? ValueMap.Of(("count", items.Count), ("total", total), ("_embedded", Value.List(items)))
            : ValueMap.Of(("total", items.Count), ("_embedded", Value.List(items)));

    // Without a tree, nothing is embedded.
    private ValueMap ToObject(Resource resource, IncludeTree? tree)
    {
        if (++_depth > MaxEmbedding)
            throw new DataPipeException(
                "LimitExceeded",
                $"Resources are embedded more than {MaxEmbedding} levels deep, which is the limit. Give -Query an include, or use jsonapi."
            );
        var mapping = resource.Mapping;
        var map = new MapBuilder();
        var embedded = new MapBuilder();
        var links = new MapBuilder();
        foreach (var (name, link) in ApiDocument.Hrefs(resources.Links(resource, mapping.Link)))
            links.Set(name == "self" ? name : Prefixed(mapping, name), link);
        var fields = resources.FieldsOf(resource);
        tree?.Reach(
            fields
                .Where(entry =>
                    Resource.In(entry.Value) is not null
                    || entry.Value is { IsNull: true } or { Kind: ValueKind.List, AsList.Count: 0 }
                )
                .Select(entry => entry.Key)
        );
        var wanted = api.Query?.Fields.GetValueOrDefault(mapping.ResourceType);
        foreach (
            var (key, value) in fields.Where(entry =>
                wanted?.Contains(entry.Key) != false
                || mapping.IdProperty.Any(id => resources.KeyOf(mapping, id) == entry.Key)
            )
        )
        {
            if (key is "_links" or "_embedded" or "_meta")
                throw new DataPipeException(
                    "InvalidMapping",
                    "HAL keeps this name for itself. Rename or hide the member."
                )
                {
                    Field = $"{mapping.ResourceType}.{key}",
                };
            if (Resource.In(value) is not { } targets)
            {
                map.Set(key, Resource.Replace(value, target => Embed(target, tree?.Follow(key))));
                continue;
            }

            var behind = tree?.Follow(key);
            if (behind is not null)
                embedded.Set(key, Resource.Replace(value, target => Embed(target, behind)));
            if (
                (behind is null || value.Kind == ValueKind.Opaque)
                && targets.TrueForAll(target => !SelfOf(target).IsNull)
            )
                links.Set(Prefixed(targets[0].Mapping, key), Resource.Replace(value, SelfOf));
        }

        _depth--;
        return map.SetIfAny("_embedded", embedded.Build()).SetIfAny("_links", links.Build()).Build();
    }

    // Where a resource stands again, one that it holds inside a plain member is only linked.
    private Value Embed(Resource resource, IncludeTree? tree) =>
        tree is null
            ? ValueMap.Of(("_links", ApiDocument.Hrefs(resources.Links(resource, resource.Mapping.Link))))
            : ToObject(resource, _expanded.Add((resource, tree)) ? tree : null);

    private Value SelfOf(Resource resource) =>
        ApiDocument.Hrefs(resources.Links(resource, resource.Mapping.Link))["self"];

    private string Prefixed(ApiMapping mapping, string name)
    {
        if (mapping.CurieName is not { } prefix)
            return name;
        _curies.TryAdd(prefix, mapping.CurieHref!);
        return $"{prefix}:{name}";
    }
}
