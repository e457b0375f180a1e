namespace DataPipe.Core.Formats;

internal static class CsvFormats
{
    public static IReadOnlyList<FormatDescriptor> All { get; } =
    [
        Delimited("csv", "Comma-separated text; other delimiters are detected.", "text/csv", [".csv"], ","),
        Delimited("tsv", "Tab-separated text, quoted as CSV is.", "text/tab-separated-values", [".tsv", ".tab"], "\t"),
    ];

    public static bool Includes(FormatDescriptor format) => All.Contains(format);

    private static FormatDescriptor Delimited(string name, string summary, string mimeType, string[] extensions, string delimiter) => new(name, summary, mimeType, extensions)
    {
        OpenReader = request => new CsvReader(request, delimiter),
        OpenWriter = (stream, options) => new CsvWriter(stream, options, options.Delimiter is { } given ? Delimiters.Parse(given) : delimiter),
        CanAppend = true,
    };
}
