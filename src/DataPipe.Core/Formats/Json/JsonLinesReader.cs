using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.Json;

/// <summary>Reads one JSON value a line. Lines are cut in order and parsed on any core; a broken one spoils only its own row.</summary>
internal sealed class JsonLinesReader(ReadRequest request) : RecordReader
{
    private readonly TextWindow _window = new(request);
    private readonly ShapeCache _shapes = new();
    private readonly Shape _unparsed = new("text");
    private JsonSequence? _sequence;
    private bool _started;
    private int _warned;

    private bool IsLenient => request.Options.Lenient;

    public override bool Fill(RowBatch batch)
    {
        if (!_started)
        {
            _started = true;
            _window.SkipMarks();
            _sequence = JsonSequence.Starts(_window) ? new JsonSequence(request, _window) : null;
        }
        if (_sequence is not null)
            return _sequence.Fill(batch);
        if (batch.ReaderState is not Lines lines || lines.Owner != this)
            batch.ReaderState = lines = new Lines(this);
        lines.Line = _window.Line;
        lines.Bytes.Clear();
        while (
            _window.Line - lines.Line < RowBatch.PreferredRows
            && lines.Bytes.Length < FormatLimits.BatchBytes
            && _window.PeekLine() is { IsEmpty: false } line
        )
        {
            var (length, count) = Cut(
                _window.Bytes,
                line.Length,
                RowBatch.PreferredRows - (int)(_window.Line - lines.Line),
                FormatLimits.BatchBytes - lines.Bytes.Length
            );
            lines.Bytes.Append(_window.Bytes[..length]);
            _window.Consume(length, count);
        }

        return lines.Bytes.Length > 0;
    }

    public override void Parse(RowBatch batch)
    {
        if (_sequence is not null)
            return;
        var lines = (Lines)batch.ReaderState!;
        lines.Parser.Text = batch.Text;
        var room = batch.Text.Reserve(lines.Bytes.Length);
        Utf8.ToUtf16(lines.Bytes.Written, room, out _, out var length);
        ParseLines(batch.Text.Commit(length), lines, batch);
    }

    // Takes the whole lines that follow the first, as long as the batch has room. A CR at the very end may be half a line break.
    [MethodImpl(Hot.Path)]
    private static (int Length, int Count) Cut(ReadOnlySpan<byte> bytes, int length, int lines, int room)
    {
        var start = length;
        var count = 1;
        var marks = new Marks<byte>(bytes[start..], '\n', '\n');
        while (count < lines && length < room && start + marks.Next() is var at && at < bytes.Length)
        {
            if (bytes[at] == '\n' || (at + 1 < bytes.Length && bytes[at + 1] != '\n'))
                (length, count) = (at + 1, count + 1);
        }

        return (length, count);
    }

    [MethodImpl(Hot.Path)]
    private void ParseLines(Value whole, Lines lines, RowBatch batch)
    {
        var text = whole.Span;
        var marks = new Marks<ushort>(MemoryMarshal.Cast<char, ushort>(text), '\n', '\n');
        var scanner = new JsonLineScanner(whole, batch.Text, lines.Stack);
        for (var start = 0; start < text.Length; lines.Line++)
        {
            var end = marks.Next();
            var layout = request.Options.Records is null ? lines.Parser.Expected : null;
            if (layout is null || !scanner.TryRead(start, end, layout, batch.Add(lines.Line).Start(layout.Shape)))
            {
                if (layout is not null)
                    batch.RemoveLast();
                ParseInFull(text[start..end], lines, batch);
            }

            start = (end + 1 < text.Length && text[end] == '\r' && text[end + 1] == '\n' ? marks.Next() : end) + 1;
        }
    }

    private void ParseInFull(ReadOnlySpan<char> text, Lines lines, RowBatch batch)
    {
        // Files that were joined with cat keep the marks of their parts.
        lines.Current.Clear();
        Encoding.UTF8.GetBytes((text is ['\uFEFF', ..] ? text[1..] : text).TrimEnd(" \t"), lines.Current);
        if (lines.Current.Length > 0)
            ParseLine(lines.Current.Written, lines, batch);
    }

    private void ParseLine(ReadOnlySpan<byte> line, Lines lines, RowBatch batch)
    {
        if (request.Options.Lenient && line.TrimStart(" \t"u8).StartsWith("//"u8))
            return;
        var before = batch.Count;
        try
        {
            var rest = request.Options.Lenient ? NonFiniteWords.Marked(line) : line;
            while (!rest.IsEmpty)
                rest = ParseValue(rest, lines, batch);
        }
        catch (Exception error) when (error is JsonException or DataPipeException)
        {
            while (batch.Count > before)
                batch.RemoveLast();
            var row = batch.Add(lines.Line);
            var hint = line is [.., (byte)'[' or (byte)'{' or (byte)',']
                ? " If a value spans several lines, the format is json."
                : "";
            row.Problem = error is JsonException syntax
                ? JsonErrors.Syntax(syntax, lines.Line, hint)
                : JsonErrors.At((DataPipeException)error, lines.Line);
            row.Problem.File = request.Info.Path;
            row.Start(_unparsed)[0] = Encoding.UTF8.GetString(line);
        }
    }

    // Returns the rest of the line if another object follows this value, as in {"id":1}{"id":2}.
    private ReadOnlySpan<byte> ParseValue(ReadOnlySpan<byte> json, Lines lines, RowBatch batch)
    {
        var reader = new Utf8JsonReader(json, JsonParser.Options(request.Options.Lenient));
        var row = batch.Add(lines.Line);
        reader.Read();
        lines.Parser.TryRead(ref reader, row);
        var rest = json[(int)reader.BytesConsumed..].TrimStart(" \t"u8);
        if (!row.IsRecord || rest is not [(byte)'{', ..])
        {
            reader.Read();
            rest = [];
        }
        if (request.Options.Records is { } path)
            Expand(row, path, batch);
        return rest;
    }

    private static void Expand(Row row, string path, RowBatch batch)
    {
        var line = row.Line;
        var items = DocumentReader.RecordsAt(row.ToValue(), path, null);
        batch.RemoveLast();
        foreach (var item in items)
            batch.Add(line).Set(item);
    }

    private void WarnOfRepeatedKey(string key, long line) =>
        JsonErrors.WarnOfRepeatedKey(request, ref _warned, key, line);

    private sealed class Lines(JsonLinesReader owner)
    {
        public JsonLinesReader Owner => owner;

        public ByteBuffer Bytes { get; } = new();

        public ByteBuffer Current { get; } = new();

        public List<Value> Stack { get; } = [];

        public long Line { get; set; }

        public JsonParser Parser =>
            field ??= new JsonParser(owner._shapes, (key, _) => owner.WarnOfRepeatedKey(key, Line))
            {
                ReadsNonFinite = owner.IsLenient,
            };
    }
}
