using DataPipe.Core.Files;

namespace DataPipe.Core.Formats;

internal static class Workbooks
{
    /// <summary>The names of a workbook's sheets, in order. None if the file cannot be read as one, since Tab completion must not fail.</summary>
    public static IReadOnlyList<string> SheetNames(string path)
    {
        try
        {
            using var file = FileErrors.OpenRead(path);
            using Stream content = GzipInput.Holds(file, path) ? new GzipInput(file) : file;
            using var input = new BinaryInput(content, CancellationToken.None);
            using var workbook = Workbook.Open(input, CancellationToken.None);
            return [.. workbook.Sheets.Select(sheet => sheet.Name)];
        }
        catch (Exception error) when (error is DataPipeException || Workbook.IsDamage(error) || FileErrors.IsFileError(error))
        {
            return [];
        }
    }
}
