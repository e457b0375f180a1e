using System.Xml;

namespace DataPipe.Core.Formats.Xml;

/// <summary>Reads an XML document whole or, in constant memory, the elements at the records path one by one.</summary>
internal sealed class XmlRecordReader(ReadRequest request) : RecordReader
{
    private const int PrologBytes = 1 << 16;

    private readonly XmlSource _source = new(request);
    private readonly XmlEntities _entities = new();
    private XmlReader? _xml;
    private XmlComposer _composer = null!;
    private XmlRecordPath? _records;

    public override ItemLayout Layout => request.Options.Records is null ? ItemLayout.Single : ItemLayout.List;

    /// <summary>A reader that leaves out comments, and skips the DOCTYPE unless it is given <paramref name="entities"/>.</summary>
    public static XmlReader Open(TextReader text, int skippedLines, XmlEntities? entities = null) =>
        XmlReader.Create(
            text,
            new XmlReaderSettings
            {
                DtdProcessing = entities is null ? DtdProcessing.Ignore : DtdProcessing.Parse,
                XmlResolver = entities,
                MaxCharactersFromEntities = XmlEntities.MaxExpansion,
                IgnoreComments = true,
                IgnoreProcessingInstructions = true,
                LineNumberOffset = skippedLines,
                CloseInput = true,
            }
        );

    public override bool Fill(RowBatch batch)
    {
        try
        {
            if (_xml is null)
                Start();
            if (request.Options.Records is { } path)
                ReadRecords(
                    _xml!,
                    _records ??= new XmlRecordPath(path, request.Options.KeepRoot, _composer.Open),
                    batch
                );
            else
                ReadDocument(_xml!, batch);
            return batch.Count > 0;
        }
        catch (XmlException error)
        {
            var fault = XmlErrors.Syntax(error);
            if (fault.Line == 0 && _entities.IsInContent)
                fault.Line = _composer.Line;
            throw fault;
        }
        catch (DataPipeException error) when (error is { Line: 0, ErrorId: "LimitExceeded" })
        {
            error.Line = _composer?.Line ?? 1;
            throw;
        }
    }

    public override void Dispose()
    {
        _xml?.Dispose();
        _source.Dispose();
        base.Dispose();
    }

    private void Start()
    {
        var head = new byte[PrologBytes];
        var length = _source.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        // Any other DOCTYPE is skipped unread, so that a slip in it does no harm.
        var declaresEntities = head.AsSpan(0, length).IndexOf("<!ENTITY"u8) >= 0;

        var text = XmlSource.FromFirstTag(new RejoinedStream(head.AsMemory(0, length), _source), out var skippedLines);
        _xml = Open(text, skippedLines, declaresEntities ? _entities : null);
        _composer = new XmlComposer(_xml, request);
    }

    private void ReadDocument(XmlReader xml, RowBatch batch)
    {
        while (xml.Read())
        {
            if (xml.NodeType != XmlNodeType.Element)
                continue;
            _entities.IsInContent = true;
            var root = XmlNames.ToKey(xml.Name);
            var row = batch.Add(_composer.Line);
            var content = _composer.Read(levelsAbove: request.Options.KeepRoot ? 1 : 0);
            row.Set(
                request.Options.KeepRoot ? new XmlNotes { HoldsRoot = true }.On(ValueMap.Of((root, content)))
                : content.Kind == ValueKind.Map
                    ? ((XmlNotes.Of(content) ?? new XmlNotes()) with { Root = root }).On(content.AsMap)
                : content
            );
        }
    }

    private void ReadRecords(XmlReader xml, XmlRecordPath path, RowBatch batch)
    {
        var start = _source.Taken;
        while (
            batch.Count < RowBatch.PreferredRows
            && (batch.Count == 0 || _source.Taken - start < FormatLimits.BatchBytes)
            && xml.Read()
        )
        {
            _source.Renew();
            if (xml.NodeType != XmlNodeType.Element)
                continue;
            _entities.IsInContent = true;
            if (xml.Depth > Limits.MaxDepth)
                throw Limits.TooDeep();
            if (path.Matches(XmlNames.ToKey(xml.Name), xml.Depth))
                batch.Add(_composer.Line).Set(_composer.Read());
        }

        if (xml.EOF)
            path.DemandFound();
    }
}
