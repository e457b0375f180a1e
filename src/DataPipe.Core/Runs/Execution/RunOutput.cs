using System.Runtime.InteropServices;
using DataPipe.Core.Engine;
using DataPipe.Core.Files;
using DataPipe.Core.Formats;
using DataPipe.Core.Steps.Unique;

namespace DataPipe.Core.Runs;

/// <summary>Where records end: counts each exactly once, and hands it to its file or to the observer.</summary>
internal sealed class RunOutput(RunRequest request, RunContext context, PipelineRun run, IRunObserver observer) : IDisposable
{
    private OutputFile? _output;
    private OutputFile? _rejects;
    private string? _rejectPath;

    public ErrorLedger Errors { get; } = new(context);

    /// <summary>Takes the story of each record, when the history keeps those.</summary>
    public Action<IReadOnlyList<ValueMap>>? KeepStories { get; init; }

    public bool NeedsCallerThread => _output?.Format.NeedsCallerThread == true || _rejects?.Format.NeedsCallerThread == true;

    /// <summary>True when somebody takes records as they come, and may stop the run after any of them.</summary>
    public bool Streams => !request.WhatIf && (request.OutputPath is null || request.Detailed);

    public static string? RejectPathOf(RunRequest request) =>
        request.RejectPath ?? (request.OutputPath is { } output && !StagedFile.IsDevice(output) ? output + RejectFile.DefaultSuffix : null);

    /// <summary>Stages the files, so that a place that cannot be written is known before anything is read or bought.</summary>
    public void Open(Func<Shape?> emptyShape)
    {
        if (request.WhatIf)
            return;
        _rejectPath = RejectPathOf(request);
        if (_rejectPath is not null && (_rejectPath == request.OutputPath || request.InputPaths.Contains(_rejectPath)) && !StagedFile.IsDevice(_rejectPath))
            throw new DataPipeException("InvalidPath", "The rejects would replace the run's input or output. Name another file with -RejectPath.") { File = _rejectPath };
        if (request.OutputPath is not null)
            _output = OutputFile.Create(request.OutputPath, request.Output with { Layout = ItemLayout.List, EmptyShape = emptyShape, Warn = observer.Warn, Cancellation = context.Environment.Cancellation }, request.Formats);
        if (_rejectPath is not null)
            _rejects = RejectFile.Create(_rejectPath, request.Formats, observer.Warn);
    }

    /// <summary>Does all for these records that need not be done in order. Runs on any thread.</summary>
    /// <param name="areHeld">True if those that are still alive go on to more steps.</param>
    public void Prepare(ReadOnlySpan<RecordState> records, Work work, bool areHeld)
    {
        work.Written.Clear();
        work.Rejects.Clear();
        foreach (var record in records)
        {
            if (record.Status == RecordStatus.Written && areHeld)
                continue;
            context.Listener?.Commit(record);
            if (record.Status == RecordStatus.Written)
            {
                record.Current.Line = record.Input.Line;
                work.Tally.After.Count(record.Current, record);
                work.Written.Add(record.Current);
            }
            else if (record.Status == RecordStatus.Rejected && _rejects is not null)
            {
                work.Rejects.Add(RejectFile.ToRow(record));
            }
        }

        _output?.Encode(CollectionsMarshal.AsSpan(work.Written), work.Encoded);
        _rejects?.Encode(CollectionsMarshal.AsSpan(work.Rejects), work.EncodedRejects);
    }

    /// <summary>Finishes what <see cref="Prepare"/> began, in input order, on the caller's thread.</summary>
    public void Deliver(ReadOnlySpan<RecordState> records, Work work, HeldRecords? held)
    {
        if (work.Written.Count > 0)
            _output?.Write(CollectionsMarshal.AsSpan(work.Written), work.Encoded);
        if (work.Rejects.Count > 0)
            _rejects?.Write(CollectionsMarshal.AsSpan(work.Rejects), work.EncodedRejects);
        (run.Read, run.Filtered, work.Absorbed) = (run.Read + work.Absorbed, run.Filtered + work.Absorbed, 0);

        var tells = !request.WhatIf && (context.Explains || _output is null || _rejects is null);
        foreach (var record in records)
        {
            if (record.Status == RecordStatus.Written && held is not null)
            {
                held.Add(record);
                continue;
            }

            Count(record);
            if (tells)
                Tell(record);
            if (run.Rejected > request.MaxRejects && !request.WhatIf)
                throw TooManyRejects(record);
        }
    }

    /// <summary>Puts the files in their places, but only when both are whole on disk.</summary>
    public void Commit()
    {
        var rejects = run.Rejected > 0 ? _rejects : null;
        _output?.Complete();
        rejects?.Complete();
        context.Environment.Cancellation.ThrowIfCancellationRequested();

        // Rejects first: if the output is also the input, they are the only other copy of those records.
        rejects?.Commit();
        _output?.Commit();
        run.RejectPath = rejects is null ? null : _rejectPath;

        // An earlier run's rejects would pass for this one's.
        if (rejects is null && _rejectPath is not null && !StagedFile.IsDevice(_rejectPath))
            FileErrors.Ignore(() => File.Delete(_rejectPath));
    }

    public void Dispose()
    {
        _output?.Dispose();
        _rejects?.Dispose();
    }

    private void Count(RecordState record)
    {
        run.Read++;
        if (record.Status == RecordStatus.Written)
            run.Written++;
        else if (record.Status == RecordStatus.Rejected)
            run.Rejected++;
        else
            run.Filtered++;
        if (record.Errors.Count == 0)
            return;
        run.WithErrors += record.Status == RecordStatus.Written ? 1 : 0;
        Errors.Add(record);
    }

    private void Tell(RecordState record)
    {
        var story = context.Explains ? new RecordStory(record, context) : null;
        KeepStories?.Invoke([story!.ToHistory()]);
        if (request.Detailed)
        {
            observer.OnResult(story!.ToResult());
        }
        else if (record.Status == RecordStatus.Written && _output is null)
        {
            observer.OnRecord(record.Current);
        }
        else if (record.Status == RecordStatus.Rejected && _rejects is null)
        {
            var input = request.Host?.ToObject(record.Input.ToValue());
            observer.OnReject(new Reject { Source = record.Source, Line = record.Input.Line, Step = RejectFile.StepOf(record), Errors = record.Errors.ToArray(), Record = input });
        }
    }

    private DataPipeException TooManyRejects(RecordState last) =>
        new("TooManyRejects", $"More than {request.MaxRejects} records were rejected, which is the limit set with -MaxRejects. This one: {last.Errors[^1]} Most often: {Errors.Summaries[0]}.")
        {
            File = last.Source,
            Line = last.Input.Line,
        };
}
