using DataPipe.Core.Files;
using DataPipe.Core.Hosting;
using DataPipe.Core.Plans;
using DataPipe.Core.Runs.Execution;
using DataPipe.Core.Runs.Outputs;

namespace DataPipe.Core.Runs.Resume;

/// <summary>
/// The file that locks a run's output, and lets a broken run be resumed. A run that broke while it computed does all local
/// work again, which is fast and gives the same bytes in any format, and takes every answer that was bought from the
/// <see cref="Journal"/>. One that broke while it changed the world carries on with its <see cref="Plan"/>.
/// </summary>
internal sealed class Checkpoint
{
    public const string Suffix = ".checkpoint";

    private readonly CheckpointFile _file;
    private readonly CheckpointCipher _cipher;
    private readonly RunRequest _request;
    private readonly Action<string> _warn;
    private ValueMap? _resumed;
    private bool _dropsPlan;

    private Checkpoint(CheckpointFile file, RunRequest request, RunEnvironment environment, Action<string> warn)
    {
        _file = file;
        _cipher = new CheckpointCipher(file.Path, environment, warn);
        _request = request;
        _warn = warn;
        var steps = request.Plan.Steps;
        Journal = new CheckpointJournal(
            file,
            [.. steps.Where(step => step.OnError == OnError.Stop).Select(step => step.Name)]
        );
        Tables = new CheckpointTables(
            file,
            _cipher,
            keeps: !request.IsPiped
                && steps.Any(step => step.Cost > 0 || step.AsksScript || step is { IsRemote: true, Table: null })
        );
        Plan = new StoredChangePlan(file, _cipher);
    }

    public CheckpointJournal Journal { get; }

    public CheckpointTables Tables { get; }

    public StoredChangePlan Plan { get; }

    /// <summary>The instant that <c>$now</c> stood for when the run first began; null for a new run.</summary>
    public DateTimeOffset? Now => _resumed?["now"].AsInstant;

    // The changes were being applied, so nothing is to be computed. It holds until this run seals a plan of its own.
    private bool ResumesApply => Plan.Seal is not null;

    // A forecast or a dry run may look into a checkpoint, but leaves it as it is.
    private bool IsReadOnly => !_request.Mode.DeliversRecords || _request.DryRun;

    /// <summary>Locks the output. Null for a run that writes no file and changes nothing.</summary>
    /// <exception cref="DataPipeException">Another run is writing it, or the checkpoint cannot be used.</exception>
    public static Checkpoint? Open(RunRequest request, RunPaths paths, RunEnvironment environment, Action<string> warn)
    {
        if (
            request.Resume
            && !request.Plan.ChangesWorld
            && (request.IsPiped || (paths.Checkpoint is null && paths.Output is null))
        )
            throw new DataPipeException(
                "CannotResume",
                "Only a run from -Path to -OutputPath can be resumed, or one whose pipeline names its input and outputs."
            );
        if (paths.Checkpoint is not { } path)
            return null;

        var looksOnly = request.DryRun || !request.Mode.DeliversRecords;
        if (looksOnly && !(File.Exists(path) && (request.Resume || request.DryRun)))
            return null;

        var file = CheckpointFile.Lock(path, paths.Guarded!);
        try
        {
            var checkpoint = new Checkpoint(file, request, environment, warn);
            checkpoint.Load(paths);
            return checkpoint;
        }
        catch
        {
            file.Close(delete: file.IsNew);
            throw;
        }
    }

    /// <summary>Notes what a new run depends on, or checks that a resumed one still does. A resumed run gets its first id.</summary>
    /// <param name="byContent">See <see cref="CheckpointHeader"/>.</param>
    public void Begin(
        PipelineRun run,
        ValueMap parameters,
        IEnumerable<string> inputs,
        IEnumerable<string> filesRead,
        bool byContent
    )
    {
        var id = _resumed?["run"].AsString ?? run.Id;
        var header = new CheckpointHeader(_request, byContent).Create(
            id,
            Now ?? run.StartedAt,
            parameters,
            inputs,
            filesRead
        );
        if (_resumed is not null && CheckpointHeader.FindChange(_resumed, header, ResumesApply) is { } change)
        {
            var otherwise = ResumesApply ? "run with -DiscardPlan to plan anew" : "run without -Resume to start again";
            throw new DataPipeException(
                "CannotResume",
                $"The run cannot be resumed, because {change} changed since it began. Undo that, or {otherwise}."
            )
            {
                File = _file.Path,
            };
        }

        run.Id = id;
        if (IsReadOnly)
            return;

        if (_resumed is null)
            Start(header, run);
        Journal.IsOn = !_request.IsPiped;
        Tables.Save();
        if (_request.Plan.ChangesWorld)
            Plan.Begin();
    }

    /// <summary>Unlocks the output. True if the checkpoint stays, which it does only if there is something in it to lose.</summary>
    /// <param name="isDone">True if the run has nothing left to do or to try again.</param>
    public bool Close(bool isDone)
    {
        Tables.Dispose();
        var holdsWork = Plan.Seal is not null || (Plan.IsBegun ? Journal.HasEntries : _file.HasEntries);
        var keep = (IsReadOnly || !isDone) && holdsWork;
        _file.Close(delete: !keep);
        return keep;
    }

    private void Start(ValueMap header, PipelineRun run)
    {
        if (
            _file.HasEntries
            && !_request.DiscardPlan
            && _request.Plan.Steps.Any(step => step is { Cost: > 0, CacheFor: null })
        )
            _warn(
                $"The answers that an unfinished run had bought for {run.OutputPath ?? run.Name} are dropped. -Resume would have reused them."
            );
        if (_dropsPlan)
            _warn(
                $"The rest of the plan of run {_file.ReadHeader()!["run"].AsString} is dropped. What that run changed stays changed, and is changed again if the new plan has it too."
            );
        _file.Start(header);
    }

    private void Load(RunPaths paths)
    {
        if (!_file.IsNew && !IsReadOnly)
        {
            foreach (var path in paths.Results.Concat(paths.SideFiles))
                HiddenFiles.RemoveLeftovers(path);
        }

        if (!_request.Resume)
        {
            _dropsPlan = HasUnfinishedPlan();
            if (_dropsPlan && !_request.DiscardPlan)
                throw Unfinished();
            return;
        }

        _resumed = _file.ReadHeader();
        if (_resumed is null)
        {
            _warn(
                $"There is no checkpoint {(paths.Guarded == _file.Path ? "at" : "beside")} {paths.Guarded}, so the run starts from the beginning."
            );
            return;
        }

        Tables.IsResumed = true;
        foreach (var (place, entry) in _file.ReadEntries())
        {
            if (entry.Kind != ValueKind.Map)
            {
                Journal.Load(place, entry);
                continue;
            }

            var opened = _cipher.Open(entry);
            Tables.Load(place, opened);
            Plan.Load(place, opened);
        }

        if (ResumesApply && IsReadOnly)
        {
            throw new DataPipeException(
                "UnfinishedApply",
                "An earlier run stopped while it was applying its changes, and the rest cannot be previewed. Finish them with -Resume alone, or preview a new plan with -DiscardPlan, which then drops nothing."
            )
            {
                File = _file.Path,
            };
        }

        // The file of -OutputPath would come out empty, or its records would be lost.
        if (Plan.Seal is { } seal && seal.HasOutputPath != (paths.Output is not null))
        {
            var how = seal.HasOutputPath ? "with" : "without";
            throw new DataPipeException("CannotResume", $"The run began {how} -OutputPath. Resume it {how}.")
            {
                File = _file.Path,
            };
        }
    }

    private bool HasUnfinishedPlan() =>
        !_file.IsNew
        && _file.IsReadable
        && _file.HasEntries
        && StoredChangePlan.IsUnfinishedIn(_file.ReadEntries().Select(entry => entry.Value));

    private DataPipeException Unfinished() =>
        new(
            "UnfinishedApply",
            "An earlier run stopped while it was applying its changes. Finish them with -Resume, or drop what is left of them with -DiscardPlan."
        )
        {
            File = _file.Path,
        };
}
