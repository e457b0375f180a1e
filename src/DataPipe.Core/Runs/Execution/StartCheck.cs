using DataPipe.Core.Connectors;
using DataPipe.Core.Files;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Runs.Execution;

/// <summary>What is checked before any run begins, here or on the queue.</summary>
internal static class StartCheck
{
    /// <returns>The values of all the plan's parameters.</returns>
    /// <exception cref="DataPipeException">The run cannot begin.</exception>
    public static ValueMap Run(RunRequest request)
    {
        if (!request.AllowScript && request.Plan.ScriptsInFiles.FirstOrDefault() is { } script)
        {
            throw new DataPipeException(
                "ScriptNotAllowed",
                "The pipeline file names a script, which can do whatever you or a worker can. If you trust it, add -AllowScript."
            )
            {
                File = script.File,
                Line = script.Line,
            };
        }

        var findings = request.Plan.Sources.SelectMany(source => source.Settings.Findings);
        if (request.DryRun && findings.FirstOrDefault(finding => finding.Code == WritingStep.Code) is { } write)
        {
            throw new DataPipeException(
                "CannotDryRun",
                "This step makes changes, and a dry run would run it. Move the change to 'outputs', or use -WhatIf, which runs nothing remote."
            )
            {
                File = write.File,
                Line = write.Line,
            };
        }

        return ParameterBinder.Bind(
            request.Plan,
            request.Parameters,
            request.Secrets,
            needsAll: request.Mode.UsesRealSources
        );
    }

    public static DataPipeException NoInput() =>
        new("NoInput", "The pipeline has nothing to work on. Name a file with -Path, or pipe records in.");

    public static void RequireFiles(IEnumerable<string> paths)
    {
        if (paths.FirstOrDefault(path => !File.Exists(path)) is not { } missing)
            return;

        FileErrors.ThrowIfDenied(missing);
        throw new DataPipeException(
            "FileNotFound",
            missing.AsSpan().ContainsAny('*', '?') ? "No file matches." : "The file does not exist."
        )
        {
            File = missing,
        };
    }
}
