using System.Text.RegularExpressions;
using DataPipe.Core.Formats.Csv;
using DataPipe.Core.Formats.Tables;

namespace DataPipe.Core.Formats.Lines;

/// <summary>Reads fixed-width text, by the columns that the options give or by the line of dashes under its header.</summary>
internal sealed partial class FixedReader(ReadRequest request) : LineReader(request)
{
    private const int SampleLines = 256;
    private const int MaxTitles = 30;

    private readonly IReadOnlyList<FixedColumn>? _columns = request.Options.FixedColumns;
    private Shape? _header;

    // The ends of the given columns beside which no other column stands.
    private Edge[] _freeEdges = [];
    private Ruler? _ruler;
    private string? _titles;
    private string? _dashes;
    private bool _followsGap;
    private bool _warnedOfTab;
    private bool _warnedOfDashes;
    private bool _warnedOfEdge;

    public override Shape? Header => _header;

    protected override void Start()
    {
        var named = Request.Options.HeaderRow;
        Request.Info.SkippedLines = Window.SkipLines((named ?? 1) - 1);
        var lines = Window.PeekLines(SampleLines).ConvertAll(WithoutColours);
        if (named > 1 && lines.Count == 0)
            throw new DataPipeException(
                "HeaderNotFound",
                $"The file ends before line {named}, which -HeaderRow names."
            );
        if (_columns is not null)
        {
            _header = new Shape([.. _columns.Select(column => column.Name)]);
            _freeEdges = [.. _columns.SelectMany(EdgesOf).Where(edge => !IsInColumn(edge.Outside))];
        }
        if (named != 0 && FindHeader(lines) is >= 0 and var index)
            ReadHeader(lines, index);
        else if (_columns is null && !lines.TrueForAll(string.IsNullOrWhiteSpace))
            throw new DataPipeException(
                "HeaderNotFound",
                "No line of dashes under a header shows the columns. Say where they stand with -Columns, such as @{ id = '1-5'; name = '7-26' }."
            );
        else if (
            _columns is not null
            && (named > 0 || (named is null && lines is [var first, ..] && HoldsNames(first)))
        )
            Window.SkipLines(1);
    }

    protected override void Read(in Value line, long number, RowBatch batch) =>
        ReadPlain(line.Span.Contains('\u001B') ? WithoutColours(line.AsString) : line, number, batch);

    // PowerShell colours the header of a table, and a terminal gives the codes no room.
    private static string WithoutColours(string line) => ColourCode().Replace(line, "");

    [GeneratedRegex(@"\e\[[0-9;]*m")]
    private static partial Regex ColourCode();

    private void ReadPlain(in Value line, long number, RowBatch batch)
    {
        // A line of spaces as long as the dashes is a row whose cells are all empty.
        var isGap = line.IsBlank && line.Span.Length != _dashes?.Length;
        var isRecord = !isGap && !IsFromTool(line.Span);
        _followsGap = isGap;
        if (isGap)
            Request.Info.EmptyRows++;
        if (!isRecord)
            return;
        if (_header is null)
            throw new DataPipeException("HeaderNotFound", "The file starts with too many blank lines.")
            {
                Line = number,
            };
        WarnOfDoubts(line.Span, number);
        var row = batch.Add(number);
        if (_ruler is null)
            CutColumns(new FixedLine(line), row);
        else if (_ruler.Split(new FixedLine(line), row.Start(_header)) is >= 0 and var overrun)
            row.Problem = new DataPipeException(
                "InvalidFixedWidth",
                "The text does not end where the dashes show the column to end. The line may be shifted, or the value too long."
            )
            {
                Line = number,
                Field = _header[overrun],
            };
    }

    private void WarnOfDoubts(ReadOnlySpan<char> line, long number)
    {
        if (line.Contains('\t'))
            Request.WarnOnce(
                ref _warnedOfTab,
                number,
                "The line has a tab, which counts as one place. If tabs separate the cells, read the file as tsv."
            );
        if (line.Contains("--", StringComparison.Ordinal) && Ruler.IsRuler(line))
            Request.WarnOnce(
                ref _warnedOfDashes,
                number,
                "This line of dashes was read as a record. If another table starts here, its rows were cut by the columns of the first."
            );
    }

    // Of the lines with dashes below them, a title has one run of dashes and a header as a rule has more.
    private int FindHeader(List<string> lines)
    {
        var candidates = Enumerable
            .Range(0, Request.Options.HeaderRow is null ? MaxTitles : 1)
            .Where(index =>
                index + 1 < lines.Count && !string.IsNullOrWhiteSpace(lines[index]) && Ruler.IsRuler(lines[index + 1])
            )
            .ToList();
        return candidates
            .Where(index => lines[index + 1].AsSpan().Trim().ContainsAny(' ', '\u00A0', '+'))
            .Concat(candidates)
            .FirstOrDefault(-1);
    }

    private void ReadHeader(List<string> lines, int index)
    {
        _titles = lines[index];
        _dashes = lines[index + 1];
        var titles = lines.Take(index).Count(line => !string.IsNullOrWhiteSpace(line));
        if (titles > 0)
        {
            Request.Info.SkippedLines = index;
            Request.Warn(
                index + 1,
                $"This line was taken as the header, and {titles} title line(s) above it were left out. To choose the line yourself, use -HeaderRow."
            );
        }
        Window.SkipLines(index + 2);
        if (_columns is not null)
            return;
        var sample = lines.Skip(index + 2).TakeWhile(line => line.Length > 0).Prepend(_titles);
        _ruler = new Ruler(_dashes, [.. sample.Select(line => new FixedLine(line))]);
        var names = new Value[_ruler.Count];
        if (_ruler.Split(new FixedLine(_titles), names) >= 0)
            throw new DataPipeException(
                "InvalidFixedWidth",
                "The header's titles do not stand above their dashes. Say where the columns are with -Columns."
            )
            {
                Line = Window.Line - 2,
            };
        _header = TableHeader.Name(Array.ConvertAll(names, name => name.AsString), names.Length);
    }

    private bool HoldsNames(string line) =>
        _columns!.All(column =>
            FieldNames.Same(new FixedLine(line).Cut(column.Start, column.End).AsString, column.Name)
        );

    // The header that a report repeats on each page, and the row count at its end.
    private bool IsFromTool(ReadOnlySpan<char> line)
    {
        if (_dashes is null)
            return false;
        if (
            line.TrimStart('\f').SequenceEqual(_titles)
            && Window.PeekLines(1) is [var next]
            && WithoutColours(next) == _dashes
        )
        {
            Window.SkipLines(1);
            return true;
        }
        return (_followsGap || _dashes.Contains('+'))
            && (CsvFooter.IsRowCount(line) || line.StartsWith("Completion time:", StringComparison.Ordinal));
    }

    private void CutColumns(in FixedLine line, Row row)
    {
        var cells = row.Start(_header!);
        for (var slot = 0; slot < cells.Length; slot++)
            cells[slot] = line.Cut(_columns![slot].Start, _columns[slot].End);
        foreach (var edge in _freeEdges)
        {
            if (!_warnedOfEdge && !line.IsBlankAt(edge.Inside) && !line.IsBlankAt(edge.Outside))
                Request.WarnOnce(
                    ref _warnedOfEdge,
                    row.Line,
                    $"The text of '{edge.Column}' goes on outside its places, and that part was left out. Check -Columns, or give the rest a column too."
                );
        }
    }

    private static Edge[] EdgesOf(FixedColumn column) =>
        [new(column.Name, column.Start, column.Start - 1), new(column.Name, column.End - 1, column.End)];

    private bool IsInColumn(int place) => _columns!.Any(column => place >= column.Start && place < column.End);

    private readonly record struct Edge(string Column, int Inside, int Outside);
}
