using DataPipe.Core.Files;
using DataPipe.Core.Hosting;
using DataPipe.Core.Plans;
using DataPipe.Core.Runs.Execution;
using DataPipe.Core.Runs.Rejects;
using DataPipe.Core.Templates;

namespace DataPipe.Core.Runs.Outputs;

/// <summary>The full paths of all that a run may write.</summary>
internal sealed class RunPaths
{
    public RunPaths(RunRequest request, RunEnvironment environment)
    {
        var plan = request.Plan;
        string? Expand(Template? path, string folder) =>
            path is null ? null : PlanSource.FullPath(path.Expand(environment), folder);

        Output = request.OutputPath;
        Preview = request.PlanPath;
        Files = [.. plan.Outputs.Select(output => Expand(output.Path, output.Folder))];
        Receipts = [.. plan.Outputs.Select(output => Expand(output.Receipts, output.Folder))];
        StepFiles = plan
            .Steps.Where(step => step.File is not null)
            .ToDictionary(step => step, step => step.File!.FullPath(environment));

        var stem = Path.Combine(
            plan.Folder,
            string.Join('_', plan.Name.Split([.. Path.GetInvalidFileNameChars(), '\\']))
        );
        Rejects = request.RejectPath ?? Expand(plan.Rejects?.Path, plan.Rejects?.Folder ?? "");
        Rejects ??= Output is null && plan.Outputs.Count > 0 ? stem + RejectFile.DefaultSuffix : RejectsBeside(Output);

        var guarded = Array.Find([Output, .. plan.ChangesWorld ? [] : Files], IsFile);
        var beside = guarded ?? (plan.ChangesWorld ? plan.File ?? stem : null);
        Checkpoint = request.CheckpointPath ?? (beside is null ? null : beside + Resume.Checkpoint.Suffix);
        Guarded = guarded ?? Checkpoint;
    }

    public string? Output { get; }

    public string? Rejects { get; }

    /// <summary>The file of -PlanPath.</summary>
    public string? Preview { get; }

    public string? Checkpoint { get; }

    /// <summary>The file that the checkpoint's lock stands for: an output, or else the checkpoint itself.</summary>
    public string? Guarded { get; }

    /// <summary>By the output's number; null for one that is no file.</summary>
    public IReadOnlyList<string?> Files { get; }

    /// <summary>By the output's number.</summary>
    public IReadOnlyList<string?> Receipts { get; }

    public IReadOnlyDictionary<Step, string> StepFiles { get; }

    /// <summary>The files that get the records.</summary>
    public IEnumerable<string> Results => Files.Prepend(Output).Where(IsFile)!;

    /// <summary>The files that tell about the run.</summary>
    public IEnumerable<string> SideFiles =>
        new[] { Rejects, Preview, Checkpoint }.Concat(Receipts).Concat(StepFiles.Values).Where(IsFile)!;

    public static string? RejectsBeside(string? output) => IsFile(output) ? output + RejectFile.DefaultSuffix : null;

    private static bool IsFile(string? path) => path is not null && !StagedFile.IsDevice(path);
}
