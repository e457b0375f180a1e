using System.Collections;
using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Compiler;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Runs.Execution;

namespace DataPipe.Cmdlets.Pipelines;

/// <summary>What a job hands to Invoke-DataPipeline in the place of a pipeline: the run as it was asked for, and the piped records.</summary>
internal sealed record JobOrder(RunRequest Request, List<Value> Records);

/// <summary>A run in the background: the same command in a runspace of its own, behind PowerShell's job cmdlets.</summary>
internal sealed class PipelineJob : Job
{
    private readonly PowerShell _shell = PowerShell.Create();
    private readonly JobOrder _order;
    private readonly string _folder;

    public PipelineJob(PipelineRunCmdlet command, RunRequest request, string folder)
        : base(command.MyInvocation.Line, request.Plan.Name)
    {
        if (request.Plan.HasLiveCode || request.OnEvent is not null || HoldsScriptBlock(command.Notify))
            throw new DataPipeException(
                "ScriptBlockInJob",
                "A script block belongs to the session that made it, so it cannot run in a job. Put the code in a .ps1 file."
            );

        // Copies, since the caller goes on and may change its hashtables and its environment.
        var meta = RecordState.CopyNotes(request.Meta ?? new Hashtable());
        var inherited = Environment
            .GetEnvironmentVariables()
            .Cast<DictionaryEntry>()
            .ToDictionary(entry => (string)entry.Key, entry => (string)entry.Value!);
        PSJobTypeName = "DataPipeJob";
        _folder = folder;
        _order = new JobOrder(
            request with
            {
                Meta = meta,
                Inherited = inherited,
                Formats = StandardFormats.Shared,
            },
            []
        );
    }

    public override bool HasMoreData =>
        Output.Count + Error.Count + Warning.Count + Verbose.Count + Progress.Count + Information.Count > 0;

    public override string Location => "localhost";

    public override string StatusMessage => "";

    public void Add(Value record) => _order.Records.Add(record);

    public PipelineJob Start()
    {
        _shell.Runspace = Runspaces.Open();
        _shell
            .AddScript("param($folder, $order) Set-Location -LiteralPath $folder; Invoke-DataPipeline $order")
            .AddArgument(_folder)
            .AddArgument(_order);
        _shell.Streams.Error = Error;
        _shell.Streams.Warning = Warning;
        _shell.Streams.Verbose = Verbose;
        _shell.Streams.Progress = Progress;
        _shell.Streams.Information = Information;
        SetJobState(JobState.Running);
        _shell.BeginInvoke<PSObject, PSObject>(null, Output, null, Finish, null);
        return this;
    }

    public override void StopJob()
    {
        _shell.Stop();
        Finished.WaitOne();
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
        {
            _shell.Runspace?.Dispose();
            _shell.Dispose();
        }

        base.Dispose(disposing);
    }

    private static bool HoldsScriptBlock(object? item) =>
        PSObjects.BaseOf(item) switch
        {
            ScriptBlock => true,
            IDictionary map => map.Values.Cast<object?>().Any(HoldsScriptBlock),
            IList items => items.Cast<object?>().Any(HoldsScriptBlock),
            _ => false,
        };

    private void Finish(IAsyncResult result)
    {
        var end = _shell.InvocationStateInfo;
        if (end.State == PSInvocationState.Failed)
            Error.Add(
                (end.Reason as IContainsErrorRecord)?.ErrorRecord
                    ?? new ErrorRecord(end.Reason, "JobFailed", ErrorCategory.NotSpecified, null)
            );
        SetJobState(
            end.State switch
            {
                PSInvocationState.Completed => JobState.Completed,
                PSInvocationState.Failed => JobState.Failed,
                _ => JobState.Stopped,
            }
        );
    }
}
