using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;
using DataPipe.Core.Settings;
using DataPipe.Core.Steps.Grouping.Aggregates;

namespace DataPipe.Core.Steps.Grouping;

/// <summary>
/// Makes one record for each key, with a column for each value of a field. It aggregates twice: the records into
/// cells, by key and column, and then the cells into rows.
/// </summary>
internal sealed class PivotStep(Step step, RunContext run, KeyReader keys, FieldPath columns, Metric metric)
    : FoldingBarrier(step, run, keys, [metric])
{
    public const int MaxColumns = 10_000;

    /// <summary>The column of the records whose value is blank.</summary>
    private const string BlankName = "(blank)";

    private readonly KeyReader _column = keys.For([columns.Name]);
    private readonly KeyIndex _numbers = new();
    private readonly List<string> _names = [];
    private readonly Aggregator _rows = new([new ListAggregate(columns.Name, $"One row of step '{step.Name}'")], run);

    public static IReadOnlyList<OptionDescriptor> Keys { get; } =
    [
        new("by", OptionType.List, "The fields that make up a row's key. Without any, there is one row."),
        new("columns", OptionType.Text, "The field whose values become columns.") { Required = true },
        new(
            "values",
            OptionType.Any,
            "What each cell holds: count, or a function with its field, such as { sum: cost }."
        )
        {
            Required = true,
        },
        .. KeyReader.Keys,
    ];

    public static void Compile(StepBuilder builder, Setting setting)
    {
        setting.CheckKeys(Keys, "'pivot'");
        var keys = KeyReader.CompileOptional(builder, setting, hasOtherKeys: true);
        var names = ResultNames.Check(ResultNames.In(setting["by"]));
        var columns = setting["columns"].Text();
        if (columns is not null)
            builder.Read(columns, setting["columns"]);
        var metric = setting["values"].Exists ? Metric.Compile(builder, setting["values"], keys.IsCaseSensitive) : null;

        builder.Writes.Add(FieldNames.All);
        builder.Flow = StepFlow.AllRecords;
        builder.Reshape = (known, step) => known.Fold(names, step, isOpen: true);
        builder.Open = (step, run) =>
        {
            RefuseSecrets([columns!, .. metric!.Sources], step, run);
            return new PivotStep(step, run, keys, new FieldPath(columns!), metric);
        };
    }

    public override void Dispose()
    {
        _rows.Dispose();
        base.Dispose();
    }

    // A cell's key is its row's, its column's, and the length of the row's in two characters.
    [MethodImpl(Hot.Path)]
    protected override Value ReadKey(RecordBatch batch)
    {
        var row = base.ReadKey(batch);
        var column = row.IsNull ? default : _column.ReadWithBlanks(batch.Scope, batch.Log);
        if (column.IsNull)
            return default;

        var length = row.Span.Length + column.Span.Length;
        var key = batch.Rows.Text.Reserve(length + 2);
        row.Span.CopyTo(key);
        column.Span.CopyTo(key[row.Span.Length..]);
        key[length] = (char)row.Span.Length;
        key[length + 1] = (char)(row.Span.Length >> 16);
        return batch.Rows.Text.Commit(length + 2);
    }

    // A cell's head starts with its column's number and its row's key.
    [MethodImpl(Hot.Path)]
    protected override void BeginHead(RecordState record, ByteBuffer head)
    {
        var key = record.Scratch.Span;
        var rowLength = key[^2] | (key[^1] << 16);
        var column = key[rowLength..^2];
        var number = _numbers.Add(column, KeyIndex.Hash(column));
        if (number == _names.Count)
            AddColumn(record);
        ValuePacker.WriteNumber((ulong)number, head);
        ValuePacker.WriteText(key[..rowLength], head);
    }

    protected override (Aggregator Groups, ResultLayout Layout) Finish()
    {
        GatherRows();
        Groups.Dispose();
        var shape = new Shape([.. By.Fields.Select(field => field.Name), .. _names]);
        return (_rows, new Cells(shape, [.. _names.Select(_ => Metrics[0])]));
    }

    // The new fields have names that nobody can know before, so nothing could mask them.
    private static void RefuseSecrets(List<string> fields, Step step, RunContext run)
    {
        if (fields.Find(field => run.Fields.TargetOf(field).IsSecret) is { } secret)
            throw new DataPipeException(
                "SecretInPivot",
                $"Step '{step.Name}' would spread the secret field '{secret}' over columns, where it cannot be masked. If it is no secret, say so with fields: {{ {secret}: {{ secret: false }} }}."
            )
            {
                File = step.Setting.File,
                Line = step.Setting.Line,
            };
    }

    private void AddColumn(RecordState record)
    {
        var name = ComparisonForm.Of(columns.Get(record.Current).ToText()) is { Length: > 0 } text ? text : BlankName;
        if (_names.Count == MaxColumns)
            throw Failure(
                "LimitExceeded",
                $"would make more than {MaxColumns} columns, which is the limit. Use group for a field with so many values.",
                record
            );

        var comparer = By.IsCaseSensitive ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        var isTaken =
            By.Fields.Any(field => FieldNames.Same(field.Name, name) || FieldNames.Same(field.RootName, name))
            || (comparer.Equals(name, BlankName) && _names.Contains(name, comparer));
        if (isTaken)
            throw Failure(
                "NameClash",
                $"would make a second column {Value.Text(name).Describe()}. Rename the field in 'by', or change the value first.",
                record
            );
        _names.Add(name);
    }

    private RunFailure Failure(string errorId, string cause, RecordState record) =>
        new(errorId, Context.MaskFor(record).Text($"Step '{Step.Name}' {cause}"), record, columns.Name);

    // Each cell becomes an item of its row's list: its column's number, and its value.
    [MethodImpl(Hot.Path)]
    private void GatherRows()
    {
        var unpacker = new ValueUnpacker(Legend);
        var text = new TextArena();
        var operand = new ByteBuffer();
        while (Groups.MoveNext())
        {
            Context.Environment.Cancellation.ThrowIfCancellationRequested();
            var cell = Groups.Current;
            var head = cell.Key;
            operand.Clear();
            var start = GroupTable.BeginOperand(operand);
            ValuePacker.WriteNumber(ValueUnpacker.ReadNumber(ref head), operand);
            operand.Append(cell.Payload);
            GroupTable.EndOperand(operand, start);

            text.Reset();
            var key = unpacker.Read(ref head, text).Span;
            var hash = KeyIndex.Hash(key);
            if (!_rows.TryFold(key, hash, operand.Written))
                _rows.Add(key, hash, Groups.Place, head, operand.Written);
        }
    }

    private sealed class Cells(Shape shape, IReadOnlyList<Metric> metrics) : ResultLayout(shape, metrics)
    {
        [MethodImpl(Hot.Path)]
        public override void Read(ReadOnlySpan<byte> bytes, Span<Value> results, ValueUnpacker unpacker, TextArena text)
        {
            results.Fill(Metrics[0].Aggregate.Empty);

            // The list's tag and count come before its items.
            bytes = bytes[1..];
            for (var count = ValueUnpacker.ReadNumber(ref bytes); count > 0; count--)
            {
                var column = (int)ValueUnpacker.ReadNumber(ref bytes);
                results[column] = unpacker.Read(ref bytes, text);
            }
        }
    }
}
