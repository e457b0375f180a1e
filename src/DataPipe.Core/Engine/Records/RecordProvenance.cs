using DataPipe.Core.Hosting;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine.Records;

/// <summary>Tells expressions about the record on which a batch is focused.</summary>
internal sealed class RecordProvenance(Plan plan) : IProvenance
{
    public RecordState Record { get; set; } = null!;

    public string Input => Record.Origin.Input?.Name ?? Step.InputName;

    public string? File => Record.Source;

    public long Line => Record.Line;

    public Row FetchInput() => Record.Input;

    public (string Source, double Confidence)? Of(FieldPath field)
    {
        if (field.Get(Record.Current).IsBlank)
            return null;

        var claim = Record.ClaimOn(plan.Fields.TargetOf(field.Name));
        return (Claim.NameOf(claim.Source, plan), claim.Confidence);
    }
}
