using DataPipe.Core.Engine;
using DataPipe.Core.Files;
using DataPipe.Core.Formats;
using DataPipe.Core.Plans;
using DataPipe.Core.Runs.Changes;
using DataPipe.Core.Runs.Execution;
using DataPipe.Core.Runs.Rejects;

namespace DataPipe.Core.Runs.Outputs;

/// <summary>
/// The files that a run writes. They are checked and staged before the first record is read, and take their places
/// together or not at all. A local run and the receipt of a queued one both go through this.
/// </summary>
internal sealed class RunFiles(RunPaths paths, RunContext run) : IDisposable
{
    private readonly OwnedParts _owned = new();
    private readonly List<OutputFile> _results = [];
    private readonly Dictionary<int, OutputFile> _outputs = [];
    private readonly Dictionary<int, OutputFile> _receipts = [];
    private bool _keepsEarlierRejects;

    public RunPaths Paths => paths;

    public OutputFile? Output { get; private set; }

    public RejectFile? Rejects { get; private set; }

    public OutputFile? Preview { get; private set; }

    /// <summary>An output that is also read, if there is one. The rejects of earlier such runs are the only copy of their records.</summary>
    public string? ReplacedInput { get; private set; }

    /// <summary>True when the output is its own input, and that is one document rather than a list.</summary>
    public bool ReplacesDocument { get; private set; }

    public OutputFile FileOf(PlanOutput output) => _outputs[output.Number];

    public OutputFile? ReceiptsOf(PlanOutput output) => _receipts.GetValueOrDefault(output.Number);

    /// <summary>Refuses paths at which the run would destroy something, and writes nothing.</summary>
    public static void Check(RunPaths paths, ProtectedFiles read, Plan plan)
    {
        if (paths.Results.Concat(paths.SideFiles).FirstOrDefault(read.IsOwn) is { } own)
            throw Refused(
                own,
                "The run would replace its own pipeline file, a file that it includes, or a script. Name another file."
            );

        List<string> taken = [.. paths.Results];
        foreach (var path in paths.SideFiles)
        {
            if (read.Has(path) || taken.Exists(other => RealPath.Same(other, path)))
            {
                throw Refused(
                    path,
                    path == paths.Rejects
                        ? "The rejects would replace a file that the run reads or writes. Name another with -RejectPath."
                        : "The run reads or writes this file already, and would replace it with its plan, checkpoint, receipts or review. Name another."
                );
            }

            taken.Add(path);
        }

        foreach (var output in plan.Outputs)
        {
            if (
                paths.Output is { } main
                && paths.Files[output.Number] is { } file
                && !StagedFile.IsDevice(file)
                && RealPath.Same(main, file)
            )
                throw Refused(
                    file,
                    $"-OutputPath names the file of the output '{output.Name}'. Name another, or leave it out."
                );
        }
    }

    /// <summary>Stages every file, so that a place that cannot be written is known before anything is read or bought.</summary>
    /// <param name="request">Tells how the file of -OutputPath is written and, if it is replaced in place, how it was read.</param>
    /// <param name="columns">Gives the headers of tables that get no rows.</param>
    public void Open(ProtectedFiles read, RunRequest request, Func<ResultColumns?> columns)
    {
        Check(paths, read, run.Plan);
        ReplacedInput = paths.Results.FirstOrDefault(read.Has);
        if (paths.Results.FirstOrDefault(read.HasChanged) is { } changed)
            throw new DataPipeException(
                "InputChanged",
                "The file has changed since the run read it, and replacing it would lose that change. Name another output."
            )
            {
                File = changed,
            };

        if (paths.Output is { } path)
        {
            var options = With(request.Output, () => columns()?.Result);
            if (
                !options.Append
                && request.InputPaths is [var input]
                && RealPath.Same(input, path)
                && !StagedFile.IsDevice(path)
            )
                options = ReplacedDocument.OptionsFor(path, request.Input, options, run);
            ReplacesDocument = options.Layout == ItemLayout.Single;
            Output = OpenResult(path, options, read);
        }

        var fileOutputs = run.Plan.Outputs.Where(output => output.Path is not null);
        foreach (
            var group in fileOutputs.GroupBy(output => RealPath.Of(paths.Files[output.Number]!), RealPath.Comparer)
        )
            OpenOutputs([.. group], read, columns);

        _keepsEarlierRejects = ReplacedInput is not null || request.Output.Append;
        if (paths.Rejects is { } rejects)
        {
            var isAppended = _keepsEarlierRejects && new FileInfo(rejects) is { Exists: true, Length: > 0 };
            Rejects = new RejectFile(OpenLog(rejects, isAppended, mayBeUnneeded: true), isAppended);
        }

        if (paths.Preview is { } preview)
            Preview = _owned.Add(
                OutputFile.Create(preview, With(new WriteOptions(), () => ChangeReport.PreviewShape), run.Formats)
            );
        foreach (var output in run.Plan.Outputs.Where(output => output.Receipts is not null))
            _receipts[output.Number] = OpenReceipts(paths.Receipts[output.Number]!);
    }

    /// <summary>Stages the files that steps write. A resumed apply runs no steps, and must leave those as they are.</summary>
    public void OpenStepFiles()
    {
        foreach (var (step, path) in paths.StepFiles)
        {
            run.StepFiles[step] = _owned.Add(
                OutputFile.Create(path, With(new WriteOptions(), () => step.File!.Header), run.Formats)
            );
            _results.Add(run.StepFiles[step]);
        }
    }

    /// <summary>Does all that can fail for lack of room, or for a value that a format cannot hold.</summary>
    public void CompleteResults() => _results.ForEach(file => file.Complete());

    /// <summary>Throws if a result can no longer take its place. Called before the first change to a table or service.</summary>
    public void CheckResults()
    {
        foreach (var path in paths.Results)
            StagedFile.ThrowIfUnwritable(path);
    }

    /// <summary>Puts all the files in their places.</summary>
    public void Commit(bool hasRejects)
    {
        // Rejects first: if an output is also an input, they are the only other copy of those records.
        OutputFile.CommitTogether(
            [.. RejectsIf(hasRejects), .. _receipts.Values, .. _results],
            run.Environment.Cancellation
        );

        // An earlier run's rejects would pass for this one's.
        if (!hasRejects && paths.Rejects is { } stale && !_keepsEarlierRejects && !StagedFile.IsDevice(stale))
            FileCommit.RemoveStale(stale, run.Warn);
    }

    /// <summary>After an apply that stopped, puts the rejects and receipts so far in their places. True if there is a rejects file.</summary>
    public bool CommitRecordOfApply(bool hasRejects)
    {
        // Rejects that are added to a file would be added again by the resumed run.
        var rejects = RejectsIf(hasRejects && !_keepsEarlierRejects);
        OutputFile.CommitTogether([.. rejects, .. _receipts.Values], CancellationToken.None);
        return rejects.Length > 0;
    }

    public void Dispose() => _owned.Dispose();

    private static DataPipeException Refused(string path, string reason) => new("InvalidPath", reason) { File = path };

    private OutputFile[] RejectsIf(bool isWanted) => isWanted && Rejects is not null ? [Rejects.File] : [];

    private WriteOptions With(WriteOptions options, Func<Shape?> emptyShape) =>
        options with
        {
            Layout = ItemLayout.List,
            EmptyShape = emptyShape,
            Warn = run.Warn,
            Cancellation = run.Environment.Cancellation,
        };

    private OutputFile OpenLog(string path, bool append, bool mayBeUnneeded = false) =>
        _owned.Add(
            OutputFile.Create(
                path,
                new WriteOptions
                {
                    Format = RejectFile.FormatOf(path, run.Formats),
                    Warn = run.Warn,
                    Append = append,
                    MayBeUnneeded = mayBeUnneeded,
                },
                run.Formats
            )
        );

    // A format that fails on some answer would do so after the requests, and again at each resume.
    private OutputFile OpenReceipts(string path) =>
        OpenLog(path, append: false) is { Format.Name: "jsonl" or "json" or "yaml" or "csv" or "tsv" or "xlsx" } file
            ? file
            : throw Refused(
                path,
                "Receipts are written as JSON Lines, JSON, YAML, CSV, TSV or a workbook. Name such a file."
            );

    private OutputFile OpenResult(string path, WriteOptions options, ProtectedFiles read) =>
        AddResult(_owned.Add(OutputFile.Create(path, options, run.Formats)), path, read);

    private OutputFile AddResult(OutputFile file, string path, ProtectedFiles read)
    {
        if (!StagedFile.IsDevice(path) && read.Has(path))
            file.MadeFrom(FileSnapshot.Of(path));
        _results.Add(file);
        return file;
    }

    // The outputs that name one file.
    private void OpenOutputs(List<PlanOutput> outputs, ProtectedFiles read, Func<ResultColumns?> columns)
    {
        var path = paths.Files[outputs[0].Number]!;
        WriteOptions OptionsOf(PlanOutput output) =>
            With(output.Options, () => columns()?.Outputs.ElementAtOrDefault(output.Number));
        if (outputs.Count == 1 || StagedFile.IsDevice(path))
        {
            outputs.ForEach(output => _outputs[output.Number] = OpenResult(path, OptionsOf(output), read));
            return;
        }

        var format = run.Formats.ForPath(path, outputs[0].Options.Format);
        var sheets = outputs
            .Select(output => output.Options.Sheet)
            .OfType<string>()
            .Distinct(StringComparer.OrdinalIgnoreCase);
        if (format is not { Table: TableKind.Sheet, OpenWriter: not null } || sheets.Count() < outputs.Count)
            throw Refused(
                path,
                $"The outputs '{outputs[0].Name}' and '{outputs[1].Name}' name the same file. Only a workbook can take several, each with a 'sheet' of its own."
            );

        var workbook = _owned.Add(new SharedWorkbook(path, format, run.Environment.Cancellation));
        AddResult(workbook.File, path, read);
        outputs.ForEach(output => _outputs[output.Number] = _owned.Add(workbook.AddSheet(OptionsOf(output))));
    }
}
