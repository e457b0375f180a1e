using System.Text.RegularExpressions;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Formats;
using DataPipe.Core.Formats.Json;
using DataPipe.Core.Plans;
using DataPipe.Core.Runs.Execution;

namespace DataPipe.Core.Runs.Rejects;

/// <summary>
/// Reads a rejects file for <c>-Records record</c>. Each record comes back as its own file gave it: with its types, its
/// decimal comma, the steps of its input, and only the item that failed.
/// </summary>
internal sealed partial class RejectRecords : InputRecords
{
    private const string Record = "record";
    private const string Prefix = Record + ".";

    private readonly RunContext _run;

    private RejectRecords(RowSource rows, PlanInput? input, RunContext run)
        : base(rows, input, run) => _run = run;

    /// <summary>A source for each of the plan's inputs and one for the other rejects; none if the files hold no rejects.</summary>
    public static List<InputRecords> Open(RunRequest request, RunContext run)
    {
        // The plan's own options describe its input, and not the file that a run made of the rejects.
        var given = request.Input;
        var own = request.Plan.Input;
        var options = new ReadOptions
        {
            Format =
                given.Format != own.Format ? given.Format : RejectFile.FormatOf(request.InputPaths[0], run.Formats),
            Encoding = given.Encoding != own.Encoding ? given.Encoding : null,
            Delimiter = given.Delimiter != own.Delimiter ? given.Delimiter : null,
            Sheet = given.Sheet != own.Sheet ? given.Sheet : null,
            Cancellation = run.Environment.Cancellation,
        };
        if (
            !Record.Equals(given.Records, StringComparison.OrdinalIgnoreCase)
            || !HoldsRejects(request.InputPaths[0], options, run)
        )
            return [];

        var inputs = run.Plan.Inputs.Where(input => input.Name != Step.InputName).Append(null);
        return
        [
            .. inputs.Select(input => new RejectRecords(
                new FileRows(request.InputPaths, options with { Warn = input is null ? run.Warn : null }, run.Formats),
                input,
                run
            )),
        ];
    }

    public override void Load(RecordBatch batch)
    {
        Rows.Parse(batch.Rows);
        foreach (var row in batch.Rows.Rows)
        {
            var reject = row is { IsRecord: true, Problem: null } ? row.ToValue().AsMap : ValueMap.Empty;
            if (_run.Plan.Inputs.FirstOrDefault(input => input.Name == reject["input"].ToText()) != Input)
                continue;

            if (reject.Count > 0)
                Unwrap(reject, row, batch.Rows.Source);
            var hasDecimalComma = reject["decimalComma"].ToText().Equals("true", StringComparison.OrdinalIgnoreCase);
            Begin(row, batch, OriginOf(batch.Rows.Source), hasDecimalComma, _run).Items = ItemsOf(reject);
        }
    }

    private static bool HoldsRejects(string path, ReadOptions options, RunContext run)
    {
        // A pipe has no length, and looking into it would eat its rows.
        if (new FileInfo(path).Length == 0)
            return false;
        try
        {
            using var file = InputFile.Open(path, options, run.Formats);
            var names = file.ReadRows().FirstOrDefault()?.Shape.Names ?? [];
            return names.Any(name => name.StartsWith(Prefix, StringComparison.Ordinal))
                || (names.Contains(Record) && names.Contains("step"));
        }
        catch (DataPipeException)
        {
            // The ordinary reader tells what is wrong with it.
            return false;
        }
    }

    private static ValueMap? ItemsOf(ValueMap reject)
    {
        if (reject["item"].Kind == ValueKind.Map)
            return reject["item"].Detach().AsMap;

        var cells = reject
            .Where(cell => cell.Key.StartsWith("item.", StringComparison.Ordinal) && !cell.Value.IsBlank)
            .ToList();
        return cells.Count == 0
            ? null
            : ValueMap.From(cells.Select(cell => KeyValuePair.Create(cell.Key["item.".Length..], cell.Value.Detach())));
    }

    private static void Unwrap(ValueMap reject, Row row, string? file)
    {
        try
        {
            var types =
                reject["types"].IsText && !reject["types"].IsBlank
                    ? JsonFormat.Parse(reject["types"].AsString)
                    : reject["types"];
            var record = reject[Record].IsContainer
                ? RecordTypes.WithDates(reject[Record], types)
                : FromCells(reject, types);
            row.Set(record);
            if (record.Kind == ValueKind.Map)
                CheckSurplus(reject, record.AsMap, row);
        }
        catch (DataPipeException error)
        {
            row.Problem = new DataPipeException(
                error.ErrorId,
                $"The column 'types' of this reject was changed. {error.Reason}"
            )
            {
                File = file,
                Line = row.Line,
            };
        }
    }

    private static Value FromCells(ValueMap reject, Value types)
    {
        var cells = reject.Where(cell => cell.Key.StartsWith(Prefix, StringComparison.Ordinal)).ToDictionary();
        if (cells.Count == 0 || !reject[Record].IsBlank)
            return reject[Record];

        // A column that only other rejects have is blank here. One that was filled in by hand is a new field.
        var isTyped = types.Kind == ValueKind.Map && types.AsMap.Count > 0;
        var record = new MapBuilder().SetAll(
            isTyped ? RecordTypes.FromCells(types, Record, cells).AsMap : ValueMap.Empty
        );
        foreach (
            var (name, cell) in reject.Where(cell => cells.ContainsKey(cell.Key) && !(isTyped && cell.Value.IsBlank))
        )
            record.Set(name[Prefix.Length..], cell);
        return record.Build();
    }

    // A row with more cells than its header was kept with all of them. Until they are gone, its values are still shifted.
    private static void CheckSurplus(ValueMap reject, ValueMap record, Row row)
    {
        var message = new FieldPath("errors.0.message").TryGet(reject, out var text)
            ? text.ToText()
            : reject["errors.0.message"].ToText();
        if (SurplusMessage().Match(message) is not { Success: true } match)
            return;

        var columns = int.Parse(match.Groups["header"].ValueSpan, provider: null);
        var surplus = record.Skip(columns).ToList();
        if (surplus.Find(cell => !cell.Value.IsBlank).Key is { } name)
            row.Problem = new DataPipeException(
                "SurplusCells",
                $"The row has {record.Count} cells but the header has {columns}. Move its values to their columns, and empty '{name}'."
            )
            {
                Line = row.Line,
            };
        else
            row.Set(ValueMap.From(record.Take(columns)));
    }

    [GeneratedRegex(@"^The row has \d+ cells but the header has (?<header>\d{1,9})\.")]
    private static partial Regex SurplusMessage();
}
