using System.Globalization;
using System.Net;
using System.Text;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.QueryString;

/// <summary>Reads <c>a=1&amp;b[c]=2&amp;d[]=3</c>. All values are text, and the last of a repeated name wins.</summary>
internal sealed class QueryStringParser(ReadRequest request)
{
    private readonly ShapeCache _shapes = new();
    private bool _warnedOfRepeat;
    private bool _warnedOfEncoding;

    public static Value Read(ReadRequest request) => new QueryStringParser(request).Parse(TextInput.ReadAll(request));

    private static ReadOnlySpan<char> QueryOf(ReadOnlySpan<char> text)
    {
        text = text.TrimStart('\uFEFF').Trim(" \t\r\n");
        if (text.ContainsAny('\r', '\n'))
            throw new DataPipeException(
                "InvalidQueryString",
                "A query string is one line, and this has more. Write a line break in a value as %0A."
            )
            {
                Line = 2,
            };
        if (
            !text.StartsWith("?")
            && !text.StartsWith("http://", StringComparison.OrdinalIgnoreCase)
            && !text.StartsWith("https://", StringComparison.OrdinalIgnoreCase)
        )
            return text;
        text = text.IndexOf('#') is >= 0 and var fragment ? text[..fragment] : text;
        return text.IndexOf('?') is >= 0 and var mark ? text[(mark + 1)..] : [];
    }

    // a[b][] is "a", "b" and "". A name whose brackets do not pair up like that is one key.
    private static string[] StepsOf(string name)
    {
        var open = name.IndexOf('[');
        if (open <= 0 || name[^1] != ']')
            return [name];
        var steps = name[(open + 1)..^1].Split("][", Limits.MaxDepth);
        if (steps.Length >= Limits.MaxDepth)
            throw Limits.TooDeep();
        return steps.Any(step => step.AsSpan().ContainsAny('[', ']')) ? [name] : [name[..open], .. steps];
    }

    private Value Parse(string text)
    {
        var root = new Node();
        for (var rest = QueryOf(text); !rest.IsEmpty; )
        {
            request.Options.Cancellation.ThrowIfCancellationRequested();
            var pair = rest.IndexOf('&') is >= 0 and var end ? rest[..end] : rest;
            rest = rest[Math.Min(pair.Length + 1, rest.Length)..];
            if (pair.IndexOf('=') is >= 0 and var equals)
                Set(root, Decode(pair[..equals]), Decode(pair[(equals + 1)..]));
            else if (!pair.IsEmpty)
                Set(root, Decode(pair), "");
        }

        return ToMap(root);
    }

    private void Set(Node node, string name, string value)
    {
        var steps = StepsOf(name);
        var replaces = false;
        for (var depth = 0; depth < steps.Length; depth++)
        {
            replaces |= node.Text is not null;
            node.Text = null;
            node = node.Child(
                depth > 0 && steps[depth].Length == 0
                    ? node.NextIndex.ToString(CultureInfo.InvariantCulture)
                    : steps[depth]
            );
        }

        if ((replaces || node.Text is not null || node.Children is not null) && !_warnedOfRepeat)
        {
            request.Warn(
                0,
                $"The name {Value.Text(name).Describe()} sets a value that was already set, and the last is kept. For a list, end the name with []."
            );
            _warnedOfRepeat = true;
        }

        node.Text = value;
        node.Children = null;
        node.NextIndex = 0;
    }

    private string Decode(ReadOnlySpan<char> text)
    {
        if (!text.ContainsAny('%', '+'))
            return new string(text);
        var escaped = Encoding.UTF8.GetBytes(text.ToArray());
        var bytes = WebUtility.UrlDecodeToBytes(escaped, 0, escaped.Length);
        var encoding = Encodings.Unmarked(bytes);
        if (encoding.CodePage == Encodings.Utf8CodePage)
            return encoding.GetString(bytes);
        if (!Ascii.IsValid(text))
            throw new DataPipeException(
                "InvalidEncoding",
                "A %-escape is not UTF-8, though the text around it is. Write a percent sign as %25."
            );
        request.WarnOnce(
            ref _warnedOfEncoding,
            0,
            "A %-escape is not UTF-8, so it was read as Windows-1252. If it is a percent sign, write it as %25."
        );
        return encoding.GetString(bytes);
    }

    private ValueMap ToMap(Node node) =>
        node.Children is { } children
            ? new ValueMap(_shapes.Get([.. children.Keys]), [.. children.Values.Select(ToValue)])
            : ValueMap.Empty;

    // The keys 0 to n - 1, in any order, make a list. No other index does, so a huge one allocates nothing.
    private Value ToValue(Node node)
    {
        if (node.Children is not { } children)
            return node.Text;
        var indexes = Enumerable.Range(0, children.Count).Select(Indexes.Key);
        return indexes.All(children.ContainsKey)
            ? Value.List([.. indexes.Select(index => ToValue(children[index]))])
            : ToMap(node);
    }

    private sealed class Node
    {
        public string? Text { get; set; }

        /// <summary>Only ever added to, so it lists its keys in the order they came.</summary>
        public Dictionary<string, Node>? Children { get; set; }

        /// <summary>The index that <c>[]</c> stands for: one past the highest so far.</summary>
        public long NextIndex { get; set; }

        public Node Child(string key)
        {
            if (key.Length <= 18 && long.TryParse(key, NumberStyles.None, CultureInfo.InvariantCulture, out var index))
                NextIndex = Math.Max(NextIndex, index + 1);
            return (Children ??= []).TryGetValue(key, out var child) ? child : Children[key] = new Node();
        }
    }
}
