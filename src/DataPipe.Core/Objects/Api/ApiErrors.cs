using DataPipe.Core.Objects.Types;
using DataPipe.Core.Objects.Writing;

namespace DataPipe.Core.Objects.Api;

/// <summary>Makes the document that reports errors, from text, exceptions, error records or maps.</summary>
internal sealed class ApiErrors(ApiOptions api, IObjectHost host, MappingOptions options)
{
    private readonly ValueMapper _mapper = new(host, options);

    private int StatusCode => api.StatusCode ?? (api.Status == ApiStatus.Fail ? 400 : 500);

    public ValueMap Write(List<object?> items)
    {
        var errors = items
            .Select(ToValue)
            .Where(error => !error.IsBlank)
            .DefaultIfEmpty(ApiResponses.ReasonPhrase(StatusCode))
            .ToList();
        if (api.Format == ApiFormats.JsonApi)
            return JsonApiWriter.Finish(
                new MapBuilder().Set("errors", Value.List([.. errors.Select(JsonApiError).Distinct()])),
                api.Links,
                api.Meta
            );
        var maps = errors.ConvertAll<Value>(error =>
            error.Kind == ValueKind.Map ? error : ValueMap.Of(("message", error))
        );
        if (api.Format == ApiFormats.Hal)
        {
            var document = maps is [var only]
                ? only.AsMap
                : ValueMap.Of(("total", maps.Count), ("_embedded", ValueMap.Of(("errors", Value.List(maps)))));
            document = api.Links.Count == 0 ? document : document.With("_links", ApiDocument.Hrefs(api.Links));
            return api.Meta.Count == 0 ? document : document.With("_meta", api.Meta);
        }

        var envelope =
            api.Status == ApiStatus.Fail
                ? new MapBuilder().Set("status", "fail").Set("data", maps is [var one] ? one : Value.List(maps))
                : JSendError(maps);
        return envelope.SetIfAny("links", ApiDocument.Hrefs(api.Links)).SetIfAny("meta", api.Meta).Build();
    }

    // Of an exception, a client gets the message and never the stack trace or the target object.
    private Value ToValue(object? item) =>
        host.Unwrap(item) switch
        {
            DataPipeException { ErrorId: "InvalidApiQuery", Field: { } parameter } error => ValueMap.Of(
                ("message", error.Reason),
                ("parameter", parameter)
            ),
            Exception error => error.Message,
            { } live
                when !host.IsBag(live)
                    && TypeModel.Of(live.GetType()) is { IsLive: true, Kind: TypeKind.Class } model => model
                .Members.Find("Exception")
                ?.Get(live)
                is Exception cause
                ? ToValue(cause)
                : live.ToString(),
            _ => _mapper.ToValue(item),
        };

    private Value JsonApiError(Value error)
    {
        var map = new MapBuilder().Set("status", Value.Number(StatusCode).ToText());
        var source = new MapBuilder();
        var meta = new MapBuilder();
        foreach (
            var (key, value) in (error.Kind == ValueKind.Map ? error.AsMap : ValueMap.Of(("detail", error))).Where(
                entry => !entry.Value.IsNull
            )
        )
        {
            var name = key.ToLowerInvariant();
            if (name is "id" or "status" or "code" or "title" or "detail" or "message" && !value.IsContainer)
                map.Set(name == "message" ? "detail" : name, value.ToText());
            else if (name is "pointer" or "parameter")
                source.Set(name, value.ToText());
            else if (name is "about" or "links")
                map.Set("links", ValueMap.Of(("about", value.Kind == ValueKind.Map ? value.AsMap["about"] : value)));
            else if (name is "source" or "meta" && value.Kind == ValueKind.Map)
                (name == "source" ? source : meta).SetAll(value.AsMap);
            else
                meta.Set(key, value);
        }

        map.TryAdd("title", ApiResponses.ReasonPhrase(StatusCode));
        return map.SetIfAny("source", source.Build()).SetIfAny("meta", meta.Build()).Build();
    }

    private MapBuilder JSendError(List<Value> errors)
    {
        var first = errors[0].AsMap;
        var rest = ValueMap.From(first.Where(entry => entry.Key.ToLowerInvariant() is not ("code" or "message")));
        var envelope = new MapBuilder()
            .Set("status", "error")
            .Set("code", first.TryFind("code", out var code) ? code : StatusCode)
            .Set(
                "message",
                first.TryFind("message", out var message) ? message.ToText() : ApiResponses.ReasonPhrase(StatusCode)
            );
        return errors.Count > 1 ? envelope.Set("data", Value.List(errors))
            : rest.Count == 1 && rest.TryFind("data", out var data) ? envelope.Set("data", data)
            : envelope.SetIfAny("data", rest);
    }
}
