using System.Globalization;
using System.Text.Json;
using DataPipe.Core.Formats.Text;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Formats.Json;

/// <summary>Reads a JSON document. An array, at the top or at the records path, is read item by item in constant memory.</summary>
internal sealed class JsonReader : RecordReader
{
    private const int MaxSuggestedKeys = 100;

    private readonly ReadRequest _request;
    private readonly TextWindow _window;
    private readonly JsonParser _parser;

    // The keys taken on the way to the records, by depth. Another key that matches as well is an error.
    private readonly Dictionary<int, string> _taken = [];
    private JsonReaderState _state;
    private Stage _stage;
    private ItemLayout _layout;
    private int _warned;

    public JsonReader(ReadRequest request)
    {
        _request = request;
        var lenient = request.Options.Lenient || FormatRegistry.ExtensionOf(request.Info.Path ?? "") == ".jsonc";
        _window = lenient ? NonFiniteWords.Window(request) : new TextWindow(request);
        _parser = new JsonParser(new ShapeCache(), (key, offset) =>
            JsonErrors.WarnOfRepeatedKey(request, ref _warned, key, _warned == 0 ? LineAt(offset) : 0)
        )
        {
            ReadsNonFinite = lenient,
        };
        _state = new JsonReaderState(JsonParser.Options(lenient));
    }

    private enum Stage
    {
        Start,
        Items,
        OneValue,
        Rest,
        Done,
    }

    public override ItemLayout Layout => _layout;

    public override bool Fill(RowBatch batch)
    {
        _parser.Text = batch.Text;
        try
        {
            if (_stage == Stage.Start)
                Start();
            while (batch.Count == 0 && _stage is Stage.Items or Stage.OneValue)
            {
                ReadItems(batch);
                if (batch.Count == 0 && _stage != Stage.Rest)
                    Extend();
            }

            if (_stage == Stage.Rest)
                ReadRest();
            return batch.Count > 0;
        }
        catch (JsonException error)
        {
            throw JsonErrors.Syntax(error);
        }
    }

    private void Start()
    {
        _window.SkipMarks();
        if (_request.Options.Records is { } path)
            Descend(path);
        var first = Next(consume: false).Type;
        _stage =
            first == JsonTokenType.StartArray ? Stage.Items
            : first == JsonTokenType.Null && _request.Options.Records is not null ? Stage.Rest
            : Stage.OneValue;
        if (_stage == Stage.Items)
            Next();
        else if (_request.Options.Records is null)
            _layout = ItemLayout.Single;

        // A whole document is parsed once, not again each time that the window grows.
        while (_layout == ItemLayout.Single && !_window.IsFinal)
            Extend();
    }

    // Stops before the value at the path.
    private void Descend(string path)
    {
        for (var rest = path; rest is not null; )
        {
            var container = Next();
            List<string> keys = [];
            var step = container.Type switch
            {
                JsonTokenType.StartObject => FindKey(rest, keys),
                JsonTokenType.StartArray => FindItem(rest.Split('.')[0]),
                _ => null,
            }
                ?? throw new DataPipeException(
                    "RecordsNotFound",
                    $"There is nothing at the records path '{path}'.{Spelling.Suggest(rest.Split('.')[0], keys)}"
                );
            _taken[container.Depth + 1] = step;
            rest = step.Length == rest.Length ? null : rest[(step.Length + 1)..];
        }
    }

    private string? FindKey(string path, List<string> passed)
    {
        while (Next() is { Type: JsonTokenType.PropertyName, Key: { } key })
        {
            if (
                path.StartsWith(key, StringComparison.OrdinalIgnoreCase)
                && (path.Length == key.Length || path[key.Length] == '.')
            )
                return key;
            if (passed.Count < MaxSuggestedKeys)
                passed.Add(key);
            SkipValue();
        }

        return null;
    }

    private string? FindItem(string step)
    {
        if (!int.TryParse(step, NumberStyles.None, CultureInfo.InvariantCulture, out var index))
            return null;
        for (; Next(consume: false).Type != JsonTokenType.EndArray; index--)
        {
            if (index == 0)
                return step;
            SkipValue();
        }

        return null;
    }

    private void SkipValue()
    {
        var first = Next();
        if (first.Type is not (JsonTokenType.StartObject or JsonTokenType.StartArray))
            return;
        while (Next().Depth > first.Depth)
        {
            // Token by token, so that what is skipped need not fit in memory.
        }
    }

    private void ReadRest()
    {
        for (var token = Next(); token.Type != JsonTokenType.None; token = Next())
        {
            if (
                token.Key is not null
                && _taken.TryGetValue(token.Depth, out var taken)
                && taken.Equals(token.Key, StringComparison.OrdinalIgnoreCase)
            )
                throw new DataPipeException(
                    "RecordsNotFound",
                    $"The records path is ambiguous: it matches both '{taken}' and a later '{token.Key}'."
                )
                {
                    Line = _window.Line,
                };
            if (token.Type is JsonTokenType.EndObject or JsonTokenType.EndArray)
                _taken.Remove(token.Depth + 1);
        }

        _stage = Stage.Done;
    }

    // Takes the items that lie whole in the window.
    private void ReadItems(RowBatch batch)
    {
        var bytes = _window.Bytes;
        var reader = new Utf8JsonReader(bytes, _window.IsFinal, _state);
        var consumed = 0;
        var counted = 0;
        var line = _window.Line;
        try
        {
            while (
                _stage != Stage.Rest
                && batch.Count < RowBatch.PreferredRows
                && consumed < FormatLimits.BatchBytes
                && reader.Read()
            )
            {
                var ends = reader.TokenType == JsonTokenType.EndArray;
                line += bytes[counted..(int)reader.TokenStartIndex].Count((byte)'\n');
                counted = (int)reader.TokenStartIndex;
                if (!ends && !_parser.TryRead(ref reader, batch.Add(line)))
                {
                    batch.RemoveLast();
                    break;
                }

                consumed = (int)reader.BytesConsumed;
                _state = reader.CurrentState;
                if (ends || _stage == Stage.OneValue)
                    _stage = Stage.Rest;
            }
        }
        catch (DataPipeException error)
        {
            throw JsonErrors.At(error, LineAt(reader.TokenStartIndex));
        }

        Consume(consumed);
    }

    private (JsonTokenType Type, int Depth, string? Key) Next(bool consume = true)
    {
        while (true)
        {
            var reader = new Utf8JsonReader(_window.Bytes, _window.IsFinal, _state);
            var found = reader.Read();
            var key = found && reader.TokenType == JsonTokenType.PropertyName ? JsonParser.GetString(ref reader) : null;
            if (consume)
            {
                _state = reader.CurrentState;
                Consume((int)reader.BytesConsumed);
            }

            if (found || _window.IsFinal)
                return (found ? reader.TokenType : JsonTokenType.None, reader.CurrentDepth, key);
            Extend();
        }
    }

    private void Extend()
    {
        if (_window.IsFinal)
            throw new DataPipeException("InvalidJson", "The JSON ends in the middle of a value, as if cut short.")
            {
                Line = LineAt(_window.Bytes.Length),
            };
        if (!_window.TryExtend(FormatLimits.MaxDocumentBytes))
            throw FormatLimits.TooLarge(
                "One JSON value",
                FormatLimits.MaxDocumentBytes,
                _window.Line,
                " To read a list inside it item by item, give its path with -Records."
            );
    }

    private void Consume(int count) => _window.Consume(count, LineAt(count) - _window.Line);

    private long LineAt(long offset) => _window.Line + _window.Bytes[..(int)offset].Count((byte)'\n');
}
