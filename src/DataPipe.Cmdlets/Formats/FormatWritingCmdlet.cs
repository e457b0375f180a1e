using System.Collections;
using DataPipe.Cmdlets.Objects;
using DataPipe.Core.Formats;

namespace DataPipe.Cmdlets.Formats;

/// <summary>The options and work of a cmdlet that writes objects in a format.</summary>
public abstract class FormatWritingCmdlet : ObjectSourceCmdlet
{
    private readonly ShapeCache _shapes = new();
    private readonly List<object?> _gathered = [];
    private ItemWriter? _writer;
    private bool _isPiped;
    private bool _flattens;

    private protected FormatWritingCmdlet() { }

    [Parameter(ValueFromPipeline = true, Position = 1)]
    [AllowNull]
    public PSObject? InputObject { get; set; }

    [Parameter]
    public SwitchParameter AsArray { get; set; }

    [Parameter]
    public SwitchParameter Compress { get; set; }

    [Parameter]
    public SwitchParameter Flatten { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? JoinLists { get; set; }

    [Parameter]
    public IDictionary? Columns { get; set; }

    [Parameter]
    public string? Root { get; set; }

    [Parameter]
    [ArgumentCompleter(typeof(DelimiterCompleter))]
    public string? Delimiter { get; set; }

    [Parameter]
    public string? Sheet { get; set; }

    [Parameter]
    public SwitchParameter AsTable { get; set; }

    [Parameter]
    public IDictionary? NumberFormat { get; set; }

    [Parameter]
    public SwitchParameter Microseconds { get; set; }

    [Parameter]
    public SwitchParameter NoFormulaEscape { get; set; }

    [Parameter]
    public SwitchParameter CrLf { get; set; }

    protected override void ProcessRecord()
    {
        if (_writer is not null)
            OrStop(() => Add(InputObject));
    }

    /// <summary>Starts taking objects. Without this call they are ignored, as -WhatIf needs.</summary>
    private protected void BeginWriting(FormatDescriptor format, Func<WriteOptions, OutputFile> open)
    {
        _isPiped = MyInvocation.ExpectingInput;
        if (!_isPiped && !Given(nameof(InputObject)))
            throw new DataPipeException("NoInput", "There is nothing to write. Pipe objects in, or give -InputObject.");
        BeginMapping(format);
        _flattens = Flatten && !format.JoinsLists(JoinLists);
        var options = new WriteOptions
        {
            Format = format.Name,
            Delimiter = Delimiter,
            Sheet = Sheet,
            AsTable = AsTable,
            NumberFormats = OutputTarget.NumberFormats(NumberFormat),
            JoinLists = JoinLists,
            FixedColumns = ColumnsParameter.Parse(Columns),
            Microseconds = Microseconds,
            Root = Root,
            Compress = Compress,
            NoFormulaEscape = NoFormulaEscape,
            CrLf = CrLf,
            Warn = Warn,
            Cancellation = Cancellation,
        };
        _writer = new ItemWriter(layout => open(options with { Layout = layout }), asList: AsArray && !NeedsAllObjects);
    }

    private protected void EndWriting()
    {
        if (_writer is null)
            return;
        if (NeedsAllObjects)
        {
            var isWhole = _gathered.Count == 1 && (!AsArray || (!_isPiped && InputObject?.BaseObject is IList));
            _writer.Add().Set(Flattened(ToValue(isWhole ? _gathered[0] : _gathered.ToArray())));
        }

        _writer.Commit(isWhole: !_isPiped);
    }

    private protected override void Release()
    {
        _writer?.Dispose();
        base.Release();
    }

    private void Add(PSObject? item)
    {
        if (
            item?.BaseObject is not (null or PSCustomObject)
            && item.BaseObject.GetType().Namespace == "Microsoft.PowerShell.Commands.Internal.Format"
        )
            throw new DataPipeException(
                "FormattedInput",
                "The input comes from Format-Table or its kin, which give a layout and not the objects. To choose properties, use Select-Object."
            );
        if (NeedsAllObjects)
        {
            _gathered.Add(item);
            return;
        }

        var row = _writer!.Add();
        ToRow(item, row);
        if (_flattens)
            row.Set(Flattened(row.ToValue()));
    }

    private Value Flattened(in Value value) => _flattens ? ValuePaths.Flatten(value, _shapes) : value;
}
