using System.Globalization;

namespace DataPipe.Core.Formats.Excel;

/// <summary>Reads the rows of one worksheet part.</summary>
internal sealed class XlsxSheet(
    XmlPart part,
    SharedStrings strings,
    XlsxWorkbook workbook,
    Lazy<SavedResults> results,
    CellWarnings warnings
)
{
    private readonly List<Value> _cells = [];
    private int _row;
    private int _column;

    private string Place => Workbook.ColumnName(_column) + _row.ToString(CultureInfo.InvariantCulture);

    public static bool IsZeroOrEmpty(string stored) => stored is "" or "0" or "0.0";

    public SheetRow? Next()
    {
        do
        {
            if (!part.Next())
                return null;
            part.StartRecord();
        } while (part.Name != "row");

        _row = Workbook.NextRow(_row, XmlPart.Integer(part["r"]));
        var row = new SheetRow(_row, _cells, IsRecord: part[Workbook.RecordMark] == "false");
        _column = -1;
        _cells.Clear();
        long text = 0;
        for (var entered = part.Enter(); part.NextIn(entered); )
        {
            if (part.Name != "c" || ReadCell() is not { IsNull: false } value)
                continue;

            // One shared text may stand in every cell.
            if (value.IsText && (text += value.Span.Length) > FormatLimits.MaxRecordBytes)
                throw FormatLimits.TooLarge("The row", FormatLimits.MaxRecordBytes, _row);
            row.Set(_column, value);
        }

        return row;
    }

    private Value ReadCell()
    {
        _column = CellRange.ColumnOf(part["r"]) ?? _column + 1;
        if (_column >= FormatLimits.MaxColumns)
            throw FormatLimits.TooManyColumns(_row);
        var type = part["t"];
        var style = XmlPart.Integer(part["s"]) ?? 0;
        string? stored = null;
        string? inline = null;
        var formula = false;
        for (var entered = part.Enter(); part.NextIn(entered); )
        {
            if (part.Name == "v")
                stored = part.Text();
            else if (part.Name == "is")
                inline = part.RichText();
            else
                formula |= part.Name == "f";
        }

        if (formula && stored is { Length: > 0 } && IsZeroOrEmpty(stored) && IsPlaceholder())
            return default;
        if (inline is not null || (stored is not null && type is "str" or "inlineStr"))
            return inline ?? CellText.Unescape(stored!);
        if (!string.IsNullOrEmpty(stored))
            return Typed(stored, type, workbook.FormatOf(style));
        if (formula)
            warnings.NoResult(_column, _row);
        return default;
    }

    private bool IsPlaceholder()
    {
        if (results.Value == SavedResults.Placeholders)
            warnings.Placeholder(_column, _row);
        else if (results.Value == SavedResults.ZerosInDoubt)
            warnings.ZeroInDoubt(_column, _row);
        return results.Value == SavedResults.Placeholders;
    }

    private Value Typed(string stored, string? type, CellFormat format)
    {
        switch (type)
        {
            case "s":
                return strings.Find(XmlPart.Integer(stored) ?? -1)
                    ?? throw Workbook.Damaged($"the text of cell {Place} is missing.");
            case "b" when stored is "0" or "1" or "true" or "false":
                return stored is "1" or "true";
            case "e":
                warnings.Error(_column, _row);
                return stored;
            case "d":
                return IsoCells.Read(stored, format, workbook.From1904 ? CellFormat.Epoch1904 : CellFormat.Epoch);
            case null or "n" when Numbers.TryParse(stored, out var number):
                return format.Apply(CellNumbers.AsTyped(number), workbook.From1904);
            default:
                return stored;
        }
    }
}
