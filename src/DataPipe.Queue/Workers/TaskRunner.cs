using System.Diagnostics;
using DataPipe.Queue.Storage;

namespace DataPipe.Queue.Workers;

/// <summary>Carries out one task: commits its result, or counts its failure and fails the run when it has had its tries.</summary>
internal sealed class TaskRunner(QueueStore store, WorkerOptions options, SessionPool sessions, CancellationToken abort)
{
    private const int MaxFailures = 4;

    /// <summary>A task that takes its worker down with it never gets to count a failure.</summary>
    private const int MaxStarts = 20;

    /// <exception cref="DataPipeException">It is to be tried again. Hangfire stores this, so it holds no secret.</exception>
    public void Run(TaskId task, bool hasScripts)
    {
        if (store.Change(task.RunId, session => Start(session, task), abort) is not { } state)
            return;
        var started = Stopwatch.GetTimestamp();
        var isSerial = state.Phases[task.Phase - 1] == RunState.Serial;
        var session = sessions.Rent(task, alone: hasScripts || isSerial);
        var retire = true;
        try
        {
            var result = session.Run(task);
            using (result.Parts)
            {
                if (
                    store.Change(
                        task.RunId,
                        change => new RunLedger(store, change, task.RunId).Commit(task, result),
                        abort
                    )
                )
                    options.Trace(
                        FormattableString.Invariant(
                            $"Finished {task} in {Stopwatch.GetElapsedTime(started).TotalSeconds:0.00} s."
                        )
                    );
            }

            // The step of a serial phase remembers the records that it has seen.
            retire = isSerial;
        }
        catch (Exception) when (session.Cancellation.IsCancellationRequested)
        {
            if (abort.IsCancellationRequested)
                throw new DataPipeException("WorkerStopped", "The worker was stopped before it finished this part.");
        }
        catch (Exception error)
        {
            Fail(task, (error as DataPipeException)?.ErrorId ?? "PartFailed", session.Redact(error.Message));
        }
        finally
        {
            sessions.Return(session, retire);
        }
    }

    /// <summary>Null if there is nothing to do.</summary>
    private RunState? Start(Core.Store.StoreSession session, TaskId task)
    {
        var ledger = new RunLedger(store, session, task.RunId);
        if (ledger.State is not { } state || !state.Wants(task))
            return null;
        var starts = session.Number(
            $"update queue_tasks set starts = starts + 1 where {TaskId.Where} and summary is null returning starts",
            task.Parameters
        );
        if (starts > MaxStarts)
            ledger.End(RunStatus.Failed, "PartFailed", _ =>
                $"Workers began {task} {MaxStarts} times, and each was stopped or died before it was done."
            );
        else if (state.Status == RunStatus.Queued)
            session.Execute("update pipeline_runs set status = 'Running' where id = @run", ("run", task.RunId));
        return starts is > 0 and <= MaxStarts ? state : null;
    }

    private void Fail(TaskId task, string errorId, string reason)
    {
        var triesAgain = store.Change(
            task.RunId,
            session =>
            {
                var ledger = new RunLedger(store, session, task.RunId);
                var failures =
                    ledger.State?.Wants(task) != true
                        ? 0
                        : session.Number(
                            $"update queue_tasks set failures = failures + 1 where {TaskId.Where} and summary is null returning failures",
                            task.Parameters
                        );

                // Refused logins, repeated by every part, could lock the account.
                if (failures < MaxFailures && (failures == 0 || errorId != "AccessDenied"))
                    return failures > 0;
                ledger.End(RunStatus.Failed, errorId, _ =>
                    $"{reason} (Part {task.Part + 1} failed {(failures == 1 ? "" : $"{failures} times, last ")}on {Environment.MachineName}.)"
                );
                return false;
            },
            abort
        );
        options.Warn($"Could not finish {task}{(triesAgain ? ", which will be tried again" : "")}. {reason}");
        if (triesAgain)
            throw new DataPipeException(errorId, reason);
    }
}
