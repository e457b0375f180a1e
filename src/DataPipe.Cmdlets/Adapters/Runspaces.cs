using System.Management.Automation.Runspaces;

namespace DataPipe.Cmdlets.Adapters;

/// <summary>Runspaces for work that must not touch the caller's session: jobs, and a worker's scripts.</summary>
internal static class Runspaces
{
    /// <summary>Opens a fresh runspace with this copy of DataPipe imported.</summary>
    public static Runspace Open(PSThreadOptions threads = PSThreadOptions.Default)
    {
        var state = InitialSessionState.CreateDefault2();
        state.ImportPSModule([Path.Combine(Path.GetDirectoryName(DataPipeCmdlet.ModuleFolder)!, "DataPipe.psd1")]);
        var runspace = RunspaceFactory.CreateRunspace(state);
        runspace.ThreadOptions = threads;
        runspace.Open();
        return runspace;
    }
}
