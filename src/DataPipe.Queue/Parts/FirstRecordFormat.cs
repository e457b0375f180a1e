using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Store;

namespace DataPipe.Queue.Parts;

/// <summary>Reads the parts of version 1, which a run that was submitted by the first release may still hold.</summary>
internal sealed class FirstRecordFormat(BinaryReader reader, RunContext run, ShapeCache cache)
{
    public static void Read(Stream plain, RecordBatch batch, RunContext run, ShapeCache cache, bool isResult)
    {
        batch.Clear();
        using var reader = new BinaryReader(plain);
        var head = ValueCodec.Read(reader).AsList;
        var format = new FirstRecordFormat(reader, run, cache);
        var shapes = format.ShapesIn(isResult ? head[0] : head[0].AsList[1]);
        RecordOrigin[] origins = isResult
            ? []
            : [.. head[0].AsList[0].AsList.Select(file => new RecordOrigin(RunJson.Text(file), null))];
        for (var count = head[1].Int64OrZero(); count > 0; count--)
        {
            if (isResult)
                format.ReadResult(batch.Add(), shapes);
            else
                format.ReadRecord(batch.Add(), shapes, origins);
        }
    }

    private Shape[] ShapesIn(Value legend) => [.. legend.AsList.Select(names => cache.Get(StoredLists.ToTexts(names)))];

    private Value ReadValue() => ValueCodec.Read(reader, cache);

    private void ReadCells(Row row, Shape shape)
    {
        foreach (ref var cell in row.Start(shape))
            cell = ReadValue();
    }

    // Shape 0 means that the keys are written out.
    private void ReadRow(Row row, Shape[] shapes)
    {
        if (reader.Read7BitEncodedInt() is > 0 and var number)
            ReadCells(row, shapes[number - 1]);
        else
            row.Set(ReadValue());
    }

    private void Repeat(Action read)
    {
        for (var count = reader.Read7BitEncodedInt(); count > 0; count--)
            read();
    }

    private void ReadRecord(RecordState record, Shape[] shapes, RecordOrigin[] origins)
    {
        var origin = origins[reader.Read7BitEncodedInt()];
        var input = record.OwnInput(reader.Read7BitEncodedInt64());
        var decimalComma = reader.ReadBoolean();
        var cost = reader.ReadDecimal();
        ReadRow(input, shapes);
        record.Begin(input, origin, decimalComma);
        record.Cost = cost;
        ReadRow(record.Current, shapes);
        Repeat(() =>
            record.Fields.SetClaim(
                ReadValue().AsString,
                new Claim(reader.ReadInt32(), reader.ReadInt32(), reader.ReadDouble())
            )
        );
        Repeat(() => record.Errors.Add(RecordExtras.ToError(ReadValue())));
        Repeat(() => record.MarkUnknown([ReadValue().AsString]));

        record.End((RecordStatus)reader.ReadByte(), run.Plan.StepAt(reader.Read7BitEncodedInt() - 1));
        record.ToleratedErrors = reader.Read7BitEncodedInt();
        if (ReadValue() is { IsNull: false } bare)
            input.Set(bare.AsList[0]);
        if (reader.ReadBoolean())
            input.Problem = new DataPipeException("CannotRead", record.Errors[0].Message);
        if (ReadValue() is { IsNull: false } notes)
            record.Meta = RecordExtras.ToNotes(notes.AsMap, run.Host);
        if (ReadValue() is { IsNull: false } steps)
            record.Trace = Retrace(record, steps.AsList);
    }

    // Only what each step did was stored, and not what was proposed.
    private RecordTrace Retrace(RecordState record, IReadOnlyList<Value> steps)
    {
        var trace = new RecordTrace(record, run);
        var spent = 0m;
        foreach (var entry in steps.Select(step => step.AsList))
        {
            spent += entry[3].DecimalOrZero();
            var step = run.Plan.Steps.First(step => step.Name == entry[0].AsString);
            trace.StepEnded(step, Enum.Parse<StepStatus>(entry[1].AsString), RunJson.Text(entry[2]), spent);
        }

        return trace;
    }

    // A result was a row for the output, or a row for the rejects file with the step of each of its errors before it.
    private void ReadResult(RecordState record, Shape[] shapes)
    {
        var errorSteps = ReadValue();
        var input = record.OwnInput(reader.Read7BitEncodedInt64());
        ReadCells(input, shapes[reader.Read7BitEncodedInt()]);
        if (errorSteps.IsNull)
        {
            record.Begin(input, RecordOrigin.None, decimalComma: false);
            return;
        }

        var reject = input.ToValue().AsMap;
        input.Set(reject["record"]);
        record.Begin(input, new RecordOrigin(RunJson.Text(reject["source"]), null), decimalComma: false);
        foreach (var (error, step) in reject["errors"].AsList.Select(error => error.AsMap).Zip(errorSteps.AsList))
            record.Errors.Add(
                RecordExtras.ToError(Value.List([step, error["field"], error["rule"], error["message"], default]))
            );
        record.ToleratedErrors = record.Errors.FindIndex(error => error.Step == reject["step"].AsString);
        record.End(RecordStatus.Rejected, null);
    }
}
