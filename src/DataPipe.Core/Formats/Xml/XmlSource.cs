using System.Text;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.Xml;

/// <summary>An XML file as UTF-8, whatever it declares. It refuses to give more than one document's worth between two calls of <see cref="Renew"/>.</summary>
internal sealed class XmlSource(ReadRequest request) : ForwardStream
{
    private const int HeadBytes = 1 << 16;

    private Utf8Input? _text;
    private long _renewedAt;

    /// <summary>The bytes given out so far.</summary>
    public long Taken { get; private set; }

    /// <summary>The text from its first tag on. XML allows nothing before its declaration, but templates leave white space there.</summary>
    public static TextReader FromFirstTag(Stream utf8, out int skippedLines)
    {
        var text = new StreamReader(
            utf8,
            new UTF8Encoding(false),
            detectEncodingFromByteOrderMarks: false,
            bufferSize: 1 << 14
        );
        skippedLines = 0;
        while (text.Peek() is ' ' or '\t' or '\r' or '\n' or '\uFEFF')
            skippedLines += text.Read() == '\n' ? 1 : 0;
        return text;
    }

    /// <summary>Notes that nothing read so far is being kept.</summary>
    public void Renew() => _renewedAt = Taken;

    public override int Read(Span<byte> buffer)
    {
        if (Taken - _renewedAt > FormatLimits.MaxDocumentBytes)
            throw FormatLimits.TooLarge(
                "One XML element",
                FormatLimits.MaxDocumentBytes,
                hint: " To read the elements inside it one by one, give their path with -Records."
            );
        var count = (_text ??= Open()).Read(buffer);
        Taken += count;
        return count;
    }

    protected override void Dispose(bool disposing)
    {
        _text?.Dispose();
        base.Dispose(disposing);
    }

    private Utf8Input Open()
    {
        if (request.Options.Encoding is not null)
            return new Utf8Input(request);
        var head = new byte[HeadBytes];
        var length = request.Stream.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false);
        var whole = length < HeadBytes ? length : head.AsSpan().LastIndexOfAnyInRange((byte)0, (byte)0x7F) + 1;
        var options = request.Options with { Encoding = DeclaredEncoding.OfXml(head.AsSpan(0, whole), request) };
        var bytes = new RejoinedStream(head.AsMemory(0, length), request.Stream);
        return new Utf8Input(new ReadRequest(bytes, options, request.Info));
    }
}
