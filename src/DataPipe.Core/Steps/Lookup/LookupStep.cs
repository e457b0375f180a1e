using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Collectors;
using DataPipe.Core.Engine.Decisions;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;
using DataPipe.Core.Settings;
using DataPipe.Core.Steps.Matching;
using DataPipe.Core.Steps.Tables;

namespace DataPipe.Core.Steps.Lookup;

/// <summary>Collects from a table that is loaded before the first record is read.</summary>
internal sealed class LookupStep(Step step, RunContext run, KeyReader keys, LookupTable table) : Collector(step, run)
{
    private const int KeysAtOnce = 128;

    private static readonly OptionDescriptor[] OwnKeys =
    [
        new("duplicates", OptionType.Text, "Which of two different answers for one key counts.")
        {
            Choices = ["error", "first", "last"],
            Default = "error",
        },
        .. KeyReader.Keys,
        .. SimilarLookup.Keys,
    ];

    public static IReadOnlyList<OptionDescriptor> Keys => [ColumnPair.Match, .. OwnKeys, .. TableCompiler.Keys];

    public static void Compile(StepBuilder builder, Setting setting)
    {
        var isSimilar = setting["similar"].Exists;
        var table = TableCompiler.Compile(
            builder,
            setting,
            [ColumnPair.Match with { Required = !isSimilar }, .. OwnKeys],
            "a look-up",
            warnsOfMore: true
        );
        if (!setting.IsMap)
            return;

        var match = TableMatch.Compile(builder, setting);
        builder.KeyFields.AddRange(match.Pairs.Select(pair => pair.Field));
        var duplicates = setting["duplicates"].Choice<Duplicates>() ?? Duplicates.Error;
        builder.IsRemote = table?.Remote is not null;
        if (builder.Common is { CacheFor: not null, Cost: 0 })
            builder
                .Setting["cache"]
                .Warning(
                    "'cache' has no effect on a look-up with no cost: its table is read in every run.",
                    "IgnoredKey"
                );

        if (isSimilar)
        {
            SimilarLookup.Compile(builder, setting, match);
            return;
        }

        foreach (var key in SimilarLookup.Keys.Where(key => setting[key.Name].Exists))
            setting[key.Name]
                .Error($"'{key.Name}' needs 'similar': the fields in which a row is to be like the record.");
        builder.Open = (step, run) =>
        {
            var loader = new TableLoader(step, run, match, duplicates);
            var answers = loader.Load();
            return step.Cost > 0
                ? new CallCollector(step, run, new PricedTable(step, match.OfRecord, answers))
                {
                    ForeignColumns = loader.ForeignColumns,
                }
                : new LookupStep(step, run, match.OfRecord, answers) { ForeignColumns = loader.ForeignColumns };
        };
    }

    [MethodImpl(Hot.Path)]
    public override void Run(ReadOnlySpan<RecordState> records, RecordBatch batch)
    {
        Span<int> hashes = stackalloc int[KeysAtOnce];
        while (!records.IsEmpty)
        {
            var some = records[..Math.Min(records.Length, KeysAtOnce)];
            records = records[some.Length..];
            for (var index = 0; index < some.Length; index++)
            {
                batch.Focus(some[index]);
                var key = some[index].Scratch = keys.Read(batch.Scope, batch.Log);
                hashes[index] = some[index].ScratchNumber = key.IsNull ? 0 : KeyIndex.Hash(key.Span);
            }

            if (table.IsLarge)
                table.Prefetch(hashes[..some.Length]);
            base.Run(some, batch);
        }
    }

    [MethodImpl(Hot.Path)]
    protected override void Apply(RecordState record, RecordBatch batch)
    {
        var cells = table.Find(record.Scratch, record.ScratchNumber);
        record.Scratch = default;
        if (!cells.IsFound)
        {
            Miss(record);
            return;
        }

        var claim = table.HoldsWholeRows ? default : Arbiter.ClaimFor(batch.Scope);
        var isHit = false;
        for (var index = 0; index < (table.HoldsWholeRows ? 1 : Targets.Length); index++)
        {
            var cell = cells.Next();
            record.NoteForeignValue(cell, table.DecimalComma);
            if (table.HoldsWholeRows)
                isHit = Propose(cell, record, batch);
            else
                isHit |= Arbiter.Offer(record, Targets[index], cell, claim, batch);
        }

        CountHit(isHit, batch);
    }
}
