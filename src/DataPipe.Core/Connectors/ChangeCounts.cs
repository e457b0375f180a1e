namespace DataPipe.Core.Connectors;

/// <summary>What came of an output's records, or would. The counts of rows are null for requests.</summary>
internal sealed record ChangeCounts
{
    public long Written { get; init; }

    public long Failed { get; init; }

    public long Unknown { get; init; }

    public long? Inserted { get; init; }

    public long? Updated { get; init; }

    public long? Deleted { get; init; }

    public long? Unchanged { get; init; }
}
