using DataPipe.Core.Settings;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;
using ScalarStyle = DataPipe.Core.Values.ScalarStyle;
using YamlStyle = YamlDotNet.Core.ScalarStyle;

namespace DataPipe.Core.Formats.Yaml;

/// <summary>Builds values from the parser's events. An alias shares its anchor's value, so expansion is counted, never carried out.</summary>
internal sealed class YamlComposer(
    TextReader text,
    SourceMap? lines,
    Action<string>? warn,
    CancellationToken cancellation
)
{
    private const string CoreTags = "tag:yaml.org,2002:";

    private readonly Parser _parser = new(text);
    private readonly Dictionary<AnchorName, Node> _anchors = [];
    private readonly ShapeCache _shapes = new();
    private long _expansion;
    private bool _warnedOfTag;
    private bool _warnedOfSpace;

    /// <summary>The line of the last event read.</summary>
    public long Line { get; private set; } = 1;

    public Action<ParsingEvent>? Listener { get; init; }

    public List<Value> ReadDocuments()
    {
        var documents = new List<Value>();
        var starts = new List<int>();
        Next();
        while (Next() is DocumentStart)
        {
            _anchors.Clear();
            var first = Next();
            starts.Add((int)Line);
            documents.Add(Read(first, 0).Value);
            if (Next() is not DocumentEnd)
                throw Fault("Something follows the end of the document. Check the indentation.");
        }

        lines?.SetLines(documents, starts);
        return documents;
    }

    private ParsingEvent Next()
    {
        cancellation.ThrowIfCancellationRequested();
        var next = _parser.MoveNext() ? _parser.Current! : throw Fault("The text ends in the middle of a value.");
        Line = next.Start.Line;
        Listener?.Invoke(next);
        return next;
    }

    private Node Read(ParsingEvent first, int depth)
    {
        if (first is AnchorAlias alias)
            return Expand(alias, depth);
        var node = first switch
        {
            Scalar scalar => new Node(ReadScalar(scalar), 1 + (scalar.Value.Length / YamlFormat.CharactersPerValue), 0),
            SequenceStart or MappingStart when depth >= Limits.MaxDepth => throw Limits.TooDeep(),
            SequenceStart list => ReadList(list, depth),
            MappingStart => ReadMap(depth),
            _ => throw Fault("A value was expected. Check the indentation."),
        };
        var start = (NodeEvent)first;
        if (IsForeign(start.Tag))
            node = node with { Value = KeepTag(node.Value, start) };
        if (!start.Anchor.IsEmpty)
            _anchors[start.Anchor] = node;
        return node;
    }

    private Node Expand(AnchorAlias alias, int depth)
    {
        if (!_anchors.TryGetValue(alias.Value, out var node))
            throw Fault(
                "An alias (*name) has no finished anchor (&name) before it. If the value is text that starts with *, quote it."
            );
        if ((_expansion += node.Size) > YamlFormat.MaxAliasExpansion)
            throw new DataPipeException(
                "LimitExceeded",
                FormattableString.Invariant(
                    $"Aliases add more than {YamlFormat.MaxAliasExpansion:N0} values, which is the limit."
                )
            );
        return depth + node.Height > Limits.MaxDepth ? throw Limits.TooDeep() : node;
    }

    private Node ReadList(SequenceStart start, int depth)
    {
        var items = new List<Value>();
        var starts = lines is null ? null : new List<int>();
        var whole = Node.Container;
        for (var next = Next(); next is not SequenceEnd; next = Next())
        {
            starts?.Add((int)Line);
            var item = Read(next, depth + 1);
            whole = whole.Holding(item);
            items.Add(item.Value);
        }

        if (start.Style == SequenceStyle.Flow && start.Start.Line == Line)
            items = new YamlFlowList(items);
        lines?.SetLines(items, starts!);
        return whole with { Value = Value.List(items) };
    }

    private Node ReadMap(int depth)
    {
        var entries = new MapBuilder();
        var starts = new List<int>();
        var whole = Node.Container;
        HashSet<string>? merged = null;
        var shareShape = true;
        for (var next = Next(); next is not MappingEnd; next = Next())
        {
            var line = (int)Line;
            var key = ReadKey(next, depth, ref shareShape);
            var entry = Read(Next(), depth + 1);
            whole = whole.Holding(entry with { Size = entry.Size + (key.Length / YamlFormat.CharactersPerValue) });
            if (
                next is Scalar { Value: "<<", Style: YamlStyle.Plain }
                && (next is Scalar { Tag.IsEmpty: true } || ((Scalar)next).Tag == CoreTags + "merge")
            )
            {
                Merge(entry.Value, entries, merged ??= [], line);
                starts.AddRange(Enumerable.Repeat(line, entries.Count - starts.Count));
                shareShape = false;
            }
            else if (entries.TryAdd(key, entry.Value))
            {
                starts.Add(line);
            }
            else if (merged?.Remove(key) == true)
            {
                entries.Set(key, entry.Value);
            }
            else
            {
                var first = starts[entries.Build().Shape.IndexOf(key)];
                throw new DataPipeException(
                    "DuplicateKey",
                    FormattableString.Invariant($"The key '{key}' is already set on line {first}.")
                )
                {
                    Line = line,
                };
            }
        }

        var map = entries.Build(shareShape ? _shapes : null);
        lines?.SetLines(map, starts);
        return whole with { Value = map };
    }

    // A key written in the map beats a merged one wherever it stands, and an earlier merge beats a later.
    private static void Merge(in Value source, MapBuilder entries, HashSet<string> merged, int line)
    {
        foreach (var map in source.AsItems())
        {
            if (map.Kind != ValueKind.Map)
                throw new DataPipeException(
                    "InvalidYaml",
                    $"'<<' merges a map or a list of maps, not {map.KindName}. For a key of that name, quote it."
                )
                {
                    Line = line,
                };
            foreach (var (key, value) in map.AsMap)
            {
                if (entries.TryAdd(key, value))
                    merged.Add(key);
            }
        }
    }

    private string ReadKey(ParsingEvent first, int depth, ref bool shareShape)
    {
        var key = Read(first, depth + 1).Value;
        if (key.IsContainer)
            throw Fault(
                $"A key must be a scalar, not {key.KindName}. If the value is text that starts with a brace or bracket, quote it."
            );
        if (first is not Scalar scalar)
            return key.SourceSpelling ?? key.ToText();
        if (scalar.Style == YamlStyle.Plain && !YamlScalars.LooksTyped(scalar.Value))
            return scalar.Value;

        // The note is on this very string, which a shared shape would swap for an equal one.
        shareShape = false;
        return YamlNotes.WithStyle(scalar.Value, key.Style);
    }

    public static ScalarStyle StyleOf(Scalar scalar) =>
        scalar.Style switch
        {
            YamlStyle.SingleQuoted => ScalarStyle.SingleQuoted,
            YamlStyle.DoubleQuoted => ScalarStyle.DoubleQuoted,
            YamlStyle.Literal => ScalarStyle.Literal,
            YamlStyle.Folded => ScalarStyle.Folded,
            _ => ScalarStyle.Plain,
        };

    private Value ReadScalar(Scalar scalar)
    {
        var style = StyleOf(scalar);

        // The scanner overlooks the colon after a word that starts with *, and so runs a key and its value into one text.
        if (
            style == ScalarStyle.Plain
            && YamlText.HasStarredWord(scalar.Value)
            && (
                scalar.Value[^1] == ':'
                || scalar.Value.Replace('\t', ' ').Replace('\n', ' ').Contains(": ", StringComparison.Ordinal)
            )
        )
            throw Fault("A colon follows a word that starts with *. Quote the key or text that the word is part of.");

        // To YAML this is text, so what looks like indentation or a key would be misread with no error.
        if (style == ScalarStyle.Plain && YamlText.HasFalseSpace(scalar.Value))
            WarnOnce(
                ref _warnedOfSpace,
                scalar,
                PastedText.NoBreakSpace + " If it is part of the text, quote the text."
            );
        if (scalar.Tag.IsEmpty)
            return (style == ScalarStyle.Plain ? YamlScalars.Resolve(scalar.Value) : scalar.Value) with
            {
                Style = style,
            };

        return scalar.Tag.Value switch
        {
            CoreTags + "null" => Demand(scalar, ValueKind.Null),
            CoreTags + "bool" => Demand(scalar, ValueKind.Boolean),
            CoreTags + "int" or CoreTags + "float" => Demand(scalar, ValueKind.Number),
            CoreTags + "binary" => ReadBinary(scalar.Value),

            // The tag is what kept `!!str on` text, so without it the text needs quotes.
            _ => Value.Text(scalar.Value) with
            {
                Style = style == ScalarStyle.Plain && !IsForeign(scalar.Tag) ? ScalarStyle.Unknown : style,
            },
        };
    }

    private Value Demand(Scalar scalar, ValueKind kind)
    {
        var value = YamlScalars.Resolve(scalar.Value);
        return value.Kind == kind
            ? value
            : throw Fault($"The value does not fit its tag !!{scalar.Tag.Value[CoreTags.Length..]}.");
    }

    private Value ReadBinary(string base64)
    {
        var bytes = new byte[base64.Length];
        return Convert.TryFromBase64String(base64, bytes, out var length)
            ? Value.Binary(bytes[..length])
            : throw Fault("The value tagged !!binary is not Base64.");
    }

    private static bool IsForeign(TagName tag) =>
        !tag.IsEmpty && tag.Value != "!" && !tag.Value.StartsWith(CoreTags, StringComparison.Ordinal);

    private Value KeepTag(in Value value, NodeEvent start)
    {
        WarnOnce(
            ref _warnedOfTag,
            start,
            "A YAML tag is kept from YAML to YAML and left out everywhere else. If this is text that starts with !, quote it."
        );
        return YamlNotes.WithTag(value, start.Tag.Value);
    }

    private void WarnOnce(ref bool warned, ParsingEvent place, string message)
    {
        if (!warned)
            warn?.Invoke(DataPipeException.Describe(lines?.File, place.Start.Line, null, message));
        warned = true;
    }

    private DataPipeException Fault(string reason) => new("InvalidYaml", reason) { Line = Line };

    /// <summary>A value with the number of values and of levels that it would have if every alias were written out.</summary>
    private readonly record struct Node(Value Value, long Size, int Height)
    {
        public static Node Container => new(default, 1, 1);

        public Node Holding(in Node child) => new(Value, Size + child.Size, Math.Max(Height, child.Height + 1));
    }
}
