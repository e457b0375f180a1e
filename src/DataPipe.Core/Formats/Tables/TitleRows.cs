namespace DataPipe.Core.Formats.Tables;

/// <summary>Tells a table's header from the titles and notes above it, and from data.</summary>
internal static class TitleRows
{
    private const int MaxTitles = 30;
    private const int MaxPreamble = 100;
    private const int RowsCompared = 20;

    /// <summary>The number of rows above the header. In doubt it is 0: a wrong header shows, while a dropped row does not.</summary>
    public static int Count(List<SampleRow> rows)
    {
        if (rows.Count < 2)
            return 0;
        if (CountPreamble(rows) is > 0 and var preamble)
            return preamble;
        var width = Commonest(rows.ConvertAll(row => row.Width));
        var filled = Commonest(rows.ConvertAll(row => row.Filled));
        var index = rows.FindIndex(row =>
            row.Filled > 1 && row.Filled * 2 > filled && (row.Width >= width || row.Filled >= filled)
        );
        if (
            index is <= 0 or > MaxTitles
            || rows[index].IsFaulty
            || !Array.TrueForAll(rows[index].Cells, cell => !IsFigure(cell) || IsYear(cell))
        )
            return 0;

        var header = rows[index];
        var standsOut = header.FollowsGap || HeadsFigures(rows, index);

        // One word above rows that happen to hold a delimiter, and a header that leaves its index column unnamed.
        if (index == 1 && !standsOut && (rows[0].Cells is [var word] ? !word.Contains(' ') : rows[0].Cells is ["", _]))
            return 0;
        return rows[..index]
            .TrueForAll(title => title.Filled * 2 <= header.Filled || (standsOut && title.Filled < header.Filled))
            ? index
            : 0;
    }

    /// <summary>True when the first row has a number or date above more of them, and nowhere a name above them.</summary>
    public static bool StartsWithData(List<SampleRow> rows)
    {
        var first = rows[0].Cells;
        for (var column = 0; column < first.Length; column++)
        {
            if (IsFigure(first[column]) && !IsYear(first[column]) && (rows.Count == 1 || HoldsFigures(rows, 1, column)))
                return !HeadsFigures(rows, 0);
        }

        return false;
    }

    /// <summary>True when the row below the header has nothing but words or signs, such as <c>kg</c>, and those only above numbers.</summary>
    public static bool HasUnitsRow(List<SampleRow> rows) =>
        rows is [_, var second, _, _, ..]
        && second.Filled > 0
        && second.Filled < rows[0].Width
        && Enumerable
            .Range(0, second.Width)
            .All(column =>
                string.IsNullOrWhiteSpace(second.Cells[column])
                || (!second.Cells[column].Any(char.IsDigit) && HoldsFigures(rows, 2, column))
            );

    /// <summary>True for a row whose first word says that it sums up the rows above it.</summary>
    public static bool IsTotal(ReadOnlySpan<Value> cells)
    {
        while (cells is [{ IsBlank: true }, _, ..])
            cells = cells[1..];
        return cells.Length > 1
            && cells[0].ToText().Trim().TrimEnd(':').ToUpperInvariant()
                is "TOTAL"
                    or "TOTALS"
                    or "GRAND TOTAL"
                    or "SUM"
                    or "SUMME"
                    or "GESAMT"
                    or "TOTALE"
                    or "TOTAAL";
    }

    /// <summary>
    /// The number of rows above a header that stands out beyond doubt, else 0. A statement may have more lines about
    /// the account than transactions, so this does not go by the commonest width.
    /// </summary>
    public static int CountPreamble(List<SampleRow> rows)
    {
        if (rows.Count < 2)
            return 0;
        var most = rows.Max(row => row.Filled);
        var index = rows.FindIndex(row => row.Filled == most);
        var header = rows[index];
        if (
            index is 0 or > MaxPreamble
            || most < 3
            || most < header.Width - 1
            || header.IsFaulty
            || Array.Exists(header.Cells, IsFigure)
        )
            return 0;
        var above = rows[..index];
        var below = rows.Skip(index + 1).TakeWhile(row => !row.FollowsGap).ToList();
        if (!below.TrueForAll(row => Math.Abs(row.Width - header.Width) <= 1))
            return 0;
        var headsTable = below.Count == 0 || HeadsFigures(rows, index);
        var isNarrow = above.TrueForAll(row => row.Filled * 2 <= most);
        var isLabelled = above.TrueForAll(row =>
            row.Filled == 1
            || row.Cells[0].TrimEnd().EndsWith(':')
            || (row.Width < header.Width && !IsFigure(row.Cells[0]))
        );
        var standsOut = header.FollowsGap
            ? isNarrow || (headsTable && isLabelled)
            : below.Count > 0 && headsTable && (isNarrow || isLabelled);
        return standsOut && index > 1 ? index : 0;
    }

    private static bool HeadsFigures(List<SampleRow> rows, int index)
    {
        var cells = rows[index].Cells;
        for (var column = 0; column < cells.Length; column++)
        {
            if (cells[column].Any(char.IsLetter) && HoldsFigures(rows, index + 1, column))
                return true;
        }

        return false;
    }

    private static bool HoldsFigures(List<SampleRow> rows, int first, int column)
    {
        var figures = 0;
        var others = 0;
        for (var index = first; index < Math.Min(rows.Count, first + RowsCompared); index++)
        {
            if (column < rows[index].Width && rows[index].Cells[column] is { Length: > 0 } cell)
                _ = IsFigure(cell) ? figures++ : others++;
        }

        return figures > others;
    }

    // A number, amount, date or time: digits and no letters.
    private static bool IsFigure(string cell) => cell.AsSpan().ContainsAnyInRange('0', '9') && !cell.Any(char.IsLetter);

    private static bool IsYear(string cell) => cell.AsSpan().Trim() is ['1', '9', _, _] or ['2', '0', _, _];

    // The larger wins a tie, since titles are the narrow rows.
    private static int Commonest(List<int> numbers)
    {
        numbers.Sort();
        var best = 0;
        var most = 0;
        var run = 0;
        for (var index = 0; index < numbers.Count; index++)
        {
            run = index > 0 && numbers[index] == numbers[index - 1] ? run + 1 : 1;
            if (run >= most || (run > 1 && best == 1))
                (best, most) = (numbers[index], run);
        }

        return best;
    }
}
