using System.Runtime.InteropServices;
using System.Text;
using System.Xml;

namespace DataPipe.Core.Formats.Xml;

/// <summary>Builds the value of an element: <c>@name</c> for attributes, <c>#text</c>, and a list for a repeated name.</summary>
internal sealed class XmlComposer(XmlReader xml, ReadRequest request)
{
    private readonly ShapeCache _shapes = new();
    private readonly MapBuilder _entries = new();
    private readonly StringBuilder _text = new();

    // The parts of all open elements, innermost last.
    private readonly List<Part> _parts = [];

    // The attributes that a DOCTYPE supplied. They are left out, but cost the parser time.
    private int _defaults;
    private bool _warnedOfText;
    private bool _warnedOfOrder;

    public int Line => ((IXmlLineInfo)xml).LineNumber;

    /// <summary>The keys of the open elements, from the root down.</summary>
    public List<string> Open { get; } = [];

    /// <summary>Called with the reader on the start of each element, and given its key.</summary>
    public Action<string>? Started { get; init; }

    /// <summary>Called at the end of each element, with the reader on its end tag if it has one.</summary>
    public Action? Ended { get; init; }

    /// <summary>Reads the element that the reader is on, and stops on its end.</summary>
    /// <param name="levelsAbove">How many levels the caller will put around the value.</param>
    public Value Read(int levelsAbove = 0) =>
        ReadElement() is var part && part.Height + levelsAbove <= Limits.MaxDepth ? part.Value : throw Limits.TooDeep();

    private Part ReadElement()
    {
        if (xml.Depth > Limits.MaxDepth)
            throw Limits.TooDeep();
        var key = XmlNames.ToKey(xml.Name);
        var line = Line;
        var first = _parts.Count;
        Started?.Invoke(key);
        var hasContent = !xml.IsEmptyElement;
        while (xml.MoveToNextAttribute())
        {
            if (!xml.IsDefault)
                _parts.Add(new Part("@" + XmlNames.ToKey(xml.Name), xml.Value, 0, PartKind.Attribute));
            else if (++_defaults > XmlEntities.MaxExpansion)
                throw XmlEntities.TooLarge();
        }

        Open.Add(key);
        var hasChildren = false;
        var hasWords = false;
        while (hasContent && xml.Read() && xml.NodeType != XmlNodeType.EndElement)
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                EndText();
                _parts.Add(ReadElement());
                hasChildren = true;
            }
            else
            {
                _text.Append(xml.Value);
                hasWords =
                    hasWords || xml.NodeType == XmlNodeType.CDATA || xml.Value.AsSpan().ContainsAnyExcept(" \t\r\n");
            }
        }

        Ended?.Invoke();
        EndText();
        var parts = CollectionsMarshal.AsSpan(_parts)[first..];
        var (value, height) = parts switch
        {
            [] => ("", 0),
            [{ Kind: PartKind.Text } text] => (text.Value, 0),
            _ => Group(parts, keepsText: hasWords || !hasChildren, mixed: hasWords && hasChildren, line),
        };
        _parts.RemoveRange(first, parts.Length);
        Open.RemoveAt(Open.Count - 1);
        return new Part(key, value, height, PartKind.Element);
    }

    private void EndText()
    {
        if (_text.Length > 0)
            _parts.Add(new Part(XmlNames.TextKey, _text.ToString(), 0, PartKind.Text));
        _text.Clear();
    }

    private (Value Value, int Height) Group(ReadOnlySpan<Part> parts, bool keepsText, bool mixed, int line)
    {
        var height = 0;
        var reordered = false;
        var previous = "";
        foreach (var part in parts)
        {
            if (part.Kind == PartKind.Text && !keepsText)
                continue;

            // An element is never a list by itself, so a list here is one that this loop made.
            var repeated = _entries.TryGet(part.Key, out var earlier);
            if (earlier.Kind == ValueKind.List)
                ((List<Value>)earlier.AsList).Add(part.Value);
            else if (repeated)
                _entries.Set(part.Key, Value.List(new List<Value> { earlier, part.Value }));
            else
                _entries.Set(
                    part.Key,
                    part.Kind == PartKind.Element && IsForced(part.Key)
                        ? Value.List(new List<Value> { part.Value })
                        : part.Value
                );
            reordered |= repeated && part.Key != previous;
            previous = part.Key;
        }

        foreach (var part in parts)
            height = Math.Max(
                height,
                part.Height + (_entries.TryGet(part.Key, out var entry) && entry.Kind == ValueKind.List ? 1 : 0)
            );
        if (mixed)
            request.WarnOnce(
                ref _warnedOfText,
                line,
                $"<{Open[^1]}> mixes text with elements. The pieces of text are under '#text'; only XML output keeps their places among the elements."
            );
        else if (reordered)
            request.WarnOnce(
                ref _warnedOfOrder,
                line,
                $"<{Open[^1]}> repeats an element with others in between. They are grouped by name; only XML output keeps their order, and only while no field is added, removed or copied to a new object."
            );
        var map = _entries.Build(_shapes);
        return (reordered ? new XmlNotes { Order = OrderOf(parts, keepsText) }.On(map) : map, height + 1);
    }

    // An entry of -ForceList is a name, the end of a dotted path, or * for every element.
    private bool IsForced(string key)
    {
        foreach (var entry in request.Options.ForceList)
        {
            if (
                entry == "*"
                || entry.Equals(key, StringComparison.OrdinalIgnoreCase)
                || (
                    entry.Contains('.')
                    && $".{string.Join('.', Open)}.{key}".EndsWith("." + entry, StringComparison.OrdinalIgnoreCase)
                )
            )
            {
                return true;
            }
        }

        return false;
    }

    private static string[] OrderOf(ReadOnlySpan<Part> parts, bool keepsText) =>
        [
            .. parts
                .ToArray()
                .Where(part => part.Kind == PartKind.Element || (part.Kind == PartKind.Text && keepsText))
                .Select(part => part.Key),
        ];

    private enum PartKind
    {
        Attribute,
        Element,
        Text,
    }

    /// <param name="Height">The levels of lists and maps in the value. A repeated element adds two.</param>
    private readonly record struct Part(string Key, Value Value, int Height, PartKind Kind);
}
