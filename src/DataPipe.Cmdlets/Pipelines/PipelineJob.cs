using System.Collections;
using System.Management.Automation.Runspaces;
using DataPipe.Core.Runs;

namespace DataPipe.Cmdlets.Pipelines;

/// <summary>A run in the background: the same command in a runspace of its own, behind PowerShell's job cmdlets.</summary>
internal sealed class PipelineJob : Job
{
    private static readonly string[] StayHere = ["AsJob", "InputObject", "Confirm", "WhatIf", "ErrorVariable", "WarningVariable", "InformationVariable", "OutVariable", "OutBuffer", "PipelineVariable"];

    private readonly PowerShell _shell = PowerShell.Create();
    private readonly Hashtable _parameters = [];
    private readonly List<object?> _items = [];
    private readonly string _folder;
    private readonly bool _takesObjects;

    public PipelineJob(PipelineRunCmdlet command, RunRequest request, string folder)
        : base(command.MyInvocation.Line, request.Plan.Name)
    {
        if (request.Plan.HasLiveCode || request.OnEvent is not null || HoldsScriptBlock(command.Notify))
            throw new DataPipeException("ScriptBlockInJob", "A script block belongs to the session that made it, so it cannot run in a job. Put the code in a .ps1 file.");
        (PSJobTypeName, _folder, _takesObjects) = ("DataPipeJob", folder, request.InputPaths.Count == 0);
        foreach (var (name, value) in command.MyInvocation.BoundParameters.Where(parameter => !StayHere.Contains(parameter.Key)))
            _parameters[name] = value;

        // The job knows neither this session's drives nor what is registered in it.
        _parameters.Remove("Path");
        _parameters["Pipeline"] = request.Plan.ToPipeline();
        foreach (var (name, value) in new (string, object?)[] { ("LiteralPath", _takesObjects ? null : request.InputPaths), ("OutputPath", request.OutputPath), ("RejectPath", request.RejectPath), ("Store", request.Store) })
        {
            if (value is not null)
                _parameters[name] = value;
        }

        if (_parameters["EnvFile"] is string[] files)
            _parameters["EnvFile"] = files.SelectMany(file => command.ResolveFiles(file)).ToArray();
    }

    public override bool HasMoreData => Output.Count + Error.Count + Warning.Count + Verbose.Count + Progress.Count + Information.Count > 0;

    public override string Location => "localhost";

    public override string StatusMessage => "";

    public void Add(object? item) => _items.Add(item);

    public PipelineJob Start()
    {
        var state = InitialSessionState.CreateDefault2();
        state.ImportPSModule([Path.Combine(Path.GetDirectoryName(DataPipeCmdlet.ModuleFolder)!, "DataPipe.psd1")]);
        _shell.Runspace = RunspaceFactory.CreateRunspace(state);
        _shell.Runspace.Open();
        _shell.AddScript($"param($folder, $parameters, $items) Set-Location -LiteralPath $folder; {(_takesObjects ? "$items | " : "")}Invoke-DataPipeline @parameters")
            .AddArgument(_folder).AddArgument(_parameters).AddArgument(_items);
        (_shell.Streams.Error, _shell.Streams.Warning, _shell.Streams.Verbose, _shell.Streams.Progress, _shell.Streams.Information) = (Error, Warning, Verbose, Progress, Information);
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

    private static bool HoldsScriptBlock(object? item) => (item is PSObject wrapper ? wrapper.BaseObject : item) switch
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
            Error.Add((end.Reason as IContainsErrorRecord)?.ErrorRecord ?? new ErrorRecord(end.Reason, "JobFailed", ErrorCategory.NotSpecified, null));
        SetJobState(end.State switch { PSInvocationState.Completed => JobState.Completed, PSInvocationState.Failed => JobState.Failed, _ => JobState.Stopped });
    }
}
