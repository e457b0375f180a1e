using DataPipe.Core.Files;

namespace DataPipe.Core.Formats;

/// <summary>Copies the items of one or more files into one file of any format, on all cores. Any fault leaves the target as it was.</summary>
internal sealed class FileConverter(FormatRegistry formats, ReadOptions reading, WriteOptions writing)
{
    /// <summary>Makes what changes each row on its way. Each one made is used by one thread at a time.</summary>
    public Func<Action<Row>>? NewChange { get; init; }

    /// <summary>Called on the caller's thread, often, while an input is being read.</summary>
    public Action<InputFile>? Progress { get; init; }

    /// <summary>Called on the caller's thread when an input has been read to its end.</summary>
    public Action<InputInfo>? Finished { get; init; }

    public void Convert(IReadOnlyList<string> paths, string target)
    {
        StagedFile.ThrowIfUnwritable(target);
        OutputFile? output = null;
        try
        {
            foreach (var path in paths)
            {
                using var input = InputFile.Open(path, reading, formats);

                // The first batch tells the layout, which the writer needs before anything is encoded.
                var first = new RowBatch();
                var hasRows = input.Fill(first);
                output ??= OutputFile.Create(target, OptionsFor(input, isOnly: paths.Count == 1), formats);
                output.MadeFrom(input.Snapshot);
                if (hasRows)
                    Copy(input, first, output);
                Finished?.Invoke(input.Info);
            }

            output?.Commit();
        }
        finally
        {
            output?.Dispose();
        }
    }

    private WriteOptions OptionsFor(InputFile input, bool isOnly)
    {
        var header = input.Header;
        return writing with
        {
            Layout = input.Layout == ItemLayout.Single && !isOnly ? ItemLayout.Documents : input.Layout,
            Columns = isOnly && input.Format.Table == TableKind.Delimited ? header : null,
            EmptyShape = () => header,
        };
    }

    private void Copy(InputFile input, RowBatch first, OutputFile output)
    {
        var pending = first;
        var mayBeEnvelope =
            input.Layout == ItemLayout.Single && reading.Records is null && output.Format.Table != TableKind.None;
        var workers = input.Format.NeedsCallerThread || output.Format.NeedsCallerThread ? 0 : BatchPump.UsualWorkers;
        new BatchPump<Work>(workers, () => new Work(), Fill, Process) { DeliversAnywhere = true }.Run(
            Deliver,
            Tick,
            abort: () => { }
        );

        bool Fill(Work work)
        {
            if (pending is null)
                return input.Fill(work.Batch);
            work.Batch = pending;
            pending = null;
            return true;
        }

        void Process(Work work)
        {
            input.Parse(work.Batch);
            foreach (var row in work.Batch.Rows)
            {
                if (row.Problem is { } problem)
                    throw problem;
                if (mayBeEnvelope)
                    WarnOfEnvelope(input, row);
                (work.Change ??= NewChange?.Invoke())?.Invoke(row);
            }

            output.Encode(work.Batch.Rows, work.Encoded);
        }

        void Deliver(Work work) => output.Write(work.Batch.Rows, work.Encoded);

        void Tick()
        {
            reading.Cancellation.ThrowIfCancellationRequested();
            Progress?.Invoke(input);
        }
    }

    // A dump such as { "count": 2, "items": [...] } becomes one very wide row, which is seldom what was meant.
    private void WarnOfEnvelope(InputFile input, Row row)
    {
        var lists = row.IsRecord
            ? row
                .Shape.Names.Where(
                    (_, slot) =>
                        row[slot].Kind == ValueKind.List && row[slot].AsList is [{ Kind: ValueKind.Map }, _, ..]
                )
                .ToList()
            : [];
        if (lists is [var name])
            reading.Warn?.Invoke(
                $"{input.Info.Path}: The document is one object, so it became one row. For a row for each item of '{name}', add -Records '{name}'."
            );
    }

    private sealed class Work
    {
        public RowBatch Batch { get; set; } = new();

        public ByteBuffer Encoded { get; } = new();

        public Action<Row>? Change { get; set; }
    }
}
