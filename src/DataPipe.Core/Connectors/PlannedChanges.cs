namespace DataPipe.Core.Connectors;

/// <summary>All the records for one output that changes a table or a service, once the run has computed them.</summary>
internal abstract class PlannedChanges
{
    /// <summary>The same for all attempts at one run's output, and for no other.</summary>
    public required string Id { get; init; }

    public required long Count { get; init; }

    /// <summary>Every field that any record has, in the order first seen. With no records, the columns as far as known.</summary>
    public required IReadOnlyList<string> Columns { get; init; }

    /// <summary>How many records were rejected before they got here.</summary>
    public long Rejected { get; init; }

    /// <summary>Of those rejects, how many have a key that is not known for sure.</summary>
    public long RejectedWithUnknownKey { get; init; }

    /// <summary>The keys of the other rejects, in the order of <see cref="ChangeTarget.KeyFields"/>. Their rows must stay.</summary>
    public IEnumerable<IReadOnlyList<Value>> ProtectedKeys { get; init; } = [];

    /// <summary>True when the records are rejects that were fed back, which say nothing about the other rows.</summary>
    public bool ArePart { get; init; }

    /// <summary>True when an earlier output changes a table first, so that a preview cannot tell which rows will be there.</summary>
    public bool FollowsOtherChanges { get; init; }

    /// <summary>
    /// The records in order, as often as needed. A row's line is its number from 1, and a batch is valid until the next
    /// is taken.
    /// </summary>
    public abstract IEnumerable<RowBatch> Read();
}
