using System.Xml;
using DataPipe.Core.Formats.Xml;

namespace DataPipe.Core.Formats.Excel;

/// <summary>An XML Spreadsheet 2003: one XML file with all styles and sheets. It is read once for its outline, and again for a sheet's rows.</summary>
internal sealed class XmlWorkbook : Workbook
{
    private readonly BinaryInput _input;
    private readonly ReadRequest _request;
    private readonly List<Sheet> _sheets = [];
    private readonly List<List<CellRange>> _merges = [];
    private readonly Dictionary<string, CellFormat> _formats = [];

    public XmlWorkbook(BinaryInput input, ReadRequest request)
    {
        _input = input;
        _request = request;
        using var part = Open(request.Options);
        for (; part.Next(); part.StartRecord())
        {
            if (part.Name == "Date1904")
                From1904 = true;
            else if (part.Name == "Style")
                ReadStyle(part);
            else if (part.Name == "Worksheet")
                ReadOutline(part);
        }
    }

    public bool From1904 { get; }

    public override IReadOnlyList<Sheet> Sheets => _sheets;

    public CellFormat? FormatOf(string? style) => style is null ? null : _formats.GetValueOrDefault(style);

    public override IReadOnlyList<CellRange> MergedCells(int sheet) => _merges[sheet];

    public override IEnumerable<SheetRow> Rows(int sheet, Action<long, string>? warn)
    {
        using var part = Open(_request.Options with { Warn = null });
        for (var passed = 0; passed <= sheet && part.Next(); part.StartRecord())
            passed += part.Name == "Worksheet" ? 1 : 0;
        foreach (var row in new XmlSheet(part, this, warn).Rows())
            yield return row;
    }

    public override void Dispose() { }

    // Beside format codes, this kind of file knows formats by name.
    private static CellFormat Parse(string format) =>
        format switch
        {
            "General Date" => new(HasDate: true, HasTime: true),
            "Long Date" or "Medium Date" or "Short Date" => new(HasDate: true),
            "Long Time" or "Medium Time" or "Short Time" => new(HasTime: true),
            "General Number"
            or "Currency"
            or "Euro Currency"
            or "Fixed"
            or "Standard"
            or "Percent"
            or "Scientific"
            or "Yes/No"
            or "True/False"
            or "On/Off" => CellFormat.General,
            _ => CellFormat.Parse(format),
        };

    private XmlPart Open(ReadOptions options)
    {
        _input.Stream.Position = 0;
        var source = new XmlSource(new ReadRequest(_input.Stream, options, _request.Info));
        var text = XmlSource.FromFirstTag(source, out _);
        return new XmlPart(XmlReader.Create(text, XmlPart.Settings), source, StartRecord);

        void StartRecord()
        {
            options.Cancellation.ThrowIfCancellationRequested();
            source.Renew();
        }
    }

    private void ReadStyle(XmlPart part)
    {
        var id = part.AnyAttribute("ID") ?? "";
        var format = FormatOf(part.AnyAttribute("Parent")) ?? CellFormat.General;
        for (var entered = part.Enter(); part.NextIn(entered); )
        {
            if (part.Name == "NumberFormat")
                format = Parse(part.AnyAttribute("Format") ?? "");
        }

        _formats[id] = format;
    }

    private void ReadOutline(XmlPart part)
    {
        var name = part.AnyAttribute("Name") ?? "";
        var sheet = new XmlSheet(part, this, warn: null);
        foreach (var _ in sheet.Rows())
            CheckMergeCount(sheet.MergedCells.Count);
        _sheets.Add(new Sheet(name, sheet.IsHidden));
        _merges.Add(sheet.MergedCells);
    }
}
