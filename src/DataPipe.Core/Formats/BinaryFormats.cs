namespace DataPipe.Core.Formats;

internal static class BinaryFormats
{
    public static IReadOnlyList<FormatDescriptor> All { get; } =
    [
        new("xlsx", "One sheet of an Excel workbook, with real numbers and dates. Also reads .xls.", "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet", [".xlsx", ".xlsm", ".xls"])
        {
            OpenReader = request => new SheetReader(request),
            OpenWriter = (stream, options) => new SheetWriter(stream, options),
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
