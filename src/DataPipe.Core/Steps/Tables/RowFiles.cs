namespace DataPipe.Core.Steps.Tables;

/// <summary>The file of each of a table's rows, kept as the first row of each file.</summary>
internal sealed class RowFiles
{
    private readonly List<(int FirstRow, string? File)> _files = [];

    /// <summary>Tells that the rows from this one on come from a file.</summary>
    public void From(int row, string? file)
    {
        if (_files.Count == 0 || _files[^1].File != file)
            _files.Add((row, file));
    }

    public string? Of(int row) => _files.FindLast(file => file.FirstRow <= row).File;
}
