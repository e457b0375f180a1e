using System.Text;
using DataPipe.Core.Formats.Tables;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.Csv;

/// <summary>How to read the rows of one file.</summary>
/// <param name="Width">The number of columns of a table that has no header.</param>
/// <param name="HasTrailingDelimiters">True when rows end in a delimiter that the header lacks.</param>
internal sealed record CsvLayout(CsvDialect Dialect, bool HasHeader, int Width, bool HasTrailingDelimiters)
{
    /// <summary>True for a log with <c>#Fields:</c>, whose directives may come again further down.</summary>
    public bool IsLog { get; init; }

    /// <summary>True when sqlcmd's line of dashes stands under the header.</summary>
    public bool HasRuler { get; init; }

    /// <summary>True when cells are filled with spaces to the width of their dashes.</summary>
    public bool IsAligned { get; init; }
}

/// <summary>
/// Works out from the start of a file whatever the options leave open, and leaves the window at the header.
/// A guess that could change the data is never made in silence: it comes with a warning that names its option.
/// </summary>
internal sealed class CsvDetector(ReadRequest request, TextWindow window, string usualDelimiter)
{
    private const int SampleBytes = 64 << 10;
    private const int LargestSampleBytes = 1 << 20;
    private const int SampleLines = 16;

    private readonly ReadOptions _options = request.Options;
    private readonly char? _quote = request.Options.Quote is { } quote ? CsvDialect.ParseQuote(quote) : null;
    private string _text = "";
    private bool _isWhole;

    public CsvLayout Detect()
    {
        var named = _options.Delimiter is { } given ? Delimiters.Parse(given) : null;
        window.SkipMarks();
        var announced = CsvDirectives.Skip(window, _options.HeaderRow);
        if (_options.HeaderRow is > 0 and var headerRow)
        {
            SkipTo(headerRow);
            if (headerRow > 1 && window.PeekLine().IsEmpty)
                throw new DataPipeException(
                    "HeaderNotFound",
                    $"The file ends before line {headerRow}, which -HeaderRow names."
                );
        }

        var isLog = _options.HeaderRow != 0 && CsvDirectives.SkipToFields(window);
        TakeSample();
        var sample = (named ?? announced) is { } delimiter ? Read(delimiter, mayBePadded: false) : Choose();
        var dialect = sample.Dialect;
        if (
            named is not null
            && sample.Table is [{ Width: 1 }, ..]
            && Delimiters.Detected.FirstOrDefault(other =>
                _text.Contains(other) && Read(other.ToString(), mayBePadded: false).IsTable
            )
                is not '\0'
                    and var likely
        )
            request.Warn(
                0,
                $"With the delimiter that was named the table has one column, though {(likely == '\t' ? "a tab" : $"'{likely}'")} would split it. To choose the output's delimiter, use -OutputDelimiter."
            );
        request.Info.Delimiter = dialect.Delimiter;
        request.Info.PaddedCells = dialect.IsPadded;
        request.Info.Quote = dialect.QuoteName;
        request.Info.DecimalComma = dialect.Delimiter[0] != ',' && DecimalCommas.AreBeyondDoubt(sample.Table);
        if (dialect.Quote == '\'' && _quote is null)
            request.Warn(
                0,
                "Cells are in single quotes, which were taken off. If they are part of the text, use -Quote double."
            );
        if (dialect.HasEscapes && _quote is null)
            request.Warn(
                0,
                "Quotes inside cells have a backslash before them, so backslashes in quoted cells were read as escapes. -Quote backslash confirms that."
            );
        if (isLog && sample.Table is [{ Cells: [var fields] }, ..] && fields.Contains(' '))
            request.Warn(window.Line, "The log was read as one column. Read it as the format w3c.");
        var hasHeader = _options.HeaderRow != 0;
        var hasRuler = hasHeader && sample.Table is [var titles, var below, ..] && IsRuler(below, titles);
        if (hasRuler)
            sample.Table.RemoveAt(1);
        if (_options.HeaderRow is null && sample.Table.Count > 0)
            MoveToHeader(sample);
        return new CsvLayout(
            dialect,
            hasHeader,
            hasHeader || sample.Table.Count == 0 ? 0 : sample.Table.Max(row => row.Width),
            sample.HasTrailingDelimiters
        )
        {
            IsLog = isLog,
            HasRuler = hasRuler,
            IsAligned = hasRuler && Array.Exists(sample.Table[0].Cells, title => title.EndsWith(' ')),
        };
    }

    // Dashes that stand for "no value" are not as long as each title.
    private static bool IsRuler(SampleRow row, SampleRow header) =>
        row.Quoted == 0
        && row.Width == header.Width
        && (row.Cells[0].Length > 1 || Array.Exists(row.Cells, cell => cell.Length > 3))
        && row.Cells.Zip(header.Cells)
            .All(pair =>
                pair.First is ['-', ..]
                && !pair.First.AsSpan().ContainsAnyExcept('-')
                && (pair.First.Length == pair.Second.Length || pair.Second.Length == 0)
            );

    private void SkipTo(long line) => request.Info.SkippedLines += window.SkipLines(line - window.Line);

    // The size goes by the content alone, so that a file, its gzip and a string of it are read alike.
    private void TakeSample()
    {
        for (var size = SampleBytes; ; size *= 4)
        {
            while (window.Bytes.Length <= size && !window.IsFinal)
                window.TryExtend(FormatLimits.MaxRecordBytes);
            _isWhole = window.Bytes.Length <= size;
            var bytes = _isWhole ? window.Bytes : window.Bytes[..size];
            if (
                _isWhole
                || size >= LargestSampleBytes
                || Math.Max(bytes.Count((byte)'\n'), bytes.Count((byte)'\r')) >= SampleLines
            )
            {
                _text = Encoding.UTF8.GetString(bytes);
                return;
            }
        }
    }

    private CsvSample Choose()
    {
        List<CsvSample> best = [];
        foreach (var delimiter in Delimiters.Detected)
        {
            if (
                !_text.Contains(delimiter)
                || Read(delimiter.ToString(), mayBePadded: true) is not { IsTable: true } sample
            )
                continue;
            if (best.Count > 0 && sample.Fit > best[0].Fit)
                best.Clear();
            if (best.Count == 0 || sample.Fit == best[0].Fit)
                best.Add(sample);
        }

        return best.Count == 0 ? OneColumn()
            : best.Count == 1 ? best[0]
            : Settle(best);
    }

    // Several delimiters make an equally good table.
    private CsvSample Settle(List<CsvSample> rivals)
    {
        var quoted = rivals.Max(rival => rival.Quoted);
        rivals.RemoveAll(rival => rival.Quoted < quoted);
        if (
            rivals.Exists(rival =>
                rival.Dialect.Delimiter != ","
                && rival.Table.Count > 1
                && DecimalCommas.ExplainAllCommas(rival.Table.Skip(1))
            )
        )
            rivals.RemoveAll(rival => rival.Dialect.Delimiter == ",");

        // Text seldom holds a tab.
        var chosen = rivals.Find(rival => rival.Dialect.Delimiter == "\t") ?? rivals.MaxBy(rival => rival.Width)!;
        if (chosen.Dialect.Delimiter != "\t" && rivals.Find(rival => rival != chosen) is { } other)
            request.Warn(
                0,
                $"Both {Delimiters.Describe(chosen.Dialect.Delimiter)} and {Delimiters.Describe(other.Dialect.Delimiter)} could be the delimiter. The first was used; name it with -Delimiter."
            );
        return chosen;
    }

    private CsvSample OneColumn()
    {
        foreach (var rare in Delimiters.Rare)
        {
            if (
                _text.Contains(rare)
                && Read(new CsvDialect(rare.ToString())) is { IsTable: true, Fit: 1, Table: [var first, _, ..] }
                && first.Cells[0].Any(char.IsLetter)
            )
                request.Warn(
                    0,
                    $"The file was read as one column, though each row has {Delimiters.Describe(rare.ToString())}. If that is the delimiter, name it with -Delimiter."
                );
        }

        return Read(usualDelimiter, mayBePadded: false);
    }

    private CsvSample Read(string delimiter, bool mayBePadded)
    {
        var dialect = new CsvDialect(delimiter, _quote ?? '"')
        {
            HasEscapes = CsvDialect.Backslash.Equals(_options.Quote, StringComparison.OrdinalIgnoreCase),
        };
        var sample = (mayBePadded ? Read(dialect with { IsPadded = true }) : null) ?? Read(dialect)!;
        if (_quote is null && WithEscapes(sample) is { } escaped)
            return escaped;
        return
            _quote is null
            && sample.Quoted == 0
            && HasSingleQuotedCell(sample)
            && Read(sample.Dialect with { Quote = '\'' }) is { } single
            && single.Fit >= sample.Fit
            && QuotesAColumn(single, sample)
            ? single
            : sample;
    }

    // "C:\temp\" is sound as it is, so backslashes count only where they mend every broken row.
    private CsvSample? WithEscapes(CsvSample plain) =>
        plain.Fit < 1
        && _text.Contains("\\\"", StringComparison.Ordinal)
        && Read(plain.Dialect with { HasEscapes = true }) is { Faults: 0 } escaped
        && escaped.Fit > plain.Fit
            ? escaped
            : null;

    private CsvSample? Read(CsvDialect dialect) =>
        CsvSample.Read(_text, _isWhole, dialect, window.Line, seeksHeader: _options.HeaderRow is null);

    private static bool HasSingleQuotedCell(CsvSample sample) =>
        sample.Table.Exists(row => Array.Exists(row.Cells, cell => cell.StartsWith('\'') && !Formulas.IsEscaped(cell)));

    // One cell such as 'n/a' is somebody's text. Quoting shows in every row, or in mending the rows that it splits.
    private static bool QuotesAColumn(CsvSample single, CsvSample plain) =>
        single.Quoted > 0
        && !single.Table.Exists(row => row.IsFaulty)
        && (single.Fit > plain.Fit || (single.Quoted > 1 && single.Table.Skip(1).All(row => row.Quoted > 0)));

    private void MoveToHeader(CsvSample sample)
    {
        if (sample.Titles.Count > 0)
            SkipTo(sample.Table[0].Line);
        TableDoubts.CheckHeader(request, "line", sample.Table, hasTitles: sample.Titles.Count > 0);
    }
}
