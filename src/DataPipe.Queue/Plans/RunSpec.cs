using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Runs.History;
using DataPipe.Core.Runs.Outputs;
using DataPipe.Core.Store;
using DataPipe.Queue.Storage;

namespace DataPipe.Queue.Plans;

/// <summary>What was asked of a queued run, as it is stored. It holds no secret.</summary>
internal sealed record RunSpec
{
    private const long Version = 2;

    /// <summary>As <see cref="StoredPlan"/> encodes it.</summary>
    public required Value Plan { get; init; }

    /// <summary>All of them in order, with null for those that are <see cref="Withheld"/>.</summary>
    public required ValueMap Parameters { get; init; }

    /// <summary>The parameters that are secret, which each worker must be given itself.</summary>
    public required IReadOnlyList<string> Withheld { get; init; }

    public required ValueMap Meta { get; init; }

    public required DateTimeOffset Now { get; init; }

    public required bool KeepsRecords { get; init; }

    public required int PartSize { get; init; }

    /// <summary>The plan's <c>output</c> settings.</summary>
    public required Value Output { get; init; }

    public required string? OutputFormat { get; init; }

    public required string? OutputPath { get; init; }

    public required string? RejectPath { get; init; }

    /// <summary>True when receiving it takes the plan: for its outputs, its expectations or its inputs' names.</summary>
    public required bool NeedsPlanToReceive { get; init; }

    /// <inheritdoc cref="Core.Engine.RunContext.ReadsRejects"/>
    public bool ReadsRejects { get; init; }

    public ResultColumns? Columns { get; init; }

    /// <summary>The files that the submit read. Null in version 1.</summary>
    public ProtectedFiles? Read { get; init; }

    public static RunSpec Load(QueueStore store, string runId, CancellationToken cancellation)
    {
        var stored = store.Read(
            session =>
                session.Query(
                    "select spec from queue_runs where run_id = @run",
                    row => row.Bytes("spec")!,
                    ("run", runId)
                ),
            cancellation
        );
        var map = ValueCodec
            .Decode(stored.SingleOrDefault() ?? throw RunHistory.NotFound(runId, store.Data.Name))
            .AsMap;
        if (map["version"].Int64OrZero() is not (1 or Version))
            throw new DataPipeException(
                "NewerStore",
                $"Run {runId} was submitted by a newer DataPipe. Update this one."
            )
            {
                File = store.Data.Name,
            };

        return new RunSpec
        {
            Plan = map["plan"],
            Parameters = map["parameters"].AsMap,
            Withheld = StoredLists.ToTexts(map["withheld"]),
            Meta = map["meta"].AsMap,
            Now = map["now"].AsInstant,
            KeepsRecords = map["keepsRecords"].AsBoolean,
            PartSize = (int)map["partSize"].Int64OrZero(),
            Output = map["output"],
            OutputFormat = RunJson.Text(map["outputFormat"]),
            OutputPath = RunJson.Text(map["outputPath"]),
            RejectPath = RunJson.Text(map["rejectPath"]),
            NeedsPlanToReceive = map["needsPlanToReceive"] == true,
            ReadsRejects = map["readsRejects"] == true,
            Columns = ResultColumns.FromValues(map["columns"], map["outputColumns"]),
            Read = map["read"].IsNull ? null : ProtectedFiles.FromValue(map["read"].AsMap),
        };
    }

    public byte[] Encode() =>
        ValueCodec.Encode(
            ValueMap.Of(
                ("version", Version),
                ("plan", Plan),
                ("parameters", Parameters),
                ("withheld", Value.List([.. Withheld.Select(Value.Text)])),
                ("meta", Meta),
                ("now", Value.Date(Now)),
                ("keepsRecords", KeepsRecords),
                ("partSize", PartSize),
                ("output", Output),
                ("outputFormat", OutputFormat),
                ("outputPath", OutputPath),
                ("rejectPath", RejectPath),
                ("needsPlanToReceive", NeedsPlanToReceive),
                ("readsRejects", ReadsRejects),
                ("columns", Columns?.ResultValue ?? default),
                ("outputColumns", Columns?.OutputsValue ?? default),
                ("read", Read is null ? Value.Null : Read.ToValue())
            )
        );
}
