namespace DataPipe.Core.Formats;

internal static class BinaryFormats
{
    public static IReadOnlyList<FormatDescriptor> All { get; } =
    [
        new("xlsx", "One sheet of an Excel workbook, with real numbers and dates.", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", [".xlsx"])
        {
            OpenReader = request => new SheetReader(request),
            OpenWriter = (stream, options) => new SheetWriter(stream, options),
            IsBinary = true,
        },

        // A format of its own so that these names are refused for writing: Excel rejects a workbook under the wrong extension.
        new("xls", "One sheet of an Excel 97-2003 or macro-enabled workbook.", "application/vnd.ms-excel", [".xls", ".xlsm"])
        {
            OpenReader = request => new SheetReader(request),
            IsBinary = true,
        },
        new("parquet", "Apache Parquet, with exact decimals, dates, lists and structs.", "application/vnd.apache.parquet", [".parquet"])
        {
            OpenReader = request => new ParquetReader(request),
            OpenWriter = (stream, options) => new ParquetWriter(stream, options),
            IsBinary = true,
        },
    ];
}
