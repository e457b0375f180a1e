using DataPipe.Core.Objects.Api;
using DataPipe.Core.Objects.Types;

namespace DataPipe.Core.Objects.Reading;

/// <summary>The objects of an API document.</summary>
/// <param name="type">The class to read each into; null for bags.</param>
internal sealed class DocumentObjects(
    string format,
    IReadOnlyList<ApiMapping> mappings,
    Type? type,
    IObjectHost host,
    MappingOptions options
)
{
    /// <summary>The whole document as a bag. The resources of JSON:API are linked in it.</summary>
    public object? Envelope(ValueMap document)
    {
        if (format != ApiFormats.JsonApi)
            return host.ToObject(document);
        var bag = host.NewBag();
        var path = new ObjectPath();
        foreach (var (key, value) in Linked(document))
            host.Keep(
                path,
                bag,
                key,
                key == "data" && type is not null ? Bound(value) : SharedRecord.ToObject(value, host)
            );
        return bag;
    }

    /// <summary>The document's data: one object, an array or null. A document with no data gives its envelope.</summary>
    public object? Data(ValueMap document)
    {
        if (ApiContent.Failure(format, document) is { } failure)
        {
            if (type is not null)
                throw new DataPipeException(
                    "ApiFailure",
                    $"The document reports a failure in place of data: {failure}."
                );
            options.Warn?.Invoke($"The document reports a failure: {failure}.");
            return Envelope(document);
        }

        if (format == ApiFormats.JsonApi)
            return !document.TryGet("data", out _) ? Envelope(document)
                : type is null ? SharedRecord.ToObject(Linked(document)["data"], host)
                : Bound(Linked(document)["data"]);
        var data =
            format == ApiFormats.Hal ? ApiContent.Unembed(document, forClasses: type is not null) : document["data"];
        return type is null
            ? host.ToObject(new KeyRewriter(options.Naming, options.DottedNames).Apply(data))
            : Bound(data);
    }

    private ValueMap Linked(ValueMap document)
    {
        var reader = new JsonApiReader(mappings, forClasses: type is not null);
        var linked = reader.Read(document);
        reader.MakeBags(host, new KeyNames(options.Naming));
        return linked;
    }

    private object? Bound(in Value data) =>
        new ObjectBinder(host, options).Bind(
            data,
            data.Kind == ValueKind.List && TypeModel.Of(type!).Kind != TypeKind.List ? type!.MakeArrayType() : type!
        );
}
