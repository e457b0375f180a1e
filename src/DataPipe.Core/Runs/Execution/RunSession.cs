using System.Diagnostics;
using DataPipe.Core.Calls;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Counts;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Hosting;
using DataPipe.Core.Runs.Changes;
using DataPipe.Core.Runs.Outputs;
using DataPipe.Core.Runs.Resume;
using DataPipe.Core.Store;

namespace DataPipe.Core.Runs.Execution;

/// <summary>
/// One run from start to end: <see cref="Start"/>, any number of <see cref="Add"/>, then <see cref="Complete"/>, all on one
/// thread. However it ends, files are whole, the history has its end, and the notifiers are told once.
/// </summary>
internal sealed class RunSession : IDisposable
{
    private readonly long _started = Stopwatch.GetTimestamp();
    private readonly IRunObserver _observer;
    private readonly CancellationTokenSource _abort;
    private readonly RunAnnouncer _announcer;
    private readonly OwnedParts _owned = new();
    private RunRequest _request;
    private ValueMap? _parameters;
    private Checkpoint? _checkpoint;
    private RunContext? _context;
    private StageSet? _stages;
    private RunInputs? _inputs;
    private Delivery? _delivery;
    private ChangeApplier? _changes;
    private Driver? _driver;

    // Null until all records are computed.
    private RunTotals? _totals;
    private ResultColumns? _columns;

    public RunSession(RunRequest request, IRunObserver observer)
    {
        _request = request;
        _observer = observer;
        _abort = CancellationTokenSource.CreateLinkedTokenSource(request.Cancellation);
        Run = new PipelineRun
        {
            Name = request.Plan.Name,
            PlanHash = request.Plan.Hash,
            Budget = request.Budget,
            OutputPath = request.OutputPath,
        };
        _announcer = new RunAnnouncer(request, Run, () => Environment(request.Cancellation), Warn);
    }

    public PipelineRun Run { get; }

    /// <summary>The result of a -WhatIf run, once it is complete.</summary>
    public PipelineForecast? Forecast { get; private set; }

    /// <exception cref="PipelineRunException">The run failed.</exception>
    public void Start() => Guard(Open);

    /// <summary>Takes one record, which <paramref name="write"/> puts into a row.</summary>
    public void Add<T>(T item, Action<T, Row> write)
    {
        try
        {
            _driver?.Add(item, write);
        }
        catch (Exception error)
        {
            Abandon(error);
            throw;
        }
    }

    public void Complete() => Guard(Finish);

    /// <summary>Ends a run that was left unfinished as stopped.</summary>
    public void Dispose()
    {
        End(RunStatus.Stopped);
        _abort.Dispose();
    }

    private void Open()
    {
        Run.StartedAt = _request.Clock.GetUtcNow();
        Run.Id = RunIds.Create(Run.StartedAt);
        _parameters = StartCheck.Run(_request);
        if (!_request.Resume || !_request.Plan.ChangesWorld)
            StartCheck.RequireFiles(_request.InputPaths);
        foreach (var value in _request.Variables.Values)
            _request.Secrets.Add(value);

        var paths = _request.Mode.UsesRealSources ? new RunPaths(_request, Environment(_abort.Token)) : null;
        _checkpoint = paths is null ? null : Checkpoint.Open(_request, paths, Environment(_abort.Token), Warn);
        var seal = _checkpoint?.Plan.Seal;
        if (seal is null && _request.LacksInput)
            throw StartCheck.NoInput();

        _context = CreateContext(paths);
        _stages = _owned.Add(new StageSet(_context, opens: _ => seal is null));
        if (seal is null)
            _inputs = _owned.Add(new RunInputs(_request, _context));
        else
            Restore(seal);

        OpenDelivery(paths, seal);
        _checkpoint?.Begin(Run, _parameters, _inputs?.Paths ?? [], _context.FilesRead, _stages.MakesCalls);
        _announcer.Begin();
        if (seal is null)
            _driver = new Driver(_context, _stages, _request.Plan.Chain.Segments, _delivery!.Sink)
            {
                Screen = InputScreen.For(_context),
                Tick = Tick,
                Abort = _abort.Cancel,
            };
        _context.Listener?.Raise(PipelineEventName.BeforePipeline, null);
    }

    private void Restore(PlanSeal seal)
    {
        _totals = seal.Totals;
        _columns = seal.Columns;
        Run.Inputs = seal.Inputs;
        _context!.ReadsRejects = seal.ReadsRejects;
        if (seal.Appends)
            _request = _request with { Output = _request.Output with { Append = true } };
    }

    private void OpenDelivery(RunPaths? paths, PlanSeal? seal)
    {
        var context = _context!;
        _delivery = _owned.Add(
            new Delivery(_request, context, _stages!, _observer)
            {
                Tick = Tick,
                Abort = _abort.Cancel,
                KeepStory = _request.History == HistoryDetail.Records ? _announcer.KeepStory : null,
            }
        );
        if (!_request.Mode.DeliversRecords)
        {
            _delivery.OpenNothing();
            return;
        }

        if (paths is null)
        {
            _delivery.OpenInMemory();
            return;
        }

        var read = seal?.Read ?? ProtectedFiles.Of(_request.Plan, [.. _inputs!.Paths, .. context.FilesRead]);
        RecordStore Keep(string name) =>
            _request.DryRun ? new SpoolStore(context) : _checkpoint!.Plan.StoreOf(name, context);
        _delivery.OpenFiles(paths, read, () => _columns ?? _inputs?.Columns, _request.Plan.ChangesWorld ? Keep : null);
        if (seal is null)
            _delivery.Files!.OpenStepFiles();
        if (_request.Plan.ChangesWorld)
            _changes = _owned.Add(new ChangeApplier(_delivery, context) { Progress = ShowApply });
    }

    private void Finish()
    {
        if (_driver is not null)
            Compute(_driver);
        if (!_request.Mode.DeliversRecords)
            Forecast = RunForecast.Of(_context!, _stages!, _totals!);

        _totals!.CopyTo(Run);
        var stored = _changes is null || _request.DryRun ? null : _checkpoint!.Plan;
        var isApplied = new ApplyPhase(_request, Run, _delivery!, _changes, stored).Run(_totals, _columns);
        var completed = Run.Errors.Count > 0 ? RunStatus.CompletedWithErrors : RunStatus.Completed;
        End(isApplied ? completed : RunStatus.Planned);
    }

    private void Compute(Driver driver)
    {
        _inputs!.ReadInto(driver);
        driver.Finish();
        Run.Inputs = _inputs.Infos;
        _columns = _inputs.Columns;
        _delivery!.RunOutputSteps();

        _totals = CountSoFar();
        Run.Outputs = _delivery.Summarize();
        if (_totals.Records.FindImbalance() is { } imbalance)
            throw imbalance;
        foreach (var warning in _inputs.UnseenFields(_totals))
            Warn(warning);
        _delivery.CheckExpectations(_totals.Records);
    }

    private RunTotals CountSoFar()
    {
        var totals = _driver?.Totals() ?? new RunTotals(_request.Plan);
        if (_delivery?.Sink is { } sink)
        {
            totals.Records.Add(sink.Counts);
            totals.AddErrors(sink.Errors.Summaries);
            _delivery.AddOutputTotals(totals);
        }

        return totals;
    }

    private void Warn(string message) => _observer.Warn(OptionWording.ForPipeline(_request.Secrets.Redact(message)));

    private RunEnvironment Environment(CancellationToken cancellation) =>
        _request.ToEnvironment(_parameters ?? _request.Parameters, _checkpoint?.Now ?? Run.StartedAt, cancellation);

    private RunContext CreateContext(RunPaths? paths)
    {
        var environment = Environment(_abort.Token);
        var calls = new RunCalls(environment)
        {
            Budget = new LocalBudget(_request.Budget, _checkpoint?.Journal.RestoredSpend ?? 0),
            OpenOwnBudget = step => new LocalBudget(step.Budget, _checkpoint?.Journal.RestoredSpendOf(step.Name) ?? 0),
            OpenCache = () =>
                new OwnedCache(
                    _request.Mode.SpendsMoney
                        ? DataStore.Open(_request.Store, environment)
                        : DataStore.OpenExisting(_request.Store, environment)
                ),
            Journal = _checkpoint?.Journal,
        };
        return new RunContext(_request.Plan, environment)
        {
            Formats = _request.Formats,
            Mode = _request.Mode,
            Calls = _owned.Add(calls),
            Tables = _checkpoint?.Tables,
            Meta = _request.Meta ?? new System.Collections.Hashtable(),
            Warn = Warn,
            Workers = _request.ThrottleLimit,
            SortMemory = _request.SortMemory,
            Explains =
                _request.Mode.DeliversRecords && (_request.Detailed || _request.History == HistoryDetail.Records),
            FilesWritten = paths is null ? [] : [.. paths.Results, .. paths.SideFiles],
            Handlers = _request.OnEvent,
        };
    }

    // Keeps the run up to date too, since the history's heartbeat saves it as it stands.
    private void Tick(long taken, double? fraction)
    {
        _request.Cancellation.ThrowIfCancellationRequested();
        Run.Cost = _context!.Calls.Budget.Spent;
        if (_totals is null)
        {
            _delivery!.Sink.Counts.CopyTo(Run);
            if (Run.Inputs.Count == 0)
                Run.Inputs = _inputs!.Infos;
        }

        _observer.OnProgress(
            new RunProgress(taken, Run.Rejected, Run.Cost, fraction, Stopwatch.GetElapsedTime(_started))
        );
    }

    private void ShowApply(string activity, long done, long due)
    {
        _request.Cancellation.ThrowIfCancellationRequested();
        var fraction = due == 0 ? 1 : Math.Min(1, (double)done / due);
        _observer.OnProgress(
            new RunProgress(done, Run.Rejected, Run.Cost, fraction, Stopwatch.GetElapsedTime(_started))
            {
                Activity = activity,
                Due = due,
            }
        );
    }

    private void Guard(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error)
        {
            Abandon(error);
            throw;
        }
    }

    private void Abandon(Exception error)
    {
        var cause = RunFailures.CauseOf(error, _request.Host);
        var advice =
            _checkpoint?.Plan.Seal is not null && _totals is not null && cause?.ErrorId != "CannotResume"
                ? " The changes are not finished. Once the cause is mended, -Resume carries on; after a change to the pipeline, -DiscardPlan plans anew."
                : "";
        var message = cause is null ? null : OptionWording.ForPipeline(_request.Secrets.Redact(cause.Message)) + advice;
        if (Run.Status == RunStatus.Running)
            Run.Error = message;

        End(cause is null ? RunStatus.Stopped : RunStatus.Failed);
        if (cause is not null)
            throw new PipelineRunException(cause, message!, Run)
            {
                File = cause.File is { } file ? _request.Secrets.Redact(file) : null,
            };
    }

    private void End(RunStatus status)
    {
        if (Run.Status != RunStatus.Running)
            return;

        var isCompleted = status is RunStatus.Completed or RunStatus.CompletedWithErrors;
        _announcer.Begin();
        (_totals ?? CountSoFar()).CopyTo(Run);
        Run.Inputs = _inputs?.Infos ?? Run.Inputs;
        Run.Cost = _context?.Calls.Budget.Spent ?? 0;
        Run.Duration = Stopwatch.GetElapsedTime(_started);
        Run.Status = status;

        Release();
        var canResume = CloseAndAnnounce(isCompleted);
        if (!_request.Mode.IsAnnounced)
            return;

        var isUntold =
            Run.RejectPath is not null || status == RunStatus.Planned || Run.Errors.Any(error => !error.Rejected);
        if ((isCompleted || status == RunStatus.Planned) && Run.Errors.Count > 0 && !_request.Detailed && isUntold)
            Warn(RunWords.Warning(Run, canResume && isCompleted));
        foreach (var warning in isCompleted || status == RunStatus.Planned ? RunWords.FruitlessSources(Run) : [])
            Warn(warning);
        if (isCompleted)
            _context!.Listener?.Raise(PipelineEventName.AfterPipeline, null, end => end.Run = Run);
    }

    /// <summary>True if the checkpoint stays.</summary>
    private bool CloseAndAnnounce(bool isCompleted)
    {
        if (_checkpoint is not { Plan.IsFinished: true })
        {
            var stays = _checkpoint?.Close(isDone: isCompleted && !HasCallsToRetry()) == true;
            _announcer.End();
            return stays;
        }

        // A notifier can take minutes. Killed meanwhile and resumed with no checkpoint, the run would make all its changes again.
        try
        {
            _announcer.End();
        }
        finally
        {
            _checkpoint.Close(isDone: true);
        }

        return false;
    }

    // Once the input is replaced or the world is changed, the same run cannot be made again.
    private bool HasCallsToRetry() =>
        _changes is null
        && _delivery!.Files?.ReplacedInput is null
        && (_delivery.IsShortOfBudget || _checkpoint!.Journal.HasCallsToRetry);

    // A part that cannot be closed must not keep the checkpoint, the history and the notifiers from their turn.
    private void Release()
    {
        try
        {
            _owned.Dispose();
        }
        catch (Exception error) when (RunFailures.CauseOf(error, _request.Host) is { } cause)
        {
            Warn($"The run could not release all that it had opened. {cause.Message}");
        }
    }
}
