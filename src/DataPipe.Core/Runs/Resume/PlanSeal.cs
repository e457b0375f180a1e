using DataPipe.Core.Engine.Counts;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Runs.Outputs;
using DataPipe.Core.Secrets;
using DataPipe.Core.Store;

namespace DataPipe.Core.Runs.Resume;

/// <summary>
/// All that the apply needs to know of the first half of its run. A resumed apply reads no input and may be given other
/// parameters, so whatever decides a change must be here. This is stored data.
/// </summary>
internal sealed record PlanSeal
{
    public required RunTotals Totals { get; init; }

    public required IReadOnlyList<InputInfo> Inputs { get; init; }

    public required ResultColumns? Columns { get; init; }

    /// <summary>The fields that each output's records have, by the output's number.</summary>
    public required IReadOnlyList<IReadOnlyList<string>> Fields { get; init; }

    public required ProtectedFiles Read { get; init; }

    /// <inheritdoc cref="Engine.RunContext.ReadsRejects"/>
    public required bool ReadsRejects { get; init; }

    public required bool HasOutputPath { get; init; }

    /// <summary>True when the records are added to the file of -OutputPath.</summary>
    public required bool Appends { get; init; }

    public static PlanSeal FromValue(ValueMap stored) =>
        new()
        {
            Totals = StoredTotals.FromValue(stored["totals"].AsMap),
            Inputs = RunJson.ToInputs(stored["inputs"]),
            Columns = ResultColumns.FromValues(stored["columns"], stored["outputColumns"]),
            Fields = [.. stored["fields"].AsList.Select(StoredLists.ToTexts)],
            Read = ProtectedFiles.FromValue(stored["read"].AsMap),
            ReadsRejects = stored["readsRejects"] == true,
            HasOutputPath = stored["hasOutputPath"] == true,
            Appends = stored["appends"] == true,
        };

    public ValueMap ToValue(Redactor secrets) =>
        ValueMap.Of(
            ("totals", StoredTotals.ToValue(Totals, secrets)),
            ("inputs", RunJson.FromInputs(Inputs, secrets)),
            ("columns", Columns?.ResultValue ?? default),
            ("outputColumns", Columns?.OutputsValue ?? default),
            ("fields", StoredLists.ListOf(Fields, StoredLists.FromTexts)),
            ("read", Read.ToValue()),
            ("readsRejects", ReadsRejects),
            ("hasOutputPath", HasOutputPath),
            ("appends", Appends)
        );
}
