using System.Text;
using DataPipe.Core.Formats.Tables;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.Csv;

/// <summary>The lines that programs put above a header: Excel's <c>sep=</c>, Export-Csv's <c>#TYPE</c>, and those of a log down to <c>#Fields:</c>.</summary>
internal static class CsvDirectives
{
    private const string Fields = "#Fields:";
    private const int MaxLogLines = 32;

    /// <summary>Skips <c>sep=</c> and <c>#TYPE</c>, and returns the delimiter that the first announces.</summary>
    public static string? Skip(TextWindow window, int? headerRow)
    {
        string? announced = null;
        while (window.Line <= 2 && window.Line != headerRow && window.PeekLine() is { Length: > 4 and < 1024 } bytes)
        {
            var line = Encoding.UTF8.GetString(bytes).TrimEnd('\r', '\n');
            var hint = line is ['"', .., '"'] ? line[1..^1] : line;
            if (
                hint.StartsWith("sep=", StringComparison.OrdinalIgnoreCase)
                && hint.Length > 4
                && !char.IsLetterOrDigit(hint[4])
                && hint[4] != '"'
                && !hint.AsSpan(5).ContainsAnyExcept(hint[4], ' ')
            )
                announced = hint[4..5];
            else if (!line.StartsWith("#TYPE ", StringComparison.Ordinal))
                break;
            window.Consume(bytes.Length, 1);
        }
        return announced;
    }

    /// <summary>Moves behind <c>#Fields:</c> if the lines down to it all start with <c>#</c>; false if there is none.</summary>
    public static bool SkipToFields(TextWindow window)
    {
        if (!window.PeekLine().StartsWith("#"u8))
            return false;
        var lines = window.PeekLines(MaxLogLines).TakeWhile(line => line is [] or ['#', ..]).ToList();
        var above = lines.FindIndex(line => line.StartsWith(Fields, StringComparison.OrdinalIgnoreCase));
        if (above < 0)
            return false;
        window.SkipLines(above);
        window.Consume(window.Bytes.Length - window.Bytes[Fields.Length..].TrimStart(" \t"u8).Length, 0);
        return true;
    }

    /// <summary>True for a log's directive further down, as joined or restarted logs have them. Other fields are an error.</summary>
    public static bool IsRepeat(CsvCells cells, ReadOnlySpan<char> text, Shape header)
    {
        var (start, length) = cells.Places[0];
        var first = text.Slice(start, length).TrimStart('\uFEFF');
        if (cells.Quoted > 0 || first is not ['#', ..] || !first.Contains(':'))
            return false;
        // A row with a cell for each of several columns is a record, however it starts.
        if (!first.StartsWith(Fields, StringComparison.OrdinalIgnoreCase))
            return header.Count == 1 || cells.Count != header.Count;
        var titles = cells.ToStrings(text);
        titles[0] = new string(first[Fields.Length..].TrimStart());
        return TableHeader.Name(titles, titles.Length).Equals(header)
            ? true
            : throw new DataPipeException("InvalidCsv", "The log's fields change here. Read it as the format w3c.")
            {
                Line = cells.Line,
            };
    }
}
