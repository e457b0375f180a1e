namespace DataPipe.Core.Formats;

internal static class JsonFormats
{
    public static FormatDescriptor Document { get; } = new("json", "JSON (RFC 8259), with exact numbers and key order.", "application/json", [".json", ".jsonc"])
    {
        OpenReader = request => new JsonReader(request),
        OpenWriter = (stream, options) => new JsonWriter(stream, options),
    };

    public static FormatDescriptor Lines { get; } = new("jsonl", "JSON Lines: one JSON value a line.", "application/x-ndjson", [".jsonl", ".ndjson"])
    {
        OpenReader = request => new JsonLinesReader(request),
        OpenWriter = (stream, options) => new JsonLinesWriter(stream, options),
        CanAppend = true,
    };
}
