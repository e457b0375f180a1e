namespace DataPipe.Tests.Runs;

/// <summary>Runs and records with every property set, as the engine would hand them over.</summary>
internal static class SampleRuns
{
    public static readonly DateTimeOffset Start = new(2030, 1, 2, 3, 4, 5, TimeSpan.Zero);

    public static PipelineRun Running(string id = "run1") =>
        new()
        {
            Id = id,
            Name = "leads",
            StartedAt = Start,
        };

    public static PipelineRun Finished(string id = "run1") =>
        new()
        {
            Id = id,
            Name = "leads",
            Status = RunStatus.CompletedWithErrors,
            StartedAt = Start,
            Duration = TimeSpan.FromMilliseconds(83_250),
            Read = 12_000,
            Written = 11_200,
            Rejected = 500,
            Filtered = 300,
            WithErrors = 12,
            Cost = 40.10m,
            Budget = 50,
            PlanHash = "9f2c41d07be3",
            Machine = "batch-1",
            Inputs =
            [
                new InputInfo
                {
                    Path = "/data/leads.csv",
                    Format = "csv",
                    Encoding = "utf-8",
                    Delimiter = ";",
                    Quote = "\"",
                    Sheet = "Q1",
                    SkippedLines = 2,
                    EmptyRows = 1,
                    DecimalComma = true,
                },
            ],
            OutputPath = "/data/clean.jsonl",
            RejectPath = "/data/clean.jsonl.rejects.jsonl",
            Steps =
            [
                new()
                {
                    Name = "check",
                    Kind = "validate",
                    Ran = 11_500,
                    Failed = 500,
                    Rejected = 500,
                    Duration = TimeSpan.FromMilliseconds(40),
                },
                new()
                {
                    Name = "unique",
                    Kind = "unique",
                    Ran = 11_500,
                    Filtered = 300,
                    Duration = TimeSpan.FromMilliseconds(18),
                },
                new()
                {
                    Name = "vendor",
                    Kind = "http",
                    Ran = 3188,
                    Skipped = 8000,
                    Failed = 12,
                    Calls = 2005,
                    Reused = 1195,
                    Cost = 40.10m,
                    SavedBySkipping = 160,
                    SavedByReuse = 23.90m,
                    Duration = TimeSpan.FromSeconds(310),
                },
            ],
            Fields =
            [
                new()
                {
                    Name = "email",
                    FilledBefore = 11_900,
                    FilledAfter = 11_200,
                    Sources = new Dictionary<string, long> { ["input"] = 11_200 },
                },
                new()
                {
                    Name = "company",
                    FilledBefore = 3000,
                    FilledAfter = 10_640,
                    Sources = new Dictionary<string, long>
                    {
                        ["input"] = 2800,
                        ["crm"] = 5200,
                        ["vendor"] = 2640,
                    },
                },
            ],
            Errors =
            [
                new()
                {
                    Step = "check",
                    Field = "email",
                    Rule = "email",
                    Rejected = true,
                    Count = 400,
                    Samples =
                    [
                        Sample(17, "Not an address.", "Zoë Müller"),
                        Sample(1042, "Not an address.", "Ada Byron"),
                    ],
                },
                new()
                {
                    Step = "check",
                    Field = "email",
                    Rule = "required",
                    Rejected = true,
                    Count = 100,
                    Samples = [Sample(23, "A value is needed.", "Alan Byron")],
                },
                new()
                {
                    Step = "vendor",
                    Rule = "http",
                    Count = 12,
                    Samples = [Sample(99, "Status 503.", "Grace")],
                },
            ],
        };

    public static ValueMap Record(long line, string status = "written", Value name = default) =>
        ValueMap.Of(
            ("source", "leads.csv"),
            ("line", line),
            ("status", status),
            ("cost", 0.020m),
            ("input", ValueMap.Of(("name", name))),
            ("result", ValueMap.Of(("n", line))),
            ("steps", Value.List([ValueMap.Of(("name", "check"))])),
            ("errors", Value.List([]))
        );

    private static ErrorSample Sample(long line, string message, string name) =>
        new()
        {
            Source = "/data/leads.csv",
            Line = line,
            Message = message,
            Record = $$"""{"name":"{{name}}"}""",
        };
}
