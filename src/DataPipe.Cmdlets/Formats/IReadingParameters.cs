using System.Collections;
using DataPipe.Core.Formats;

namespace DataPipe.Cmdlets.Formats;

/// <summary>The parameters that say how to read a format. Two base classes declare them, since a class can have only one.</summary>
internal interface IReadingParameters
{
    string? Encoding { get; }

    string? Delimiter { get; }

    string? Quote { get; }

    int? HeaderRow { get; }

    int? FooterRows { get; }

    IDictionary? Columns { get; }

    string? Sheet { get; }

    SwitchParameter FillMerged { get; }

    string? Records { get; }

    SwitchParameter Lenient { get; }

    SwitchParameter NoFormulaEscape { get; }

    string[]? ForceList { get; }

    SwitchParameter KeepRoot { get; }
}

internal static class ReadingParameters
{
    public static ReadOptions ToReadOptions<T>(this T cmdlet, string? format)
        where T : DataPipeCmdlet, IReadingParameters =>
        new()
        {
            Format = format,
            Encoding = cmdlet.Encoding,
            Delimiter = cmdlet.Delimiter,
            Quote = cmdlet.Quote,
            HeaderRow = cmdlet.HeaderRow,
            FooterRows = cmdlet.FooterRows,
            FixedColumns = ColumnsParameter.Parse(cmdlet.Columns),
            Sheet = cmdlet.Sheet,
            FillMerged = cmdlet.FillMerged,
            Records = cmdlet.Records,
            Lenient = cmdlet.Lenient,
            NoFormulaEscape = cmdlet.NoFormulaEscape,
            ForceList = cmdlet.ForceList ?? [],
            KeepRoot = cmdlet.KeepRoot,
            Warn = cmdlet.Warn,
            Cancellation = cmdlet.Cancellation,
        };
}
