using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Unicode;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Formats.Json;

/// <summary>
/// Builds values from JSON tokens. Each object is expected to have the keys of the last one in its place, and
/// while it does, no key is decoded, hashed or allocated. Belongs to one thread at a time.
/// </summary>
/// <param name="repeatedKey">Told of a key that an object has twice, and the offset of the repeat. If it returns, the last value wins.</param>
internal sealed class JsonParser(ShapeCache shapes, Action<string, long> repeatedKey)
{
    private const int MaxLayouts = 512;
    private const int MaxPredictedKeys = 1024;

    private readonly Dictionary<Shape, JsonLayout> _layouts = new(ReferenceEqualityComparer.Instance);
    private readonly List<string> _names = [];
    private readonly char[] _digits = new char[Value.MaxScalarLength];
    private Value[] _values = new Value[32];
    private long[] _offsets = new long[32];
    private int _count;
    private JsonLayout? _root;

    /// <summary>What the last top-level object looked like.</summary>
    public JsonLayout? Expected => _root;

    /// <summary>True if the text has been through <see cref="NonFiniteWords"/>.</summary>
    public bool ReadsNonFinite { get; init; }

    /// <summary>Where text goes; without it, text becomes strings.</summary>
    public TextArena? Text { get; set; }

    /// <summary>Takes the lines of keys and items, given the line of each offset.</summary>
    public (SourceMap Map, Func<long, int> LineAt)? Lines { get; init; }

    // The reader's own depth limit stands above ours, so that the error is the usual one.
    public static JsonReaderOptions Options(bool lenient) =>
        new()
        {
            MaxDepth = Limits.MaxDepth + 2,
            AllowTrailingCommas = lenient,
            CommentHandling = lenient ? JsonCommentHandling.Skip : JsonCommentHandling.Disallow,
        };

    /// <summary>Reads the value whose first token is the current one; false if the reader ran out of data.</summary>
    public bool TryRead(ref Utf8JsonReader reader, Row row)
    {
        _count = 0;
        _names.Clear();
        if (reader.TokenType != JsonTokenType.StartObject || Lines is not null)
        {
            if (!TryRead(ref reader, ref _root, out var value))
                return false;
            row.Set(value);
            return true;
        }

        if (ReadMembers(ref reader, ref _root) is not { } shape)
            return false;
        _values.AsSpan(0, shape.Count).CopyTo(row.Start(shape));
        return true;
    }

    public bool TryRead(ref Utf8JsonReader reader, out Value value) => TryRead(ref reader, ref _root, out value);

    /// <summary>The text of the current string or key.</summary>
    public static string GetString(ref Utf8JsonReader reader)
    {
        if (!reader.ValueIsEscaped && Utf8.IsValid(reader.ValueSpan))
            return Encoding.UTF8.GetString(reader.ValueSpan);
        var room = reader.ValueSpan.Length <= 256 ? stackalloc char[256] : new char[reader.ValueSpan.Length];
        return new string(room[..Decode(reader.ValueSpan, reader.ValueIsEscaped, room)]);
    }

    // The reader's own decoding refuses half a surrogate pair, which JSON allows and JavaScript writes when it cuts text.
    private static int Decode(ReadOnlySpan<byte> token, bool escaped, Span<char> into)
    {
        if (
            Utf8.ToUtf16(token, into, out _, out var length, replaceInvalidSequences: false)
            != System.Buffers.OperationStatus.Done
        )
            throw new DataPipeException("InvalidEncoding", "The JSON is not valid UTF-8.");
        if (!escaped)
            return length;
        var written = 0;
        for (var at = 0; at < length; at++)
        {
            var c = into[at];
            if (c == '\\' && into[++at] == 'u')
            {
                c = (char)
                    ushort.Parse(into.Slice(at + 1, 4), NumberStyles.AllowHexSpecifier, CultureInfo.InvariantCulture);
                at += 4;
            }
            else if (c == '\\')
            {
                c = into[at] switch
                {
                    'n' => '\n',
                    'r' => '\r',
                    't' => '\t',
                    'b' => '\b',
                    'f' => '\f',
                    var itself => itself,
                };
            }

            into[written++] = c;
        }

        return written;
    }

    private bool TryRead(ref Utf8JsonReader reader, ref JsonLayout? expected, out Value value)
    {
        value = default;
        switch (reader.TokenType)
        {
            case JsonTokenType.String:
                if (ReadsNonFinite && NonFiniteWords.TryRead(reader.ValueSpan, out value))
                    return true;
                value = Text is { } text
                    ? text.Commit(
                        Decode(reader.ValueSpan, reader.ValueIsEscaped, text.Reserve(reader.ValueSpan.Length))
                    )
                    : GetString(ref reader);
                return true;
            case JsonTokenType.Number:
                var digits = reader.ValueSpan.Length <= _digits.Length ? _digits : new char[reader.ValueSpan.Length];
                Ascii.ToUtf16(reader.ValueSpan, digits, out var length);
                return Value.TryParseNumber(digits.AsSpan(0, length), out value);
            case JsonTokenType.True or JsonTokenType.False:
                value = reader.TokenType == JsonTokenType.True;
                return true;
            case JsonTokenType.StartObject:
                var first = _count;
                if (ReadMembers(ref reader, ref expected) is not { } shape)
                    return false;
                value = new ValueMap(shape, _values.AsSpan(first, shape.Count).ToArray());
                Close(value.AsMap, first);
                return true;
            case JsonTokenType.StartArray:
                return TryReadList(ref reader, ref expected, out value);
            default:
                return true;
        }
    }

    private bool TryReadList(ref Utf8JsonReader reader, ref JsonLayout? expected, out Value list)
    {
        list = default;
        if (reader.CurrentDepth >= Limits.MaxDepth)
            throw Limits.TooDeep();
        var first = _count;
        while (reader.Read())
        {
            if (reader.TokenType == JsonTokenType.EndArray)
            {
                list = Value.List(_values.AsSpan(first, _count - first).ToArray());
                Close(list.AsList, first);
                return true;
            }

            var offset = reader.TokenStartIndex;
            if (!TryRead(ref reader, ref expected, out var item))
                return false;
            Push(item, offset);
        }

        return false;
    }

    // Leaves the values on the stack. Null if the reader ran out of data.
    private Shape? ReadMembers(ref Utf8JsonReader reader, ref JsonLayout? expected)
    {
        if (reader.CurrentDepth >= Limits.MaxDepth)
            throw Limits.TooDeep();
        var layout = expected;
        var first = _count;
        var firstName = _names.Count;
        var predicted = 0;
        JsonLayout? unknown = null;
        for (var slot = 0; reader.Read(); slot++)
        {
            if (reader.TokenType == JsonTokenType.EndObject)
                return slot == predicted && slot == layout?.Keys.Length
                    ? layout.Shape
                    : Learn(layout, predicted, first, firstName, ref expected);

            var offset = reader.TokenStartIndex;
            var asExpected =
                slot == predicted
                && slot < layout?.Keys.Length
                && !reader.ValueIsEscaped
                && reader.ValueSpan.SequenceEqual(layout!.Keys[slot]);
            if (asExpected)
                predicted++;
            else
                _names.Add(GetString(ref reader));
            if (
                !reader.Read()
                || !TryRead(ref reader, ref asExpected ? ref layout!.Inner[slot] : ref unknown, out var value)
            )
                return null;
            Push(value, offset);
        }

        return null;
    }

    private Shape Learn(JsonLayout? tried, int predicted, int first, int firstName, ref JsonLayout? expected)
    {
        if (predicted > 0)
            _names.InsertRange(firstName, tried!.Shape.Names.Take(predicted));
        var shape = shapes.Get(CollectionsMarshal.AsSpan(_names)[firstName..]);
        _names.RemoveRange(firstName, shape.Count);
        if (_layouts.TryGetValue(shape, out expected))
            return shape;
        for (var slot = 1; slot < shape.Count; slot++)
        {
            if (shape.IndexOf(shape[slot]) != slot)
                return WithoutRepeats(shape, first);
        }

        if (_layouts.Count == MaxLayouts)
            _layouts.Clear();
        if (shape.Count <= MaxPredictedKeys)
            _layouts.Add(shape, expected = new JsonLayout(shape));
        return shape;
    }

    private Shape WithoutRepeats(Shape keys, int first)
    {
        var builder = new MapBuilder();
        for (var slot = 0; slot < keys.Count; slot++)
        {
            if (builder.TryGet(keys[slot], out _))
                repeatedKey(keys[slot], _offsets[first + slot]);
            builder.Set(keys[slot], _values[first + slot]);
        }

        var map = builder.Build(shapes);
        map.Values.CopyTo(_values.AsSpan(first));
        _count = first + map.Count;
        return map.Shape;
    }

    private void Push(in Value value, long offset)
    {
        if (_count == _values.Length)
        {
            Array.Resize(ref _values, _count * 2);
            Array.Resize(ref _offsets, _count * 2);
        }

        _offsets[_count] = offset;
        _values[_count++] = value;
    }

    private void Close(object container, int first)
    {
        if (Lines is var (map, lineAt) && _count > first)
            map.SetLines(container, [.. _offsets[first.._count].Select(lineAt)]);
        _count = first;
    }
}
