using System.Globalization;
using System.Text;
using DataPipe.Core.Formats.Json;

namespace DataPipe.Core.Formats.Toml;

/// <summary>Writes a map as TOML 1.0, keeping the order of its keys and the spelling of its numbers.</summary>
internal sealed class TomlEncoder(TextWriter into, CancellationToken cancellation)
{
    private const int Width = 100;

    private readonly PathTrail _path = new(cancellation);
    private bool _started;

    public static void Write(ValueMap document, Stream stream, WriteOptions options)
    {
        using var text = new StreamWriter(stream, new UTF8Encoding(false), bufferSize: 1 << 14, leaveOpen: true);
        new TomlEncoder(text, options.Cancellation).WriteTable(document, "");
    }

    public static bool CanBeSection(in Value value) =>
        value.Kind == ValueKind.Map
        || (
            value.Kind == ValueKind.List
            && value.AsList.Count > 0
            && value.AsList.All(item => item.Kind == ValueKind.Map)
        );

    // All that follows a [header] belongs to it, so only the tables after the last plain value can have one.
    private static int FirstSection(ValueMap table)
    {
        var first = table.Count;
        while (first > 0 && CanBeSection(table.Values[first - 1]))
            first--;
        return first;
    }

    private static string Quoted(string text)
    {
        if (text.AsSpan().ContainsAny('\\', '"') && !text.Any(c => c == '\'' || char.IsControl(c)))
            return $"'{text}'";
        var quoted = new ByteBuffer();
        JsonText.Write(text, quoted);

        // JSON's escapes are all TOML's too, and TOML needs one more.
        return quoted.ToString().Replace("\u007F", "\\u007F", StringComparison.Ordinal);
    }

    private void WriteTable(ValueMap table, string prefix)
    {
        var firstSection = FirstSection(table);
        for (var slot = 0; slot < table.Count; slot++)
        {
            using var step = _path.Enter(table.Shape[slot]);
            var key = Key(table.Shape[slot]);
            var value = table.Values[slot];
            if (slot < firstSection)
                WriteEntry(key, value);
            else if (value.Kind == ValueKind.Map)
                WriteSection(value.AsMap, prefix + key, isItem: false);
            else
                WriteSections(value.AsList, prefix + key);
        }
    }

    public void WriteSections(IReadOnlyList<Value> tables, string name)
    {
        for (var index = 0; index < tables.Count; index++)
        {
            using var step = _path.Enter(index);
            WriteSection(tables[index].AsMap, name, isItem: true);
        }
    }

    public void WriteSection(ValueMap table, string name, bool isItem)
    {
        if (isItem || table.Count == 0 || FirstSection(table) > 0)
            WriteLine($"{(_started ? "\n" : "")}{(isItem ? $"[[{name}]]" : $"[{name}]")}");
        WriteTable(table, name + ".");
    }

    // What is too long for a line is spread: a map over dotted keys, a list over a line for each item.
    private void WriteEntry(string key, in Value value)
    {
        if (value.Kind == ValueKind.Map && value.AsMap.Count > 0 && !IsShort(value))
        {
            foreach (var (name, entry) in value.AsMap)
            {
                using var step = _path.Enter(name);
                WriteEntry($"{key}.{Key(name)}", entry);
            }
        }
        else if (value.Kind == ValueKind.List && !IsShort(value))
        {
            WriteLine($"{key} = [");
            for (var index = 0; index < value.AsList.Count; index++)
            {
                using var step = _path.Enter(index);
                WriteLine($"  {Inline(value.AsList[index])},");
            }

            WriteLine("]");
        }
        else
        {
            WriteLine(
                $"{key} = {(value.IsText && value.Span.Contains('\n') ? Lines(_path.TextOf(value)) : Inline(value))}"
            );
        }
    }

    private static bool IsShort(in Value value) => RoomAfter(value, Width) >= 0;

    // An estimate that stops as soon as the room is used up, so that it costs the same for any size of value.
    private static int RoomAfter(in Value value, int room)
    {
        if (!value.IsContainer)
            return room - (value.IsText ? value.Span.Length : 4) - 4;
        room -= 4;
        for (
            var index = 0;
            room >= 0 && index < (value.Kind == ValueKind.Map ? value.AsMap.Count : value.AsList.Count);
            index++
        )
            room =
                value.Kind == ValueKind.Map
                    ? RoomAfter(value.AsMap.Values[index], room - value.AsMap.Shape[index].Length - 3)
                    : RoomAfter(value.AsList[index], room);
        return room;
    }

    public static string Lines(string text) =>
        text.Contains("'''", StringComparison.Ordinal)
        || text[^1] == '\''
        || text.Any(c => char.IsControl(c) && c is not ('\n' or '\t'))
            ? Quoted(text)
            : $"'''\n{text}'''";

    public string Inline(in Value value) => AppendInline(value, new StringBuilder()).ToString();

    private StringBuilder AppendInline(in Value value, StringBuilder line)
    {
        if (!value.IsContainer)
            return line.Append(Scalar(value));
        var isMap = value.Kind == ValueKind.Map;
        var count = isMap ? value.AsMap.Count : value.AsList.Count;
        line.Append(
            !isMap ? "["
            : count > 0 ? "{ "
            : "{"
        );
        for (var index = 0; index < count; index++)
        {
            using var step = isMap ? _path.Enter(value.AsMap.Shape[index]) : _path.Enter(index);
            line.Append(index > 0 ? ", " : "").Append(isMap ? Key(value.AsMap.Shape[index]) + " = " : "");
            AppendInline(isMap ? value.AsMap.Values[index] : value.AsList[index], line);
        }

        return line.Append(
            !isMap ? "]"
            : count > 0 ? " }"
            : "}"
        );
    }

    private string Scalar(in Value value)
    {
        var text = _path.TextOf(value);
        return value.Kind switch
        {
            ValueKind.Null => throw _path.CannotHold("TOML cannot hold null. Remove the key, or give it a value."),
            ValueKind.Number when !value.IsFinite => text switch
            {
                "NaN" => "nan",
                ['-', ..] => "-inf",
                _ => "inf",
            },
            ValueKind.Number
                when value.IsInteger
                    && !long.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out _) =>
                throw _path.CannotHold("TOML cannot hold an integer of more than 64 bits. Make it text."),

            // A spelling that came from YAML has a style as well.
            ValueKind.Number when value is { Style: ScalarStyle.Unknown, SourceSpelling: { } spelling } => spelling,
            ValueKind.Text or ValueKind.Binary => Quoted(text),
            _ => text,
        };
    }

    public string Key(string key) =>
        key.Length > 0 && key.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-')
            ? key
            : Quoted(_path.TextOf(key));

    private void WriteLine(string line)
    {
        into.Write(line);
        into.Write('\n');
        _started = true;
    }
}
