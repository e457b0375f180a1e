using System.Runtime.InteropServices;
using DataPipe.Core.Engine.Counts;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Hosting;
using DataPipe.Core.Rules;

namespace DataPipe.Core.Engine;

/// <summary>Some records, with all that a thread needs to take them through the steps. Reused, and on one thread at a time.</summary>
internal sealed class RecordBatch
{
    private readonly List<RecordState> _pool = [];
    private readonly List<RecordState> _records = [];
    private readonly Dictionary<object, object> _states = new(ReferenceEqualityComparer.Instance);
    private readonly RecordProvenance _provenance;
    private RecordBatch? _child;
    private (object? Owner, object State) _last;

    /// <summary>A batch whose counts go nowhere.</summary>
    public RecordBatch(RunContext run)
        : this(run.Environment, new BatchCounts(run.Plan)) { }

    public RecordBatch(RunEnvironment environment, BatchCounts counts)
    {
        _provenance = new RecordProvenance(counts.Plan);
        Scope = new Scope(environment) { Text = Rows.Text, Provenance = _provenance };
        Counts = counts;
    }

    /// <summary>The rows that a reader fills, and the text that all values here may borrow.</summary>
    public RowBatch Rows { get; } = new();

    public Scope Scope { get; }

    public RuleLog Log { get; } = new();

    /// <summary>Grows over all the records that this carries.</summary>
    public BatchCounts Counts { get; }

    /// <summary>The batch's place in the input while batches run side by side; else null.</summary>
    public long? Turn { get; set; }

    /// <summary>False while an expanding step has more records to make in the same turn.</summary>
    public bool EndsTurn { get; set; } = true;

    /// <summary>How many records <see cref="Add"/> has given out.</summary>
    public int Count { get; private set; }

    /// <summary>The records that are being worked on, in order, those that have ended included.</summary>
    public Span<RecordState> Records => CollectionsMarshal.AsSpan(_records);

    /// <summary>Of the records, those that are still on their way through a segment.</summary>
    public List<RecordState> Alive { get; } = [];

    /// <summary>Of those alive, the records that the step at hand runs for.</summary>
    public List<RecordState> Admitted { get; } = [];

    /// <summary>The records that <see cref="HoldBack"/> took out.</summary>
    public List<RecordState> Held { get; } = [];

    /// <summary>The batch for the records that an expanding step makes of these, whose text they borrow.</summary>
    public RecordBatch Child => _child ??= new RecordBatch(Scope.Environment, Counts);

    public void Clear()
    {
        Rows.Clear();
        _records.Clear();
        Count = 0;
    }

    /// <summary>A record for the caller to begin.</summary>
    [MethodImpl(Hot.Inline)]
    public RecordState Add()
    {
        if (Count == _pool.Count)
            _pool.Add(new RecordState());
        var record = _pool[Count++];
        _records.Add(record);
        return record;
    }

    /// <summary>Puts a record of another batch among these.</summary>
    public void Include(RecordState record) => _records.Add(record);

    /// <summary>Narrows <see cref="Records"/> to some of those that were added.</summary>
    public void Select(int start, int count)
    {
        _records.Clear();
        _records.AddRange(CollectionsMarshal.AsSpan(_pool).Slice(start, count));
    }

    /// <summary>Moves the records that have not ended, or all of them, from <see cref="Records"/> to <see cref="Held"/>.</summary>
    [MethodImpl(Hot.Path)]
    public void HoldBack(bool all = false)
    {
        Held.Clear();
        var records = Records;
        var ended = 0;
        foreach (var record in records)
        {
            if (all || record.Status == RecordStatus.Written)
                Held.Add(record);
            else
                records[ended++] = record;
        }

        CollectionsMarshal.SetCount(_records, ended);
    }

    /// <summary>The buffers that somebody keeps with this batch between two phases, and reuses.</summary>
    [MethodImpl(Hot.Inline)]
    public T StateOf<T>(object owner)
        where T : class, new()
    {
        if (_last.Owner != owner)
            _last = (owner, CollectionsMarshal.GetValueRefOrAddDefault(_states, owner, out _) ??= new T());
        return (T)_last.State;
    }

    /// <summary>Points rules and expressions at a record.</summary>
    [MethodImpl(Hot.Inline)]
    public void Focus(RecordState record)
    {
        _provenance.Record = record;
        Scope.Record = record.Current;
        Scope.Input = record.InputAtHand;
        Scope.DecimalComma = record.DecimalComma;
    }
}
