using System.Text;
using System.Text.Json;

namespace DataPipe.Core.Formats;

/// <summary>Reads one JSON value a line. Lines are cut in order and parsed on any core; a broken one spoils only its own row.</summary>
internal sealed class JsonLinesReader(ReadRequest request) : RecordReader
{
    private readonly TextWindow _window = new(request);
    private readonly ShapeCache _shapes = new();
    private readonly Shape _unparsed = new("text");
    private int _warned;

    public override bool Fill(RowBatch batch)
    {
        if (batch.ReaderState is not Lines lines || lines.Owner != this)
            batch.ReaderState = lines = new Lines(this);
        lines.Line = _window.Line;
        lines.Bytes.Clear();
        while (_window.Line - lines.Line < RowBatch.PreferredRows && lines.Bytes.Length < FormatLimits.BatchBytes && _window.PeekLine() is { IsEmpty: false } line)
        {
            lines.Bytes.Append(line);
            _window.Consume(line.Length, 1);
        }

        return lines.Bytes.Length > 0;
    }

    public override void Parse(RowBatch batch)
    {
        var lines = (Lines)batch.ReaderState!;
        lines.Parser.Text = batch.Text;
        for (var rest = lines.Bytes.Written; !rest.IsEmpty; lines.Line++)
        {
            var length = TextWindow.LineLength(rest, isFinal: true);
            var line = rest[..length].TrimEnd(" \t\r\n"u8);
            rest = rest[length..];

            // Files that were joined with cat keep the marks of their parts.
            if (line.StartsWith(Encoding.UTF8.Preamble))
                line = line[Encoding.UTF8.Preamble.Length..];
            if (!line.IsEmpty)
                ParseLine(line, lines, batch);
        }
    }

    private void ParseLine(ReadOnlySpan<byte> line, Lines lines, RowBatch batch)
    {
        var reader = new Utf8JsonReader(line, JsonParser.Options(request.Options.Lenient));
        if (request.Options.Lenient && line.TrimStart(" \t"u8).StartsWith("//"u8))
            return;
        var row = batch.Add(lines.Line);
        try
        {
            reader.Read();
            lines.Parser.TryRead(ref reader, row);
            reader.Read();
            if (request.Options.Records is { } path)
                Expand(row, path, batch);
        }
        catch (Exception error) when (error is JsonException or DataPipeException)
        {
            var hint = line is [.., (byte)'[' or (byte)'{' or (byte)','] ? " If a value spans several lines, the format is json." : "";
            row.Problem = error is JsonException syntax ? JsonErrors.Syntax(syntax, lines.Line, hint) : JsonErrors.At((DataPipeException)error, lines.Line);
            row.Problem.File = request.Info.Path;
            row.Start(_unparsed)[0] = Encoding.UTF8.GetString(line);
        }
    }

    private static void Expand(Row row, string path, RowBatch batch)
    {
        var (line, items) = (row.Line, DocumentReader.RecordsAt(row.ToValue(), path, null));
        batch.RemoveLast();
        foreach (var item in items)
            batch.Add(line).Set(item);
    }

    private void WarnOfRepeatedKey(string key, long line) => JsonErrors.WarnOfRepeatedKey(request, ref _warned, key, line);

    private sealed class Lines(JsonLinesReader owner)
    {
        public JsonLinesReader Owner => owner;

        public ByteBuffer Bytes { get; } = new();

        public long Line { get; set; }

        public JsonParser Parser => field ??= new JsonParser(owner._shapes, (key, _) => owner.WarnOfRepeatedKey(key, Line));
    }
}
