using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Collectors;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Matching;
using DataPipe.Core.Plans;
using DataPipe.Core.Settings;
using DataPipe.Core.Steps.Tables;

namespace DataPipe.Core.Steps.Matching;

/// <summary>A look-up with <c>similar</c>: collects from the table's row that is most like the record.</summary>
internal sealed class SimilarLookup : MatchBarrier
{
    private readonly Step _step;
    private readonly RunContext _run;
    private readonly MatchColumns _columns;
    private readonly Options _options;
    private readonly TableReader _table;
    private readonly List<(Value Cells, long Line)> _rows = [];

    private SimilarLookup(Step step, RunContext run, MatchColumns columns, Options options)
        : base(step, run, columns, options.HasKeys ? options.Match.OfRecord : null)
    {
        _step = step;
        _run = run;
        _columns = columns;
        _options = options;
        _table = new TableReader(
            step,
            run,
            options.Match,
            columns.Fields.Select(field => new FieldUse(field.Column.Name, field.Place))
        );
        _table.Read(() => new KeyedRows(run.Environment), prepare: _ => { }, AddRows);
        if (_rows.Count == 0 && !_table.IsMissing)
            run.Warn($"{_table.Name} of step '{step.Name}' has no rows, so nothing can be found in it.");
    }

    public static OptionDescriptor[] Keys =>
        [
            new(
                "similar",
                OptionType.Any,
                "Field to kind, or to { column, kind }: takes the row that is most alike in these."
            ),
            MatchField.Threshold,
            new("oneToOne", OptionType.Boolean, "With 'similar', gives no row to two records.") { Default = false },
        ];

    /// <param name="match">The fields that must equal the table's, if any.</param>
    public static void Compile(StepBuilder builder, Setting setting, TableMatch match)
    {
        var fields = MatchField.ReadAll(builder, setting["similar"], hasTable: true);
        var options = new Options(
            match,
            MatchField.ReadThreshold(setting["threshold"]),
            setting["oneToOne"].Boolean() ?? false
        );
        if (builder.Common.Cost > 0)
            builder
                .Setting["cost"]
                .Error(
                    "A look-up with 'similar' compares all records with the whole table, so it has no price for a call. Remove 'cost'."
                );
        if (setting["duplicates"].Exists)
            setting["duplicates"]
                .Warning("'duplicates' has no effect with 'similar': of equal rows, the first counts.", "IgnoredKey");
        builder.Flow = StepFlow.AllRecords;
        builder.Open = (step, run) =>
            new SimilarLookup(step, run, new MatchColumns(fields, options.HasKeys, step, run), options);
    }

    protected override StepAction Solve() =>
        new Finish(
            this,
            new Linking(_columns.ToTable(_rows.Count), _options.Threshold, _options.OneToOne, _columns.Chunks)
        )
        {
            ForeignColumns = _table.ForeignColumns,
        };

    private void AddRows(KeyedRows rows)
    {
        for (var index = 0; index < rows.Batch.Count; index++)
        {
            var row = rows.Batch.Rows[index];
            _columns.AddRow(row, rows.Keys[index]);
            _rows.Add((row.Detach(), row.Line));
        }
    }

    private sealed record Options(TableMatch Match, double Threshold, bool OneToOne)
    {
        public bool HasKeys => Match.Pairs.Count > 0;
    }

    private sealed class Finish(SimilarLookup lookup, Linking found) : Collector(lookup._step, lookup._run)
    {
        private readonly bool _hasOwnConfidence = lookup._step.Setting["confidence"].Exists;

        protected override void Apply(RecordState record, RecordBatch batch)
        {
            var number = record.ScratchNumber;
            MatchScores.Count(
                batch.Counts.Of(Step),
                number,
                found.LinkOf(number),
                found.BestMissOf(number),
                lookup._options.Threshold
            );
            if (found.LinkOf(number) is not { } link)
            {
                Miss(record);
                if (record.Trace is not null)
                    record.Outcome.Reason = $"found nothing: {MatchScores.DescribeMiss(found.BestMissOf(number))}";
                return;
            }
            var (row, line) = lookup._rows[link.Other];
            var score = MatchScores.Round(link.Probability);
            var offered = record.Trace?.Offers.Count ?? 0;
            record.NoteForeignValue(row, lookup._table.DecimalComma);
            Take(row, record, batch, _hasOwnConfidence ? null : (double)score);
            if (record.Trace is not { } trace)
                return;
            var evidence = lookup._columns.Describe(found.Explain(number, link.Other));
            var reason = FormattableString.Invariant(
                $"line {line} of the table matches with a score of {score}: {evidence}"
            );
            record.Outcome.Reason = reason;
            foreach (var offer in trace.Offers.Skip(offered))
                offer.Reason += $"; {reason}";
        }
    }
}
