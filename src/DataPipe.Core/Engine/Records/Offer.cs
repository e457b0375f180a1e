using DataPipe.Core.Rules;

namespace DataPipe.Core.Engine.Records;

/// <summary>A value that was offered for a field, and what became of it. Its values borrow no text.</summary>
/// <param name="File">The file of the record for which it was offered.</param>
internal sealed record Offer(string Source, string? File, long Line, Value Value, Claim Claim)
{
    public Claim Claim { get; set; } = Claim;

    public string Field { get; set; } = "";

    public bool Won { get; set; } = true;

    public string Reason { get; set; } = "the only value";

    public List<RuleChange> Changes { get; init; } = [];

    public List<string> Passed { get; init; } = [];

    public Offer Copy() => this with { Changes = [.. Changes], Passed = [.. Passed] };
}
