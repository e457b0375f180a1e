using System.Collections;

namespace DataPipe.Cmdlets.Formats;

/// <summary>The options of a cmdlet that reads files and makes no objects of their rows.</summary>
public abstract class FileReadingCmdlet : DataPipeCmdlet, IReadingParameters
{
    private protected FileReadingCmdlet() { }

    [Parameter]
    [ArgumentCompleter(typeof(EncodingCompleter))]
    [EncodingName]
    public string? Encoding { get; set; }

    [Parameter]
    [ArgumentCompleter(typeof(DelimiterCompleter))]
    public string? Delimiter { get; set; }

    [Parameter]
    [ArgumentCompleter(typeof(QuoteCompleter))]
    public string? Quote { get; set; }

    [Parameter]
    [HeaderRow]
    [ValidateRange(0, int.MaxValue)]
    public int? HeaderRow { get; set; }

    [Parameter]
    [ValidateRange(0, int.MaxValue)]
    public int? FooterRows { get; set; }

    [Parameter]
    public IDictionary? Columns { get; set; }

    [Parameter]
    [ArgumentCompleter(typeof(SheetCompleter))]
    public string? Sheet { get; set; }

    [Parameter]
    public SwitchParameter FillMerged { get; set; }

    [Parameter]
    public string? Records { get; set; }

    [Parameter]
    public SwitchParameter Lenient { get; set; }

    [Parameter]
    public SwitchParameter NoFormulaEscape { get; set; }

    [Parameter]
    public string[]? ForceList { get; set; }

    [Parameter]
    public SwitchParameter KeepRoot { get; set; }
}
