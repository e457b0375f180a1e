using System.Collections;
using System.Diagnostics;
using DataPipe.Core.Compiler;
using DataPipe.Core.Formats;
using DataPipe.Core.Objects;

namespace DataPipe.Cmdlets.Formats;

[Cmdlet(VerbsData.Convert, "DataPipeFile", DefaultParameterSetName = nameof(Path), SupportsShouldProcess = true)]
[OutputType(typeof(void))]
public sealed class ConvertDataPipeFileCommand : FileReadingCmdlet
{
    private static readonly TimeSpan ProgressInterval = TimeSpan.FromSeconds(1);

    private readonly List<(string Source, string Target)> _files = [];
    private readonly Stopwatch _sinceProgress = new();
    private ProgressRecord? _progress;

    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true, ParameterSetName = nameof(Path))]
    [SupportsWildcards]
    public string[] Path { get; set; } = [];

    [Parameter(Mandatory = true, ValueFromPipelineByPropertyName = true, ParameterSetName = nameof(LiteralPath))]
    [Alias("PSPath")]
    public string[] LiteralPath { get; set; } = [];

    // Binding by name is what lets a script block give each piped file a target of its own, as with Rename-Item.
    [Parameter(Mandatory = true, Position = 1, ValueFromPipelineByPropertyName = true)]
    public string OutputPath { get; set; } = "";

    [Parameter]
    [ArgumentCompleter(typeof(FormatCompleter))]
    public string? From { get; set; }

    [Parameter]
    [ArgumentCompleter(typeof(FormatCompleter))]
    public string? To { get; set; }

    [Parameter]
    [ArgumentCompleter(typeof(EncodingCompleter))]
    [EncodingName]
    public string? OutputEncoding { get; set; }

    [Parameter]
    [ArgumentCompleter(typeof(DelimiterCompleter))]
    public string? OutputDelimiter { get; set; }

    [Parameter]
    public string? OutputSheet { get; set; }

    [Parameter]
    public string? Root { get; set; }

    [Parameter]
    public SwitchParameter Compress { get; set; }

    [Parameter]
    public SwitchParameter Flatten { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? JoinLists { get; set; }

    [Parameter]
    public SwitchParameter MaskSecrets { get; set; }

    [Parameter]
    public SwitchParameter AsTable { get; set; }

    [Parameter]
    public IDictionary? NumberFormat { get; set; }

    [Parameter]
    public SwitchParameter Microseconds { get; set; }

    [Parameter]
    public SwitchParameter CrLf { get; set; }

    [Parameter]
    public SwitchParameter Append { get; set; }

    [Parameter]
    public SwitchParameter NoClobber { get; set; }

    // Inputs with one target make one file, so one that is missing ends the command rather than leave a file that lacks it.
    protected override void ProcessRecord() =>
        OrStop(() =>
        {
            var literal = ParameterSetName == nameof(LiteralPath);
            var target = ResolvePath(OutputPath);
            foreach (var path in literal ? LiteralPath : Path)
            {
                // Otherwise joining *.csv into all.csv would double the rows each time that it is run.
                var files = ResolveFiles(path, literal).ToList();
                if (files.Count > 1 && files.Remove(target))
                    Warn($"'{path}' matches the output file too, which was not read.");
                _files.AddRange(files.Select(file => (file, target)));
            }
        });

    protected override void EndProcessing() =>
        OrStop(() =>
        {
            if (_files.Count == 0)
                throw new DataPipeException("NoInput", "No file was piped in, so nothing was written.");
            foreach (var files in _files.GroupBy(file => file.Target, file => file.Source))
                Convert([.. files], files.Key);
            if (_progress is not null)
                WriteProgress(
                    new ProgressRecord(_progress.ActivityId, _progress.Activity, "Done")
                    {
                        RecordType = ProgressRecordType.Completed,
                    }
                );
        });

    private void Convert(List<string> files, string target)
    {
        var formats = PerSession<StandardFormats>();
        var sources = files.ConvertAll(file => formats.ForPath(file, From));
        var output = formats.ForPath(target, To);
        if (!this.MayWrite(target, output, Append, NoClobber))
            return;
        _sinceProgress.Start();
        // An option that means nothing to the input can only be meant for the output.
        var heeded = sources.Aggregate(FormatOptions.None, (options, source) => options | source.Reads);
        var forOutput = output.Writes & ~heeded;
        var flattens = Flatten && !output.JoinsLists(JoinLists);
        var converter = new FileConverter(formats, Reading(forOutput), Writing(output, forOutput))
        {
            NewChange = flattens || MaskSecrets ? () => NewChange(flattens) : null,
            Progress = ShowProgress,
            Finished = info => WriteVerbose(info.Describe()),
        };
        converter.Convert(files, target);
    }

    private ReadOptions Reading(FormatOptions forOutput)
    {
        var reading = this.ToReadOptions(From);
        return reading with
        {
            Encoding = forOutput.HasFlag(FormatOptions.Encoding) && OutputEncoding is null ? null : Encoding,
            Delimiter = forOutput.HasFlag(FormatOptions.Delimiter) && OutputDelimiter is null ? null : Delimiter,
            Sheet = forOutput.HasFlag(FormatOptions.Sheet) && OutputSheet is null ? null : Sheet,
            FixedColumns = forOutput.HasFlag(FormatOptions.Columns) ? null : reading.FixedColumns,
            NoFormulaEscape = NoFormulaEscape && !forOutput.HasFlag(FormatOptions.NoFormulaEscape),
        };
    }

    private WriteOptions Writing(FormatDescriptor output, FormatOptions forOutput) =>
        new()
        {
            Format = To,
            Encoding = OutputEncoding ?? (forOutput.HasFlag(FormatOptions.Encoding) ? Encoding : null),
            Delimiter = OutputDelimiter ?? (forOutput.HasFlag(FormatOptions.Delimiter) ? Delimiter : null),
            Sheet = OutputSheet ?? (forOutput.HasFlag(FormatOptions.Sheet) ? Sheet : null),
            FixedColumns = forOutput.HasFlag(FormatOptions.Columns) ? ColumnsParameter.Parse(Columns) : null,
            JoinLists = JoinLists,
            AsTable = AsTable,
            NumberFormats = OutputTarget.NumberFormats(NumberFormat),
            Microseconds = Microseconds,
            Root = Root,
            Compress = Compress,
            NoFormulaEscape = NoFormulaEscape && output.Writes.HasFlag(FormatOptions.NoFormulaEscape),
            CrLf = CrLf,
            Append = Append,
            Warn = Warn,
            Cancellation = Cancellation,
        };

    private Action<Row> NewChange(bool flattens)
    {
        var shapes = new ShapeCache();
        var mask = MaskSecrets ? new SecretMask() : null;
        return row =>
        {
            mask?.Apply(row);
            if (flattens)
                row.Set(ValuePaths.Flatten(row.ToValue(), shapes));
        };
    }

    private void ShowProgress(InputFile input)
    {
        FlushWarnings();
        if (_sinceProgress.Elapsed < ProgressInterval || input.Length == 0)
            return;
        _sinceProgress.Restart();
        _progress = new ProgressRecord(0, "Converting", System.IO.Path.GetFileName(input.Info.Path))
        {
            PercentComplete = (int)Math.Min(100, 100 * input.Position / input.Length),
        };
        WriteProgress(_progress);
    }
}
