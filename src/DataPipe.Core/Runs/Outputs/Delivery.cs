using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Counts;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;
using DataPipe.Core.Runs.Execution;
using DataPipe.Core.Runs.Rejects;

namespace DataPipe.Core.Runs.Outputs;

/// <summary>
/// All of a run from the end of its steps on: its destinations, the checks of <c>expect</c>, and the commit. Nothing outside
/// changes before <see cref="Commit"/>. A local run and the receipt of a queued one both go through this.
/// </summary>
internal sealed class Delivery : IDisposable
{
    private readonly RunRequest _request;
    private readonly RunContext _run;
    private readonly StageSet _stages;
    private readonly IRunObserver _observer;
    private readonly OwnedParts _owned = new();
    private readonly List<Driver> _outputDrivers = [];

    // Records that wait for the checks, each with the destination that gets them afterwards.
    private readonly List<(RecordStore Store, Destination Target)> _deferred = [];
    private ExpectationMeter? _meter;
    private Func<string, RecordStore>? _keep;

    public Delivery(RunRequest request, RunContext run, StageSet stages, IRunObserver observer)
    {
        _request = request;
        _run = run;
        _stages = stages;
        _observer = observer;
    }

    public ResultSink Sink { get; private set; } = null!;

    /// <summary>Null in a run that writes nothing.</summary>
    public RunFiles? Files { get; private set; }

    public IReadOnlyList<OutputBranch> Branches { get; private set; } = [];

    /// <summary>The pipeline's own rejects, where they wait for the apply; else null.</summary>
    public RecordStore? KeptRejects { get; private set; }

    /// <summary>Called often while records are moved.</summary>
    public Action<long, double?>? Tick { get; init; }

    /// <summary>Makes the workers end soon.</summary>
    public Action Abort { get; init; } = () => { };

    /// <summary>Takes the story of each record, when the history keeps those.</summary>
    public Action<ValueMap>? KeepStory { get; init; }

    /// <summary>The files that the run reads, once its own are open.</summary>
    public ProtectedFiles? Read { get; private set; }

    /// <inheritdoc cref="RunContext.ReadsRejects"/>
    public bool ReadsRejects => _run.ReadsRejects;

    public bool IsShortOfBudget => Sink.IsShortOfBudget;

    private bool ReplacesFile =>
        (_request.OutputPath is not null && !_request.Output.Append)
        || _run.Plan.Outputs.Any(output => output.Path is not null && !output.Options.Append);

    public static bool HasRejects(PipelineRun run) =>
        run.Rejected > 0 || run.Outputs.Any(output => output.Failed + output.Unknown > 0);

    /// <summary>Opens a run that only counts its records.</summary>
    public void OpenNothing() => Sink = new ResultSink(_run);

    /// <summary>Opens a run whose outputs go to the observer, as a test's do.</summary>
    public void OpenInMemory() =>
        OpenSink(main: null, rejects: null, output => new CallbackDestination(record =>
            _observer.OnOutput(output, record.Current)
        ));

    /// <param name="keep">Where all records must wait for a change of the world, gives the store of a name; else null.</param>
    public void OpenFiles(
        RunPaths paths,
        ProtectedFiles read,
        Func<ResultColumns?> columns,
        Func<string, RecordStore>? keep = null
    )
    {
        _keep = keep;
        Read = read;
        Files = _owned.Add(new RunFiles(paths, _run));
        Files.Open(read, _request, columns);

        var main = Files.Output is null ? null : DeferredIfKept("output", new FileDestination(Files.Output));
        Destination? rejects = Files.Rejects?.ToDestination();
        if (keep is not null)
        {
            KeptRejects = _owned.Add(keep("rejects"));
            if (rejects is not null)
                _deferred.Add((KeptRejects, rejects));
            rejects = KeptRejects;
        }

        OpenSink(main, rejects, output =>
            output.Change is null
                ? DeferredIfKept($"output/{output.Number}", new FileDestination(Files.FileOf(output)))
                : _owned.Add(keep!($"output/{output.Number}"))
        );
    }

    /// <summary>Takes each output's records through its own steps.</summary>
    public void RunOutputSteps()
    {
        foreach (var branch in Branches)
        {
            branch.RunOwnSteps(
                (segments, sink) =>
                {
                    _outputDrivers.Add(CreateDriver(segments, sink));
                    return _outputDrivers[^1];
                }
            );
        }
    }

    /// <summary>Adds what the outputs' own steps did. Their records are the outputs' and not the run's.</summary>
    public void AddOutputTotals(RunTotals totals)
    {
        _outputDrivers.ForEach(driver => totals.AddSteps(driver.Totals().Steps));
        foreach (var branch in Branches)
            totals.AddErrors(branch.Errors.Summaries);
    }

    /// <exception cref="DataPipeException">It lists all the expectations that are not met.</exception>
    public void CheckExpectations(RecordCounts counts)
    {
        foreach (var meter in Branches.Select(branch => branch.Meter).Append(_meter))
            meter?.SeesPart = _run.ReadsRejects && !ReplacesFile;

        var check = new ExpectationCheck(_run.Warn);
        var subject =
            _run.ReadsRejects && ReplacesFile
                ? "Rejects are fed back, and would replace a file; -Append adds them to -OutputPath. The run read"
                : "The run read";
        check.Add(_meter, meter => meter.CheckRecords(subject, counts.Read, counts.Read));
        check.Add(_meter, meter => meter.CheckRejects("The run rejected", counts.Rejected, counts.Read));
        foreach (var branch in Branches)
        {
            check.Add(branch.Meter, meter =>
                meter.CheckRecords($"The output '{branch.Output.Name}' gets", branch.Delivered, counts.Written)
            );
            check.AddRejects(branch, branch.Rejects.Count);
        }

        check.ThrowIfFailed();

        if (Files is { ReplacesDocument: true } && counts.Written == 0)
        {
            var cause = Sink.Errors.Summaries is [var error, ..]
                ? $"rejected. {error.Samples[0].Message}"
                : "filtered.";
            throw new DataPipeException(
                "DocumentRejected",
                $"The file was left as it is, since nothing would remain of it: its one document was {cause}"
            )
            {
                File = Files.Paths.Output,
            };
        }

        // A resumed run needs its input as it was.
        if (Files?.ReplacedInput is { } input && Sink.RejectedForBudget)
            throw new DataPipeException(
                "BudgetSpent",
                "The budget ran out, so the file, which is also the input, was left as it is. Add -Resume and a larger -Budget to carry on."
            )
            {
                File = input,
            };
    }

    /// <summary>Gives the waiting records to their destinations, and finishes the staged files.</summary>
    public void Stage()
    {
        _deferred.ForEach(deferred => Copy(deferred.Store, deferred.Target));
        foreach (var branch in Branches.Where(_ => Files?.Rejects is not null))
            Copy(branch.Rejects, Files!.Rejects!.ToDestination(branch.Output));
        Files?.CompleteResults();
    }

    /// <summary>What each output is to get, before anything is written.</summary>
    public OutputSummary[] Summarize() =>
        [
            .. Branches.Select(branch => new OutputSummary
            {
                Name = branch.Output.Name,
                Target = _run.Environment.Secrets.Redact(Files?.Paths.Files[branch.Output.Number] ?? ""),
                Planned = ((branch.Target as RecordStore)?.Count ?? branch.Delivered) + branch.Rejects.Count,
                Failed = branch.Rejects.Count,
            }),
        ];

    /// <summary>Puts the files in their places, and notes that in the run.</summary>
    public void Commit(PipelineRun run)
    {
        Files?.Commit(HasRejects(run));
        CountAsCommitted(run);
    }

    public void CountAsCommitted(PipelineRun run)
    {
        run.RejectPath = HasRejects(run) ? Files?.Paths.Rejects : null;
        CountFilesAsWritten(run);
    }

    public void CountFilesAsWritten(PipelineRun run)
    {
        foreach (var (branch, summary) in Branches.Zip(run.Outputs).Where(pair => pair.First.Output.Change is null))
            summary.Written = summary.Planned - summary.Failed;
    }

    public void Warn(string message) => _run.Warn(message);

    public void Dispose() => _owned.Dispose();

    private Driver CreateDriver(IReadOnlyList<Segment> segments, RecordSink sink) =>
        new(_run, _stages, segments, sink) { Tick = Tick, Abort = Abort };

    private void Copy(RecordStore store, Destination target)
    {
        if (store.Count == 0)
            return;
        using var source = store.Read();
        CreateDriver(StepChain.Empty.Segments, new DestinationSink(target)).Read(source);
    }

    private Destination DeferredIfKept(string name, Destination target) =>
        _keep is null ? target : Defer(_keep(name), target);

    private RecordStore Defer(RecordStore store, Destination target)
    {
        _deferred.Add((_owned.Add(store), target));
        return store;
    }

    private void OpenSink(Destination? main, Destination? rejects, Func<PlanOutput, Destination> targetOf)
    {
        var plan = _run.Plan;
        Branches =
        [
            .. plan.Outputs.Select(output =>
                _owned.Add(
                    new OutputBranch(
                        output,
                        targetOf(output),
                        _owned.Add(_keep?.Invoke($"rejects/{output.Number}") ?? new SpoolStore(_run)),
                        _run
                    )
                    {
                        RejectWatchers = _stages.RejectWatchersIn(output.Chain.Segments),
                    }
                )
            ),
        ];
        _meter =
            plan.Expect is null || !_run.Mode.UsesRealSources
                ? null
                : _owned.Add(new ExpectationMeter(plan.Expect, _run));

        // The next command in the user's pipeline may change the world, so it gets no record before the checks have passed.
        var emits = !_request.ReturnsRun && !_request.Detailed;
        if (emits && (_meter is { OnlyWarns: false } || _stages.ChecksAtEnd))
        {
            main = Defer(new SpoolStore(_run), new CallbackDestination(Emit));
            emits = false;
        }

        Sink = new ResultSink(_run)
        {
            Destinations = [.. new[] { main, _meter }.OfType<Destination>(), .. Branches],
            Rejects = rejects,
            RejectWatchers = [.. Branches.SelectMany(branch => branch.RejectWatchers)],
            OnRecord = emits ? Emit : null,
            OnReject =
                rejects is null && !_request.Detailed && !_request.DryRun
                    ? record => _observer.OnReject(RejectFile.ToReject(record, _request.Host))
                    : null,
            OnStory = _run.Explains ? Tell : null,
            IsStreaming = emits || _request.Detailed,
            MaxRejects = _request.MaxRejects,
        };
    }

    private void Emit(RecordState record)
    {
        record.Current.Line = record.Line;
        _observer.OnRecord(record.Current);
    }

    private void Tell(RecordStory story)
    {
        KeepStory?.Invoke(story.ToHistory());
        if (_request.Detailed)
            _observer.OnResult(story.ToResult());
    }
}
