using DataPipe.Core.Settings;

namespace DataPipe.Core.Plans;

/// <summary>A pipeline's settings, and the folder where their relative paths start.</summary>
internal sealed record PlanSource(Setting Settings, string Folder)
{
    /// <summary>The full form of a path in a pipeline. As in PowerShell, either slash serves on any system.</summary>
    public static string FullPath(string path, string folder) => Path.GetFullPath(path.Replace('\\', '/'), folder);
}
