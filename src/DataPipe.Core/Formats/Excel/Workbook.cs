using System.Xml;
using DataPipe.Core.Files;

namespace DataPipe.Core.Formats.Excel;

internal sealed record Sheet(string Name, bool Hidden);

/// <summary>A row's number, counted from 1, and its cells from column A. The list is reused for the next row.</summary>
/// <param name="IsRecord">True for a row that was written as a record, so that it counts even if it is blank.</param>
internal readonly record struct SheetRow(long Number, List<Value> Cells, bool IsRecord = false)
{
    /// <summary>More than <see cref="Number"/> for a header that was joined from several rows.</summary>
    public long LastNumber { get; init; } = Number;

    public bool IsEmpty => !IsRecord && Cells.TrueForAll(cell => cell.IsBlank);

    /// <summary>Null past the row's end.</summary>
    public Value this[int column] => column < Cells.Count ? Cells[column] : default;

    public IEnumerable<int> FilledColumns => Enumerable.Range(0, Cells.Count).Where(IsFilled);

    /// <summary>The cells and their characters together, to bound a batch.</summary>
    public long Size => Cells.Sum(cell => cell.IsText ? 1L + cell.Span.Length : 1);

    public void Set(int column, in Value value)
    {
        while (Cells.Count <= column)
            Cells.Add(default);
        Cells[column] = value;
    }

    private bool IsFilled(int column) => !Cells[column].IsBlank;
}

/// <summary>The sheets of a workbook as rows of typed cells, whichever way the file stores them.</summary>
internal abstract class Workbook : IDisposable
{
    public const int MaxRows = 1_048_576;
    private const int MaxMergedCells = 5_000_000;

    /// <summary>The attribute that, spelled out as "false", marks the row of a record whose fields are all blank. That is its default, so it changes nothing.</summary>
    public const string RecordMark = "thickTop";

    public abstract IReadOnlyList<Sheet> Sheets { get; }

    /// <summary>Goes by content: exports are often named .xls whatever they hold.</summary>
    public static Workbook Open(BinaryInput input, ReadRequest request) =>
        (Markup.KindOf(input), input.Read(0, 4)) switch
        {
            (MarkupKind.XmlSpreadsheet, _) => new XmlWorkbook(input, request),
            (not MarkupKind.None, _) => throw Invalid(
                "The file is a web page, not a workbook. Open it in a spreadsheet program and save it as .xlsx."
            ),
            (_, [(byte)'P', (byte)'K', ..]) => new XlsxWorkbook(input, request.Options.Cancellation),
            (_, [0xD0, 0xCF, 0x11, 0xE0]) => XlsWorkbook.Open(CompoundFile.ReadWorkbook(input)),
            (_, [0x09, 0x00 or 0x02 or 0x04 or 0x08, ..]) => XlsWorkbook.Open(CompoundFile.ReadAll(input)),
            (_, []) => throw Invalid("The file is empty."),
            _ => throw Invalid("The file is not a workbook. If it is a text table, name the format csv."),
        };

    /// <summary>For looking into a workbook with the usual options, and warning nobody.</summary>
    public static ReadRequest QuietRequest(CancellationToken cancellation) =>
        new(Stream.Null, new ReadOptions { Cancellation = cancellation }, new InputInfo());

    /// <summary>The names of a workbook's sheets, in order. None if the file cannot be read as one, since Tab completion must not fail.</summary>
    public static IReadOnlyList<string> SheetNames(string path)
    {
        try
        {
            using var file = FileErrors.OpenRead(path);
            using var content = GzipInput.ContentOf(file, path);
            using var input = new BinaryInput(content, CancellationToken.None);
            using var workbook = Open(input, QuietRequest(CancellationToken.None));
            return [.. workbook.Sheets.Select(sheet => sheet.Name)];
        }
        catch (Exception error) when (error is DataPipeException || IsDamage(error) || FileErrors.IsFileError(error))
        {
            return [];
        }
    }

    public static DataPipeException Invalid(string reason, Exception? cause = null) =>
        new("InvalidWorkbook", reason, cause);

    public static DataPipeException Damaged(string detail, Exception? cause = null) =>
        Invalid($"The workbook is damaged or cut short: {detail}", cause);

    public static DataPipeException Protected() =>
        Invalid("The workbook is protected by a password. Save a copy without one.");

    /// <summary>True for what the zip and XML readers throw at bad content.</summary>
    public static bool IsDamage(Exception error) =>
        error
            is InvalidDataException
                or XmlException
                or EndOfStreamException
                or ArgumentException
                or NotSupportedException
                or OverflowException;

    /// <summary>The error for one that <see cref="IsDamage"/> knows.</summary>
    public static DataPipeException Unreadable(Exception cause) =>
        Damaged(cause is XmlException ? $"its XML cannot be read. {cause.Message}" : "it cannot be unpacked.", cause);

    /// <summary>The number of the row after <paramref name="last"/>, which may state its own.</summary>
    public static int NextRow(int last, int? stated)
    {
        var number = stated ?? last + 1;
        if (number > MaxRows)
            throw new DataPipeException(
                "LimitExceeded",
                $"The sheet has more than {MaxRows} rows, which is Excel's limit."
            );
        return number > last ? number : throw Damaged($"row {number} comes after row {last}.");
    }

    /// <summary>"A" for 0, "AA" for 26.</summary>
    public static string ColumnName(int index) =>
        (index >= 26 ? ColumnName((index / 26) - 1) : "") + (char)('A' + (index % 26));

    /// <summary>The rows in order; empty ones may be left out. One sheet is read at a time.</summary>
    /// <param name="warn">Takes a row's number and what is doubtful in it.</param>
    public abstract IEnumerable<SheetRow> Rows(int sheet, Action<long, string>? warn);

    /// <summary>The blocks of cells that are merged. Ask before the rows are read.</summary>
    public abstract IReadOnlyList<CellRange> MergedCells(int sheet);

    public abstract void Dispose();

    protected static void CheckMergeCount(int count)
    {
        if (count > MaxMergedCells)
            throw new DataPipeException(
                "LimitExceeded",
                $"The sheet has more than {MaxMergedCells} blocks of merged cells, which is the limit."
            );
    }
}
