using System.Xml;

namespace DataPipe.Core.Formats.Xml;

/// <summary>Writes values as elements: <c>@name</c> as an attribute, <c>#text</c> as text, and a list as its key repeated.</summary>
internal sealed class XmlEncoder(XmlWriter xml, WriteOptions options)
{
    private const string ItemName = "item";
    private const string Declaration = "@xmlns";

    private readonly XmlNamespaceManager _namespaces = new(new NameTable());
    private bool _warnedOfOrder;

    public PathTrail Path { get; } = new(options.Cancellation);

    /// <summary>Opens an element and leaves it open.</summary>
    public void Start(string key)
    {
        var (prefix, name) = Split(key, isAttribute: false);
        try
        {
            xml.WriteStartElement(prefix, name, _namespaces.LookupNamespace(prefix));
        }
        catch (ArgumentException error)
        {
            throw Refused(error);
        }
    }

    public void WriteItem(in Value value, long index)
    {
        using var step = Path.Enter(index);
        WriteElement(ItemName, value);
    }

    public void WriteElement(string key, in Value value)
    {
        _namespaces.PushScope();
        if (value.Kind == ValueKind.Map)
            Declare(value.AsMap);
        Start(key);
        if (value.Kind == ValueKind.Map)
        {
            WriteAttributes(value.AsMap);
            WriteContent(value.AsMap, XmlNotes.Of(value)?.Order);
        }
        else if (value.Kind == ValueKind.List)
        {
            for (var index = 0; index < value.AsList.Count; index++)
                WriteItem(value.AsList[index], index);
        }
        else if (TextOf(value) is { Length: > 0 } text)
        {
            xml.WriteString(text);
        }

        xml.WriteEndElement();
        _namespaces.PopScope();
    }

    private static bool IsAttribute(string key, in Value value) => key is ['@', _, ..] && !value.IsContainer;

    private static int CountOf(in Value entry) => entry.Kind == ValueKind.List ? entry.AsList.Count : 1;

    // A step may have changed the length of a list since the order was noted.
    private static bool Fits(IReadOnlyList<string> order, ValueMap map) =>
        order.Count == map.Sum(entry => IsAttribute(entry.Key, entry.Value) ? 0 : CountOf(entry.Value))
        && order
            .GroupBy(key => key)
            .All(group => !IsAttribute(group.Key, map[group.Key]) && CountOf(map[group.Key]) == group.Count());

    private void Declare(ValueMap map)
    {
        for (var slot = 0; slot < map.Count; slot++)
        {
            var key = map.Shape[slot];
            if (
                !key.StartsWith(Declaration, StringComparison.Ordinal)
                || !IsAttribute(key, map.Values[slot])
                || (key != Declaration && key[Declaration.Length] != ':')
            )
                continue;
            using var step = Path.Enter(key);
            var prefix = key == Declaration ? "" : key[(Declaration.Length + 1)..];
            var uri = TextOf(map.Values[slot]);
            if (key != Declaration && (!XmlNames.IsName(prefix) || uri.Length == 0))
                throw Path.CannotHold(
                    "A namespace needs a prefix that is a legal XML name, and a URI that is not empty."
                );
            try
            {
                _namespaces.AddNamespace(prefix, uri);
            }
            catch (ArgumentException error)
            {
                throw Refused(error);
            }
        }
    }

    private void WriteAttributes(ValueMap map)
    {
        for (var slot = 0; slot < map.Count; slot++)
        {
            if (!IsAttribute(map.Shape[slot], map.Values[slot]))
                continue;
            using var step = Path.Enter(map.Shape[slot]);
            var (prefix, name) = Split(map.Shape[slot][1..], isAttribute: true);
            try
            {
                xml.WriteAttributeString(
                    prefix,
                    name,
                    prefix.Length == 0 ? null : _namespaces.LookupNamespace(prefix),
                    TextOf(map.Values[slot])
                );
            }
            catch (Exception error) when (error is ArgumentException or XmlException)
            {
                throw Refused(error);
            }
        }
    }

    private void WriteContent(ValueMap map, IReadOnlyList<string>? order)
    {
        // Even empty text turns indentation off inside this element, where it would become part of the text.
        if (map.Count > 1 && map[XmlNames.TextKey].Kind is not (ValueKind.Null or ValueKind.Map))
            xml.WriteString("");
        if (order is not null && Fits(order, map))
        {
            var written = new int[map.Count];
            foreach (var slot in order.Select(map.Shape.IndexOf))
                WriteChild(map.Shape[slot], map.Values[slot], written[slot]++);
            return;
        }

        if (order is not null && !_warnedOfOrder)
        {
            _warnedOfOrder = true;
            options.Warn?.Invoke(
                DataPipeException.Describe(
                    null,
                    0,
                    Path.ToString(),
                    "Elements were added or removed here, so the order in which they were read was not kept. They are grouped by name."
                )
            );
        }

        for (var slot = 0; slot < map.Count; slot++)
        {
            for (
                var index = 0;
                !IsAttribute(map.Shape[slot], map.Values[slot]) && index < Math.Max(CountOf(map.Values[slot]), 1);
                index++
            )
                WriteChild(map.Shape[slot], map.Values[slot], index);
        }
    }

    // An empty list is written as one empty element, so that its key is not lost.
    private void WriteChild(string key, in Value entry, int index)
    {
        using var step = Path.Enter(key);
        if (entry.Kind != ValueKind.List || entry.AsList.Count == 0)
        {
            WriteNode(key, entry.Kind == ValueKind.List ? default : entry);
            return;
        }

        using var item = Path.Enter(index);
        WriteNode(key, entry.AsList[index]);
    }

    private void WriteNode(string key, in Value value)
    {
        if (key != XmlNames.TextKey || value.IsContainer)
            WriteElement(key, value);
        else if (!value.IsNull)
            xml.WriteString(TextOf(value));
    }

    // A colon counts as ending a prefix only where that prefix is declared; elsewhere it is a character like any other.
    private (string Prefix, string Name) Split(string key, bool isAttribute)
    {
        if (key.Length == 0)
            throw Path.CannotHold("XML cannot hold an empty key. Give it a name.");
        var prefix = key.IndexOf(':') is > 0 and var colon && colon < key.Length - 1 ? key[..colon] : "";
        return
            prefix.Length > 0 && (isAttribute || prefix != "xmlns") && _namespaces.LookupNamespace(prefix) is not null
            ? (prefix, XmlNames.ToName(key[(prefix.Length + 1)..]))
            : ("", XmlNames.ToName(key));
    }

    private string TextOf(in Value value)
    {
        var text = Path.TextOf(value);
        foreach (var c in text)
        {
            if (c is (< ' ' and not ('\t' or '\n' or '\r')) or >= '\uFFFE')
                throw Path.CannotHold(
                    $"XML cannot hold the character U+{(int)c:X4}, not even escaped. Remove it, or use another format."
                );
        }

        return text;
    }

    private DataPipeException Refused(Exception error) => Path.CannotHold($"XML cannot hold this. {error.Message}");
}
