using System.Collections;
using DataPipe.Cmdlets.Adapters;
using DataPipe.Cmdlets.Formats;
using DataPipe.Core.Compiler;
using DataPipe.Core.Notify;
using DataPipe.Core.Plans;
using DataPipe.Core.Runs.Execution;
using DataPipe.Core.Runs.Outputs;
using DataPipe.Core.Runs.Resume;
using DataPipe.Core.Secrets;

namespace DataPipe.Cmdlets.Pipelines;

/// <summary>The parameters of a run, wherever it is carried out.</summary>
public abstract class PipelineRunCmdlet : PipelineCmdlet
{
    private protected const string ObjectSet = nameof(InputObject);

    private protected PipelineRunCmdlet() { }

    [Parameter(Mandatory = true, Position = 0, ParameterSetName = ObjectSet)]
    [Parameter(Mandatory = true, Position = 0, ParameterSetName = nameof(Path))]
    [Parameter(Mandatory = true, Position = 0, ParameterSetName = nameof(LiteralPath))]
    public object Pipeline { get; set; } = null!;

    [Parameter(ValueFromPipeline = true, ParameterSetName = ObjectSet)]
    [AllowNull]
    public PSObject? InputObject { get; set; }

    [Parameter(Mandatory = true, Position = 1, ParameterSetName = nameof(Path))]
    [SupportsWildcards]
    public string[]? Path { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(LiteralPath))]
    [Alias("PSPath")]
    public string[]? LiteralPath { get; set; }

    [Parameter(Position = 2)]
    [ValidateNotNullOrEmpty]
    public string? OutputPath { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? RejectPath { get; set; }

    [Parameter]
    [ArgumentCompleter(typeof(FormatCompleter))]
    public string? From { get; set; }

    [Parameter]
    [ArgumentCompleter(typeof(FormatCompleter))]
    public string? To { get; set; }

    [Parameter]
    [ArgumentCompleter(typeof(EncodingCompleter))]
    [EncodingName]
    public string? Encoding { get; set; }

    [Parameter]
    [ArgumentCompleter(typeof(DelimiterCompleter))]
    public string? Delimiter { get; set; }

    [Parameter]
    [HeaderRow]
    [ValidateRange(0, int.MaxValue)]
    public int? HeaderRow { get; set; }

    [Parameter]
    [ArgumentCompleter(typeof(SheetCompleter))]
    public string? Sheet { get; set; }

    [Parameter]
    public string? Records { get; set; }

    [Parameter]
    public IDictionary? Parameter { get; set; }

    [Parameter]
    public IDictionary? Meta { get; set; }

    [Parameter]
    [ValidateRange(0, (double)Plan.MaxAmount)]
    public decimal? Budget { get; set; }

    [Parameter]
    [ValidateRange(0, long.MaxValue)]
    public long? MaxRejects { get; set; }

    [Parameter]
    public SwitchParameter AllowScript { get; set; }

    [Parameter]
    public SwitchParameter History { get; set; }

    [Parameter]
    public HistoryDetail? HistoryDetail { get; set; }

    [Parameter]
    public string? Store { get; set; }

    [Parameter]
    public object[]? Notify { get; set; }

    /// <summary>The records that this call of ProcessRecord brings. A collection given as -InputObject is its items.</summary>
    private protected IEnumerable<object?> Items =>
        InputObject is null ? []
        : !MyInvocation.ExpectingInput && LanguagePrimitives.GetEnumerable(InputObject) is { } items
            ? items.Cast<object?>().Where(item => item is not null)
        : [InputObject];

    /// <param name="resumes">True if a stored plan may take the place of the input.</param>
    private protected RunRequest ToRequest(bool resumes = false)
    {
        var plan = ToPlan(Pipeline);
        var secrets = new Redactor();
        var paths = LiteralPath ?? Path;
        var isPiped = MyInvocation.ExpectingInput || Given(nameof(InputObject));
        var lacksInput = paths is null && !isPiped && plan.Inputs.Count == 0;
        if (lacksInput && !(resumes && plan.ChangesWorld))
            throw StartCheck.NoInput();
        var output = OutputPath is null ? null : ResolvePath(OutputPath);
        var rejects = RejectPath is null ? null : ResolvePath(RejectPath);
        var request = new RunRequest(plan)
        {
            InputPaths =
            [
                .. paths?.SelectMany(path =>
                    InputsOf(path, [output, rejects ?? RunPaths.RejectsBeside(output), output + Checkpoint.Suffix])
                )
                    ?? [],
            ],
            IsPiped = isPiped,
            LacksInput = lacksInput,
            OutputPath = output,
            RejectPath = rejects,
            Input = plan.Input with
            {
                Format = From ?? plan.Input.Format,
                Encoding = Encoding ?? plan.Input.Encoding,
                Delimiter = Delimiter ?? plan.Input.Delimiter,
                HeaderRow = HeaderRow ?? plan.Input.HeaderRow,
                Sheet = Sheet ?? plan.Input.Sheet,
                Records = Records ?? plan.Input.Records,
            },
            Output = plan.Output with { Format = To ?? plan.Output.Format },
            Parameters = ToParameters(Parameter, secrets),
            Meta = Meta,
            Budget = Budget ?? plan.Budget,
            MaxRejects = MaxRejects,
            AllowScript = AllowScript,
            History = HistoryDetail
                ?? (
                    !Given(nameof(History)) ? plan.History
                    : History ? plan.History ?? DataPipe.HistoryDetail.Summary
                    : null
                ),
            Formats = PerSession<StandardFormats>(),
            Secrets = secrets,
            Host = Shell,
            Cancellation = Cancellation,
        };
        return Notify is null
            ? request
            : request with
            {
                Notify = [.. request.Notify, (CompileNotifiers(), CurrentFolder)],
            };
    }

    /// <summary>The request with the variables of -EnvFile, and with its store, which they may name.</summary>
    private protected RunRequest WithVariables(RunRequest request, string[]? envFiles)
    {
        var variables = LoadVariables(envFiles);
        return request with { Variables = variables, Store = ResolveStore(Store, variables) };
    }

    private IEnumerable<string> InputsOf(string path, string?[] written)
    {
        try
        {
            var files = ResolveFiles(path, LiteralPath is not null);
            if (files.Count == 1 || files.FirstOrDefault(written.Contains) is not { } own)
                return files;
            Warn($"'{path}' also matches {own}, which this run writes, so that file is not read.");
            return files.Where(file => !written.Contains(file));
        }
        catch (DataPipeException error)
            when (error.ErrorId == "FileNotFound" || error.InnerException is UnauthorizedAccessException)
        {
            // Left for the run to find, so that the history and the notifiers hear that last night's file never came.
            return [ResolvePath(path)];
        }
    }

    private Notifiers CompileNotifiers()
    {
        var setting = SettingsReader.Read(Notify);
        var notifiers = Notifiers.Compile(setting);
        setting.ThrowIfInvalid("InvalidNotifier");
        return notifiers;
    }
}
