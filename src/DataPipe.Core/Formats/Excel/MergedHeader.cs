namespace DataPipe.Core.Formats.Excel;

/// <summary>Joins a header of several rows, which its merged cells give away, into one row of names such as <c>Address.City</c>.</summary>
internal sealed class MergedHeader(List<SheetRow> rows, IEnumerable<CellRange> allMerges)
{
    /// <summary>How far down a header is looked for.</summary>
    public const int SearchedRows = 32;

    private readonly List<CellRange> _merges =
    [
        .. allMerges
            .Where(merge => merge.Top >= rows[0].Number)
            .Where(merge => merge.Top <= rows[Math.Min(SearchedRows, rows.Count - 1)].Number)
            .Take(FormatLimits.MaxColumns),
    ];

    /// <summary>The rows, with the header that starts at <paramref name="first"/> as one. Null if no such header starts there.</summary>
    public List<SheetRow>? JoinedAt(int first)
    {
        var end = first + 1;
        while (end < Math.Min(rows.Count, SearchedRows) && Continues(rows[first], rows[end - 1], rows[end]))
            end++;
        if (end == first + 1)
            return null;
        var header = rows[first..end];
        var titles = header.ConvertAll(Titles);
        var names = Enumerable
            .Range(0, titles.Max(row => row.Length))
            .Select(column => titles.Select(row => row.ElementAtOrDefault(column)).OfType<string>())
            .Select(parts => Value.Text(string.Join('.', parts)));
        var joined = new SheetRow(header[0].Number, [.. names]) { LastNumber = header[^1].Number };
        return [.. rows[..first], joined, .. rows[end..]];
    }

    private static bool IsName(Value cell) =>
        cell.Kind != ValueKind.Number || (cell.TryGetInt64(out var year) && year is >= 1900 and < 2100);

    private bool Continues(SheetRow first, SheetRow upper, SheetRow lower) =>
        ReachesDown(first, upper, lower) || (lower.Number == upper.Number + 1 && NamesGroups(upper, lower));

    // A label beside the records is merged downwards too. So the lower row must stand under a group, or be the last and hold names.
    private bool ReachesDown(SheetRow first, SheetRow upper, SheetRow lower)
    {
        var reaching = _merges.FindAll(merge =>
            merge.Top >= first.Number && merge.Top <= upper.Number && merge.Bottom >= lower.Number
        );
        if (reaching.Count == 0)
            return false;
        return _merges.Exists(merge => merge.Bottom == upper.Number && merge.Right > merge.Left)
            || (reaching.Exists(merge => merge.Bottom == lower.Number) && lower.Cells.TrueForAll(IsName));
    }

    // Each text of the upper row is merged over several names, or stands above nothing.
    private bool NamesGroups(SheetRow upper, SheetRow lower)
    {
        var groups = _merges
            .Where(merge => merge.Top == upper.Number && merge.Right > merge.Left && !upper[merge.Left].IsBlank)
            .DistinctBy(merge => merge.Left)
            .ToDictionary(merge => merge.Left);
        var filled = upper.FilledColumns.ToList();
        var below = lower.FilledColumns.ToList();
        var isTitle = filled is [var only] && only <= below.FirstOrDefault();
        return groups.Count > 0 && !isTitle && lower.Cells.TrueForAll(IsName) && filled.TrueForAll(Fits);

        bool Fits(int column) =>
            groups.TryGetValue(column, out var group)
                ? below.Count(part => part >= group.Left && part <= group.Right) > 1
                : lower[column].IsBlank;
    }

    // A cell that is merged across gives its text to each of its columns.
    private string?[] Titles(SheetRow row)
    {
        var titles = new string?[rows.Max(any => any.Cells.Count)];
        foreach (var column in row.FilledColumns)
            titles[column] = row[column].ToText().Trim();
        foreach (var merge in _merges.Where(merge => merge.Top == row.Number && merge.Left < titles.Length))
            titles.AsSpan(merge.Left..Math.Min(merge.Right + 1, titles.Length)).Fill(titles[merge.Left]);
        return titles;
    }
}
