using DataPipe.Core.Engine.Counts;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine;

/// <summary>
/// Moves records from their sources through segments to a sink: <see cref="Read"/> or <see cref="Add"/> any number of times, then
/// <see cref="Finish"/>, all on one thread. It serves a local run, an output's own steps and a task on the queue alike.
/// </summary>
internal sealed class Driver(RunContext run, StageSet stages, IReadOnlyList<Segment> segments, RecordSink sink)
{
    /// <summary>How long a piped record may wait for others to share its batch, as long as more keep coming.</summary>
    private const long LongestWaitMilliseconds = 250;

    private readonly List<BatchCounts> _counts = [];
    private DeclaredFields? _shared;
    private Pass? _pipedPass;
    private RecordBatch? _piped;
    private long _waitingSince;
    private long _handedIn;
    private long _taken;
    private int _grownWindow;

    /// <summary>Called often on the caller's thread, with the records taken so far and the share of the input that they are.</summary>
    public Action<long, double?>? Tick { get; init; }

    /// <summary>What records must pass before the first of the segments; null where they are no input's, or no field has rules.</summary>
    public InputScreen? Screen { get; init; }

    /// <summary>Makes the workers end soon.</summary>
    public Action Abort { get; init; } = () => { };

    /// <summary>What the sources and steps have counted so far.</summary>
    public RunTotals Totals()
    {
        var totals = new RunTotals(run.Plan);
        lock (_counts)
            _counts.ForEach(counts => totals.Add(counts, run));
        return totals;
    }

    /// <summary>Takes a source's records as far as the first barrier.</summary>
    /// <param name="ownSteps">Steps that only this source's records pass, before all others.</param>
    /// <param name="shared">Fields that its records get, as nulls, once they have passed those.</param>
    public void Read(RecordSource source, StepChain? ownSteps = null, DeclaredFields? shared = null)
    {
        var own = ownSteps?.Segments ?? [];
        IReadOnlyList<Segment> all = [.. own, .. segments];
        _shared = shared;
        Run(source, PassFrom(all, 0, source));

        // The source's own steps have seen their last record.
        for (var index = 0; index < own.Count; index++)
            FinishSegment(all, index);

        _shared = null;
    }

    /// <summary>Takes one record that the caller writes into a row.</summary>
    public void Add<T>(T item, Action<T, Row> write)
    {
        _piped ??= NewBatch();
        _pipedPass ??= PassFrom(segments, 0, source: null);
        if (_piped.Rows.Count == 0)
            _waitingSince = Environment.TickCount64;
        write(item, _piped.Rows.Add(++_handedIn));

        var hasWaited =
            stages.RemoteBatchSize == 0 || Environment.TickCount64 - _waitingSince > LongestWaitMilliseconds;
        if ((sink.Streams && hasWaited) || _piped.Rows.Count >= Math.Min(WindowOf(_pipedPass), RowBatch.PreferredRows))
            RunPiped();
    }

    /// <summary>Runs what is left of the records handed in, and then what each step in turn has held back or still makes.</summary>
    public void Finish()
    {
        if (_piped is { Rows.Count: > 0 })
            RunPiped();

        for (var index = 0; index < segments.Count; index++)
            FinishSegment(segments, index);
    }

    private void FinishSegment(IReadOnlyList<Segment> all, int index)
    {
        // A barrier's memory and scratch files are freed before the next one is emptied.
        using var barrier = stages.BarrierAfter(all[index]);
        using var source = barrier?.Release() ?? LastRecordsOf(all[index]);
        if (source is null)
            return;
        _taken = 0;
        Run(source, PassFrom(all, index + 1, source));
    }

    private RecordSource? LastRecordsOf(Segment segment) =>
        segment.Flow == StepFlow.EachRecord ? null : stages[segment.Steps[0]].Action?.AfterLastRecord();

    private Pass PassFrom(IReadOnlyList<Segment> all, int start, RecordSource? source)
    {
        var ahead = all.Skip(start).ToList();
        var end = ahead.FindIndex(segment => stages.BarrierAfter(segment) is not null);
        // The source's own segments stand before the driver's.
        var ownAhead = ahead.Count - segments.Count;
        var enters = Screen is not null && ownAhead >= 0 && (end < 0 || end >= ownAhead);
        var route = new Route(run, stages, end < 0 ? ahead : ahead[..(end + 1)], source?.StartsRecords ?? true)
        {
            Shared = _shared,
            Entry = enters ? (Screen!, ahead.Take(ownAhead).Sum(segment => segment.Steps.Count)) : null,
        };
        var next = end < 0 ? null : stages.BarrierAfter(ahead[end]);
        var facts = new ThreadingFacts
        {
            ThrottleLimit = run.Workers,
            RunsUserCode = run.Plan.NeedsCallerThread,
            HasListener = run.Listener is not null,
            UsesUserFormat = source?.NeedsCallerThread == true || sink.NeedsCallerThread,
            Streams = sink.Streams,
            MakesCalls = stages.MakesCalls,
            MakesRemoteCalls = stages.RemoteBatchSize > 0,
            IsRationed = stages.Rationing.IsOn,
            Explains = run.Explains,
        };

        // Rejects wait in a pause too, so the steps after it hear of them later.
        var watchers = stages.RejectWatchersIn(next is Pause ? ahead[..end] : ahead);
        return new Pass(route, next, watchers, sink, Threading.Choose(facts));
    }

    private RecordBatch NewBatch()
    {
        var counts = new BatchCounts(run.Plan);
        lock (_counts)
            _counts.Add(counts);
        return new RecordBatch(run.Environment, counts);
    }

    private void RunPiped()
    {
        InputRecords.Begin(_piped!, RecordOrigin.None, run);
        RunHere(_piped!, _pipedPass!, null);
        _piped!.Clear();
    }

    private void Run(RecordSource source, Pass pass)
    {
        if (pass.Threading.Workers > 0)
        {
            RunOnWorkers(source, pass);
            return;
        }

        for (var batch = NewBatch(); source.Fill(batch); source.Release(batch))
        {
            source.Load(batch);
            RunHere(batch, pass, source);
        }
    }

    private void RunOnWorkers(RecordSource source, Pass pass)
    {
        var turn = 0L;
        bool Fill(Job job)
        {
            job.Batch.Turn = pass.Threading.Workers > 1 ? turn++ : null;
            return source.Fill(job.Batch);
        }

        void Process(Job job)
        {
            source.Load(job.Batch);
            job.Parts = pass.Prepare(job.Batch).GetEnumerator();
            job.Parts.MoveNext();
        }

        // Nearly always there is one part. Further ones are made here, in their turn, so that memory stays bounded.
        void Deliver(Job job)
        {
            do
            {
                pass.Deliver(job.Parts!.Current);
            } while (job.Parts.MoveNext());
            source.Release(job.Batch);
            _taken += job.Batch.Count;
        }

        var pump = new BatchPump<Job>(pass.Threading.Workers, () => new Job(NewBatch()), Fill, Process)
        {
            DeliversAnywhere = sink.DeliversOnAnyThread,
        };
        pump.Run(Deliver, () => Report(source), Abort);
    }

    private void RunHere(RecordBatch batch, Pass pass, RecordSource? source)
    {
        for (var start = 0; start < batch.Count; )
        {
            var count = Math.Min(batch.Count - start, WindowOf(pass));
            batch.Select(start, count);
            foreach (var part in pass.Prepare(batch))
                pass.Deliver(part);

            start += count;
            _grownWindow = Math.Min(2 * Math.Max(_grownWindow, stages.RemoteBatchSize), RowBatch.PreferredRows);
            _taken += count;
            Report(source);
        }
    }

    private void Report(RecordSource? source)
    {
        run.Environment.Cancellation.ThrowIfCancellationRequested();
        Tick?.Invoke(_taken, source?.Fraction);
    }

    private int WindowOf(Pass pass) =>
        pass.Threading.Window switch
        {
            WindowKind.OneRecord => 1,
            WindowKind.Growing => Math.Max(_grownWindow, stages.RemoteBatchSize),
            _ => int.MaxValue,
        };

    private sealed class Job(RecordBatch batch)
    {
        public RecordBatch Batch => batch;

        public IEnumerator<RecordBatch>? Parts { get; set; }
    }
}
