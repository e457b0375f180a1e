using DataPipe.Core.Hosting;
using DataPipe.Core.Templates;

namespace DataPipe.Core.Plans;

/// <summary>A table that a step writes, which takes its place together with the run's outputs.</summary>
/// <param name="Header">Its columns if it gets no rows.</param>
internal sealed record StepFile(Template Path, string Folder, Shape Header)
{
    public string FullPath(RunEnvironment environment) => PlanSource.FullPath(Path.Expand(environment), Folder);
}
