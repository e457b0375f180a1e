using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Formats;
using DataPipe.Core.Plans;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Steps.Tables;

/// <summary>Reads a step's table once, and checks that it has the columns which the step names.</summary>
/// <param name="needs">The columns beside the key's that the step compares. Those that it provides from are checked as well.</param>
internal sealed class TableReader(Step step, RunContext run, TableMatch match, IEnumerable<FieldUse> needs)
{
    private const long SmallFile = 1 << 20;

    private readonly HashSet<string> _seen = [];
    private readonly List<string> _columns = [];
    private Shape? _lastShape;

    /// <summary>The columns of any row, in the order first seen. Empty if there is neither a row nor a header.</summary>
    public IReadOnlyList<string> Columns => _columns;

    /// <summary>What a message calls the table.</summary>
    public string Name { get; private set; } = "";

    /// <summary>True when its files' numbers use a decimal comma beyond doubt.</summary>
    public bool DecimalComma { get; private set; }

    /// <summary>True for an optional table whose file does not exist.</summary>
    public bool IsMissing { get; private set; }

    /// <summary>The columns that a collector's <c>provides</c> and <c>confidence</c> read.</summary>
    public static List<FieldUse> AnsweringFor(Step step)
    {
        List<FieldUse> answer = [];
        foreach (var provision in step.Provisions)
            answer.AddRange(
                (provision.Expression?.ItemMembers ?? [provision.Column!.Name]).Select(name => new FieldUse(
                    name,
                    provision.Place
                ))
            );
        answer.AddRange(
            (step.ConfidenceOf?.ItemMembers ?? []).Select(name => new FieldUse(name, step.Setting["confidence"]))
        );
        return answer;
    }

    /// <summary>The columns that answer, unless the table has decimal commas. Known once it is read.</summary>
    public FieldPath[]? ForeignColumns =>
        DecimalComma ? null : [.. AnsweringFor(step).Select(use => new FieldPath(use.Name))];

    /// <param name="prepare">Runs on all cores, once a batch has its keys.</param>
    /// <param name="take">Gets one batch at a time, in order.</param>
    /// <exception cref="DataPipeException">The table cannot be read, or lacks a column.</exception>
    public void Read<T>(Func<T> create, Action<T> prepare, Action<T> take)
        where T : KeyedRows
    {
        using var source = TableOpener.OpenFor(step, run);
        List<Shape> headers = [];
        source.OnHeader = (header, _) => headers.Add(header);

        void Prepare(T rows)
        {
            source.Parse(rows.Batch);
            rows.ReadKeys(match.OfRow);
            prepare(rows);
        }

        void Take(T rows)
        {
            NoteColumns(rows.Batch);
            try
            {
                take(rows);
            }
            catch (DataPipeException limit) when (limit.ErrorId == "LimitExceeded")
            {
                throw ErrorAt(rows.PlaceOf(rows.Batch.Rows[^1]), limit.ErrorId, limit.Reason);
            }

            source.Release(rows.Batch);
        }

        var isParallel = source is { Length: > SmallFile, NeedsCallerThread: false } && !step.HasUserRules;
        var pump = new BatchPump<T>(isParallel ? run.Workers : 0, create, rows => source.Fill(rows.Batch), Prepare)
        {
            DeliversAnywhere = true,
        };
        pump.Run(Take, run.Environment.Cancellation.ThrowIfCancellationRequested, () => { });

        _columns.AddRange(headers.SelectMany(header => header.Names).Where(_seen.Add));
        Name = source.Infos is [{ Path: { } path }] ? Path.GetFileName(path) : "The table";
        DecimalComma = source.Infos.Count > 0 && source.Infos.All(info => info.DecimalComma);
        IsMissing = step.Table!.IsOptional && source.Infos.Count == 0;
        CheckColumns(source.IsSingleDocument);
    }

    /// <summary>An error at a row. One that comes from no file is blamed on the step.</summary>
    public DataPipeException ErrorAt(RowPlace row, string errorId, string reason) =>
        new(errorId, reason)
        {
            File = row.File ?? step.Setting.File,
            Line = row.File is null ? step.Setting.Line : row.Line,
        };

    [MethodImpl(Hot.Path)]
    private void NoteColumns(RowBatch batch)
    {
        foreach (var row in batch.Rows)
        {
            if (!ReferenceEquals(row.Shape, _lastShape))
                NoteColumns(_lastShape = row.Shape);
        }
    }

    private void NoteColumns(Shape shape)
    {
        if (_seen.Count < FormatLimits.MaxColumns)
            _columns.AddRange(shape.Names.Where(_seen.Add));
    }

    private void CheckColumns(bool isSingleDocument)
    {
        var hint = isSingleDocument
            ? " If its rows are inside the document, name their key with input: { records: ... }."
            : "";
        var findings = match
            .Pairs.Select(pair => pair.ColumnUse)
            .Concat(needs)
            .Concat(AnsweringFor(step))
            .Where(use => _columns.Count > 0 && !_columns.Exists(column => FieldNames.Within(use.Name, column)))
            .Select(use =>
                use.Place.Finding(
                    FindingSeverity.Error,
                    "UnknownColumn",
                    $"{Name} has no column '{use.Name}'.{Spelling.Suggest(use.Name, _columns)}{hint}"
                )
            )
            .ToList();
        if (findings.Count > 0)
            throw new InvalidSettingsException("UnknownColumn", findings);
    }
}
