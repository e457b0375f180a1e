using System.Runtime.InteropServices;
using DataPipe.Core.Hosting;
using DataPipe.Core.Rules;

namespace DataPipe.Core.Engine;

/// <summary>One batch with all that a thread needs to take it through the steps. Reused, and on one thread at a time.</summary>
internal sealed class Work
{
    private readonly List<RecordState> _records = [];

    public Work(RunContext run)
    {
        Scope = new Scope(run.Environment) { Text = Batch.Text };
        Tally = new Tally(run.Plan);
    }

    public RowBatch Batch { get; } = new();

    public Scope Scope { get; }

    public RuleLog Log { get; } = new();

    /// <summary>Grows over all the batches that this carries.</summary>
    public Tally Tally { get; }

    /// <summary>The batch's place in the input while batches run side by side; else null.</summary>
    public long? Turn { get; set; }

    /// <summary>Whatever the feed needs to know of the batch between its two phases.</summary>
    public object? Origin { get; set; }

    public int Count { get; private set; }

    public Span<RecordState> Records => CollectionsMarshal.AsSpan(_records)[..Count];

    /// <summary>Duplicates that were merged into these records and are not among them.</summary>
    public long Absorbed { get; set; }

    // Room for the runner's and the output's lists.
    public List<RecordState> Alive { get; } = [];

    public List<RecordState> Admitted { get; } = [];

    public List<Row> Written { get; } = [];

    public List<Row> Rejects { get; } = [];

    public ByteBuffer Encoded { get; } = new();

    public ByteBuffer EncodedRejects { get; } = new();

    public void Clear()
    {
        Batch.Clear();
        (Count, Absorbed) = (0, 0);
    }

    /// <summary>A record for the caller to begin.</summary>
    [MethodImpl(Hot.Inline)]
    public RecordState Add()
    {
        if (Count == _records.Count)
            _records.Add(new RecordState());
        return _records[Count++];
    }

    /// <summary>Points rules and expressions at a record.</summary>
    [MethodImpl(Hot.Inline)]
    public void Focus(RecordState record)
    {
        Scope.Record = record.Current;
        Scope.Input = record.Input;
        Scope.DecimalComma = record.DecimalComma;
    }
}
