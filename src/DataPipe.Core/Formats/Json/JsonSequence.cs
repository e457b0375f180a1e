using System.Text.Json;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.Json;

/// <summary>
/// Reads JSON values that follow one another with no regard to lines: indented, as jq prints them, or back to back,
/// as Firehose stores them. An array gives its items. No later value can be found behind a broken one.
/// </summary>
internal sealed class JsonSequence
{
    private readonly ReadRequest _request;
    private readonly TextWindow _window;
    private readonly JsonParser _parser;
    private int _warned;

    /// <param name="start">The window in which <see cref="Starts"/> looked.</param>
    public JsonSequence(ReadRequest request, TextWindow start)
    {
        _request = request;
        _window = request.Options.Lenient ? new TextWindow(new NonFiniteWords(start.Rest()), request.Stream) : start;
        _parser = new JsonParser(new ShapeCache(), (key, _) =>
            JsonErrors.WarnOfRepeatedKey(request, ref _warned, key, _window.Line)
        )
        {
            ReadsNonFinite = request.Options.Lenient,
        };
    }

    /// <summary>True if the first value goes on in an indented line, or if others follow it on a line that outruns the window.</summary>
    public static bool Starts(TextWindow window)
    {
        if (window.IsAtEnd() || window.Bytes.TrimStart(" \t\r\n"u8) is not [(byte)'{' or (byte)'[', ..] start)
            return false;
        var length = TextWindow.LineLength(start, window.IsFinal);
        if (length == 0)
            return EndsWithin(start) is > 0 and var end && start[end..].TrimStart(" \t"u8) is [(byte)'{', ..];
        return start[..length].TrimEnd(" \t\r\n"u8) is [.., (byte)'{' or (byte)'[' or (byte)',']
            && start[length..] is [(byte)' ' or (byte)'\t' or (byte)'"', ..];
    }

    public bool Fill(RowBatch batch)
    {
        _parser.Text = batch.Text;
        var taken = 0L;
        while (batch.Count < RowBatch.PreferredRows && taken < FormatLimits.BatchBytes && MoveToValue())
        {
            var length = Read(batch);
            taken += length;
            if (length > 0)
                Consume(length);
            else if (!_window.TryExtend(FormatLimits.MaxDocumentBytes))
                throw FormatLimits.TooLarge("One JSON value", FormatLimits.MaxDocumentBytes, _window.Line);
        }
        return taken > 0;
    }

    // Where the first value ends; 0 if it is broken or goes on.
    private static int EndsWithin(ReadOnlySpan<byte> bytes)
    {
        var reader = new Utf8JsonReader(
            bytes,
            isFinalBlock: false,
            new JsonReaderState(JsonParser.Options(lenient: true))
        );
        try
        {
            return reader.Read() && reader.TrySkip() ? (int)reader.BytesConsumed : 0;
        }
        catch (JsonException)
        {
            return 0;
        }
    }

    // The length of the value that was read; 0 if the window does not hold all of it.
    private int Read(RowBatch batch)
    {
        var state = new JsonReaderState(JsonParser.Options(_request.Options.Lenient));
        var reader = new Utf8JsonReader(_window.Bytes, _window.IsFinal, state);
        try
        {
            if (!reader.Read())
                return _window.IsFinal ? _window.Bytes.Length : 0;
            var row = new Row();
            if (!_parser.TryRead(ref reader, row))
                return _window.IsFinal
                    ? throw new DataPipeException(
                        "InvalidJson",
                        "The JSON ends in the middle of a value, as if cut short."
                    )
                    : 0;
            foreach (var item in ItemsOf(row.ToValue()))
                batch.Add(_window.Line).Set(item);
            return (int)reader.BytesConsumed;
        }
        catch (JsonException error)
        {
            throw JsonErrors.Syntax(error, _window.Line);
        }
        catch (DataPipeException error)
        {
            throw JsonErrors.At(error, _window.Line);
        }
    }

    private IReadOnlyList<Value> ItemsOf(in Value value)
    {
        if (_request.Options.Records is { } path)
            return DocumentReader.RecordsAt(value, path, null);
        return value.AsItems();
    }

    // Skips white space, the marks of files that were joined, and lenient comment lines. False at the end of the input.
    private bool MoveToValue()
    {
        while (!_window.IsAtEnd())
        {
            var spaces = _window.Bytes.Length - _window.Bytes.TrimStart(" \t\r\n"u8).Length;
            if (spaces > 0)
                Consume(spaces);
            else if (_window.Bytes.StartsWith("\uFEFF"u8))
                _window.SkipMarks();
            else if (_request.Options.Lenient && _window.Bytes.StartsWith("//"u8))
                _window.SkipLines(1);
            else
                return true;
        }
        return false;
    }

    private void Consume(int count) => _window.Consume(count, _window.Bytes[..count].Count((byte)'\n'));
}
