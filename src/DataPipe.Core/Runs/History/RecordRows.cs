using DataPipe.Core.Hosting;
using DataPipe.Core.Store;

namespace DataPipe.Core.Runs.History;

/// <summary>Records as rows of <c>pipeline_records</c>. Each is a masked map with the keys source, line, status, cost, input, result, steps and errors.</summary>
internal static class RecordRows
{
    private static readonly string[] Columns =
    [
        "run_id",
        "position",
        "source",
        "line",
        "status",
        "cost",
        "input",
        "result",
        "steps",
        "errors",
    ];

    /// <summary>Writes records as the ones that follow the first <paramref name="before"/>.</summary>
    public static void Write(StoreSession session, string runId, long before, IEnumerable<ValueMap> records) =>
        session.Insert(
            "pipeline_records",
            Columns,
            records.Select(
                (record, index) =>
                    new object?[]
                    {
                        runId,
                        before + index + 1,
                        RunJson.Text(record["source"]),
                        record["line"].Int64OrZero(),
                        Enum.Parse<RecordStatus>(record["status"].ToText(), ignoreCase: true).ToString(),
                        record["cost"].DecimalOrZero(),
                        ToJson(record["input"]),
                        ToJson(record["result"]),
                        ToJson(record["steps"]),
                        ToJson(record["errors"]),
                    }
            )
        );

    public static void RemoveAfter(StoreSession session, string runId, long position) =>
        session.Execute(
            "delete from pipeline_records where run_id = @id and position > @position",
            ("id", runId),
            ("position", position)
        );

    public static RunRecord Read(StoreRow row, IHost host) =>
        new()
        {
            RunId = row.Text("run_id")!,
            Position = row.Number("position"),
            Source = row.Text("source"),
            Line = row.Number("line"),
            Status = row.Choice<RecordStatus>("status"),
            Cost = row.Money("cost") ?? 0,
            Input = host.ToObject(RunRows.FromJson(row, "input")),
            Result = host.ToObject(RunRows.FromJson(row, "result")),
            Steps = ToList(RunRows.FromJson(row, "steps"), host),
            Errors = ToList(RunRows.FromJson(row, "errors"), host),
        };

    private static object?[] ToList(Value list, IHost host) =>
        list.Kind == ValueKind.List ? [.. list.AsList.Select(item => host.ToObject(item))] : [];

    private static JsonColumn ToJson(in Value value) => RunRows.ToJson(value.WithFiniteNumbers());
}
