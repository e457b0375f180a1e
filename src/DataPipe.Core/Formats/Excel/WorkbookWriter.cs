using System.Text;
using System.Xml.Linq;
using DataPipe.Core.Files;

namespace DataPipe.Core.Formats.Excel;

/// <summary>
/// Makes one workbook of several sheets. Each <see cref="AddSheet"/> gives an ordinary writer. They may be filled at the
/// same time or in any order, and nothing reaches the stream before <see cref="Save"/>.
/// </summary>
internal sealed class WorkbookWriter : IDisposable
{
    private const int MaxNameLength = 31;

    private readonly List<SheetWriter> _sheets = [];
    private readonly Stack<IDisposable> _opened = new();
    private readonly XlsxWorkbook _workbook;

    /// <param name="existingPath">A workbook to add to. If there is no such file, a new workbook is made.</param>
    public WorkbookWriter(string? existingPath, CancellationToken cancellation)
    {
        try
        {
            var input = Keep(new BinaryInput(OpenStart(existingPath), cancellation));
            _workbook =
                Keep(Workbook.Open(input, Workbook.QuietRequest(cancellation))) as XlsxWorkbook
                ?? throw new DataPipeException(
                    "CannotAppend",
                    "The file is a workbook of an older kind. Open it in a spreadsheet program and save it as .xlsx."
                );
        }
        catch (Exception error)
        {
            Dispose();
            if (Workbook.IsDamage(error))
                throw Workbook.Unreadable(error);
            throw;
        }
    }

    /// <summary>
    /// A writer for the sheet that the options name. A new sheet stands after the others; one that the existing workbook
    /// has gets more rows. The writer belongs to this workbook, and completing or disposing it does nothing. One caller at a time.
    /// </summary>
    public RecordWriter AddSheet(WriteOptions options)
    {
        try
        {
            var existing = FindExisting(options);
            var name = existing?.Name ?? CheckSheetName(options.Sheet ?? UnusedName());
            if (IsAdded(name))
                throw new DataPipeException("InvalidSheetName", $"The sheet '{name}' is written twice.");
            var sheet = new SheetWriter(name, options, existing, _workbook.From1904);
            _sheets.Add(sheet);
            _opened.Push(sheet.Rows);
            return sheet;
        }
        catch (Exception error) when (Workbook.IsDamage(error))
        {
            throw Workbook.Unreadable(error);
        }
    }

    /// <summary>Writes the workbook, once all sheets are filled, and lets go of the existing file. The stream is left open.</summary>
    public void Save(Stream stream)
    {
        try
        {
            var package = new PackageEditor(_workbook);
            var styles = new StyleSheet(EditStyles(package));
            foreach (var sheet in _sheets)
            {
                sheet.Finish(styles);
                if (sheet.Existing is { } existing)
                    existing.Extend(package, sheet);
                else
                    AddNew(package, sheet);
            }

            package.Save(stream);
        }
        catch (Exception error) when (error is InvalidDataException or System.Xml.XmlException)
        {
            throw Workbook.Unreadable(error);
        }

        Dispose();
    }

    public void Dispose()
    {
        while (_opened.TryPop(out var opened))
            opened.Dispose();
    }

    /// <summary>Refuses a name that Excel does not allow for a sheet.</summary>
    private static string CheckSheetName(string name)
    {
        var isAllowed =
            !string.IsNullOrWhiteSpace(name)
            && name.Length <= MaxNameLength
            && name.AsSpan().IndexOfAny(@"[]:*?/\") < 0
            && !name.Any(char.IsControl)
            && name.Trim('\'') == name;
        return isAllowed
            ? name
            : throw new DataPipeException(
                "InvalidSheetName",
                $@"Excel does not allow the sheet name '{name}'. It needs 1 to {MaxNameLength} characters, none of [ ] : * ? / \, and no apostrophe at either end."
            );
    }

    private static bool AreSame(string? name, string other) =>
        string.Equals(name, other, StringComparison.OrdinalIgnoreCase);

    private T Keep<T>(T opened)
        where T : IDisposable
    {
        _opened.Push(opened);
        return opened;
    }

    private Stream OpenStart(string? path) =>
        path is not null && new FileInfo(path) is { Exists: true, Length: > 0 }
            ? Keep(GzipInput.ContentOf(Keep(FileErrors.OpenRead(path)), path))
            : BlankWorkbook.Create();

    private bool IsAdded(string name) => _sheets.Exists(sheet => AreSame(sheet.Name, name));

    private string UnusedName() => PackageEditor.FirstFree(number => $"Sheet{number}", IsAdded);

    // With no name, the rows go to the sheet that reading would pick.
    private ExistingSheet? FindExisting(WriteOptions options)
    {
        if (_workbook.Sheets.Count == 0)
            return null;
        var quiet = Workbook.QuietRequest(options.Cancellation);
        var index = options.Sheet is { } name
            ? _workbook.Sheets.ToList().FindIndex(sheet => AreSame(sheet.Name, name))
            : SheetChoice.Of(_workbook, quiet);
        if (options.Sheet is null && _workbook.Sheets.Count(sheet => !sheet.Hidden) > 1)
            options.Warn?.Invoke(
                $"The rows were added to the sheet '{_workbook.Sheets[index].Name}'. There are others; name the one you want with -Sheet."
            );
        return index < 0 ? null : new ExistingSheet(_workbook, index, quiet);
    }

    private XElement EditStyles(PackageEditor package)
    {
        if (_workbook.RelatedPath("styles") is not { } path)
        {
            path = XlsxPackage.FolderOf(_workbook.MainPath) + "styles.xml";
            package.Add(path, "styles", owner: _workbook.MainPath);
            package.Put(path, XElement.Parse(BlankWorkbook.Styles(package.Main.NamespaceName)));
        }

        return package.Edit(path);
    }

    private void AddNew(PackageEditor package, SheetWriter sheet)
    {
        var main = package.Edit(_workbook.MainPath);
        var list = main.Element(package.Main + "sheets") ?? throw Workbook.Damaged("it has no list of sheets.");
        if (list.Elements().Any(other => AreSame((string?)other.Attribute("name"), sheet.Name)))
            throw new DataPipeException("InvalidSheetName", $"The workbook has a chart named '{sheet.Name}'.");

        var folder = XlsxPackage.FolderOf(_workbook.MainPath);
        var path = package.FreePath(folder + "worksheets/sheet");
        var lastId = list.Elements().Max(other => XmlPart.Integer((string?)other.Attribute("sheetId"))) ?? 0;
        list.Add(
            new XElement(
                package.Main + "sheet",
                new XAttribute("name", new StringBuilder().AppendEncoded(sheet.Name).ToString()),
                new XAttribute("sheetId", lastId + 1),
                new XAttribute(package.Relations + "id", package.Add(path, "worksheet", owner: _workbook.MainPath))
            )
        );
        var tableId = sheet.IsTable ? TablePart.Add(package, main, folder, path, sheet) : null;
        package.Put(path, content => NewSheet.Write(content, package, sheet, tableId));
    }
}
