using System.Text;
using System.Xml;
using DataPipe.Core.Config.Editing;
using DataPipe.Core.Formats;
using DataPipe.Core.Formats.Xml;

namespace DataPipe.Core.Config.Xml;

/// <summary>Writes new XML with a file's own indentation, quotes and way of closing an empty element.</summary>
internal sealed class XmlMarkup(SourceText source, XmlElementSpan root, Encoding encoding)
{
    /// <summary>One level of indentation.</summary>
    public string Step { get; } =
        root.Children is [var child, ..] && source.IndentOf(child.Start) is { Length: > 0 } indent ? indent : "  ";

    /// <summary>The quote of the first attribute.</summary>
    public char Quote => field == default ? field = FirstQuote() : field;

    private string EmptyEnd =>
        field ??=
            source.Text.IndexOf("/>", StringComparison.Ordinal) is > 0 and var at && source[at - 1] != ' '
                ? "/>"
                : " />";

    public static bool IsAttribute(string key) => key is ['@', _, ..];

    /// <summary>Each element that a key and its value stand for: several for a list.</summary>
    /// <param name="indent">The indentation of their lines; null to keep all on one.</param>
    public IEnumerable<string> Elements(string key, Value value, string? indent) =>
        value.AsItems().Select(item => Element(key, item, indent));

    public string Attribute(string key, in Value value, char quote) =>
        $"{Name(key[1..])}={quote}{Escape(value, quote)}{quote}";

    /// <param name="quote">The quote around an attribute's value; null for an element's text.</param>
    public string Escape(in Value value, char? quote = null)
    {
        if (value.IsContainer)
            throw new DataPipeException(
                "UnsupportedValue",
                $"An attribute or an element's text cannot hold {value.KindName}."
            );
        var escaped = new StringBuilder();
        foreach (var rune in new PathTrail(CancellationToken.None).TextOf(value).EnumerateRunes())
        {
            if (rune.IsBmp && !XmlConvert.IsXmlChar((char)rune.Value))
                throw new DataPipeException(
                    "UnsupportedValue",
                    "XML cannot hold a control character, not even escaped."
                );
            escaped.Append(
                rune.Value switch
                {
                    '&' => "&amp;",
                    '<' => "&lt;",
                    '>' => "&gt;",
                    '"' when quote == '"' => "&quot;",
                    '\'' when quote == '\'' => "&apos;",

                    // A reader turns these into a space or a line feed unless they are references.
                    '\n' or '\t' when quote is not null => $"&#x{rune.Value:X};",
                    '\r' => "&#xD;",
                    > 0x7F when !IsUnicode => $"&#x{rune.Value:X};",
                    _ => rune.ToString(),
                }
            );
        }
        return escaped.ToString();
    }

    // A file that declares ASCII is read as UTF-8, but other programs hold it to its word.
    private bool IsUnicode =>
        encoding.WebName.StartsWith("utf-", StringComparison.Ordinal)
        && !source.Text.AsSpan(0, Math.Min(root.Start, 100)).Contains("ascii", StringComparison.OrdinalIgnoreCase);

    private static string Name(string key)
    {
        if (key.Length == 0)
            throw new DataPipeException("UnsupportedValue", "XML cannot hold an empty key. Give it a name.");
        return key.Split(':') is [var prefix, var local] && XmlNames.IsName(prefix) && XmlNames.IsName(local)
            ? key
            : XmlNames.ToName(key);
    }

    private char FirstQuote()
    {
        var text = source.Text.AsSpan(root.Start);
        var single = text.IndexOf("='");
        return single >= 0 && !text[..single].Contains("=\"", StringComparison.Ordinal) ? '\'' : '"';
    }

    private string Element(string key, in Value value, string? indent)
    {
        if (value.Kind == ValueKind.List)
            throw new DataPipeException(
                "UnsupportedValue",
                "XML cannot hold a list inside a list. Put it under a key."
            );
        var map = value.Kind == ValueKind.Map ? value.AsMap : ValueMap.Of((XmlNames.TextKey, value));
        var name = Name(key);
        var attributes = map.Where(entry => IsAttribute(entry.Key))
            .Select(entry => " " + Attribute(entry.Key, entry.Value, Quote));
        var text = string.Concat(map[XmlNames.TextKey].AsItems().Select(piece => Escape(piece)));

        // Beside text, indentation would become part of it.
        var inner = indent is null || text.Length > 0 ? null : indent + Step;
        var children = map.Where(entry => !IsAttribute(entry.Key) && entry.Key != XmlNames.TextKey)
            .SelectMany(entry => Elements(entry.Key, entry.Value, inner))
            .ToList();
        var start = $"<{name}{string.Concat(attributes)}";
        if (children.Count == 0 && text.Length == 0)
            return start + EmptyEnd;
        return inner is null
            ? $"{start}>{text}{string.Concat(children)}</{name}>"
            : $"{start}>\n{inner}{string.Join("\n" + inner, children)}\n{indent}</{name}>";
    }
}
