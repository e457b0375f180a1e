using System.Text;
using System.Xml;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.Xml;

/// <summary>Writes one value as the root's content, or a list item by item as its <c>item</c> elements.</summary>
internal sealed class XmlRecordWriter : RecordWriter
{
    private const string DefaultRoot = "root";

    private readonly Stream _stream;
    private readonly WriteOptions _options;
    private readonly XmlWriter _xml;
    private readonly XmlEncoder _encoder;
    private long _count;

    public XmlRecordWriter(Stream stream, WriteOptions options)
    {
        _stream = stream;
        _options = options;

        // Entitize keeps a carriage return in text, and line breaks in attributes, from being normalized by the next reader.
        _xml = XmlWriter.Create(
            stream,
            new XmlWriterSettings
            {
                Encoding = new UTF8Encoding(false),
                Indent = !options.Compress,
                NewLineChars = "\n",
                NewLineHandling = NewLineHandling.Entitize,
            }
        );
        _encoder = new XmlEncoder(_xml, options);

        // The stream may turn the UTF-8 into another encoding, and the declaration must name that one.
        var encoding = options.Encoding is { } name ? Encodings.Get(name).WebName : "utf-8";
        _xml.WriteProcessingInstruction("xml", $"version=\"1.0\" encoding=\"{encoding}\"");
    }

    public override void Write(ReadOnlySpan<Row> rows, ByteBuffer encoded)
    {
        foreach (var row in rows)
        {
            if (_options.Layout == ItemLayout.Single)
            {
                WriteDocument(row.ToValue());
            }
            else
            {
                if (_count == 0)
                    _encoder.Start(_options.Root ?? DefaultRoot);
                _encoder.WriteItem(row.ToValue(), _count);
            }

            _count++;
        }
    }

    public override void Complete()
    {
        if (_count == 0)
            _encoder.Start(_options.Root ?? DefaultRoot);
        _xml.WriteEndDocument();
        _xml.Close();
        _stream.Write("\n"u8);
    }

    public override void Dispose()
    {
        _xml.Dispose();
        base.Dispose();
    }

    private void WriteDocument(in Value value)
    {
        var notes = XmlNotes.Of(value);
        if (
            value.Kind == ValueKind.Map
            && value.AsMap is { Count: 1, Values: [{ Kind: not ValueKind.List } content] } map
            && (notes is { HoldsRoot: true } || map.Shape[0] == _options.Root)
            && notes?.Root is null
        )
        {
            using var step = _encoder.Path.Enter(map.Shape[0]);
            _encoder.WriteElement(_options.Root ?? map.Shape[0], content);
        }
        else
        {
            _encoder.WriteElement(_options.Root ?? notes?.Root ?? DefaultRoot, value);
        }
    }
}
