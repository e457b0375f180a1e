using System.Reflection;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Barriers;
using DataPipe.Core.Engine.Counts;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Expressions;
using DataPipe.Core.Formats.Csv;
using DataPipe.Core.Formats.Json;
using DataPipe.Core.Formats.Text;
using DataPipe.Core.Plans;
using DataPipe.Core.Rules;
using DataPipe.Core.Rules.Sanitizers;
using DataPipe.Core.Runs.Outputs;
using DataPipe.Core.Steps;
using DataPipe.Core.Steps.Comparing;
using DataPipe.Core.Steps.Grouping;
using DataPipe.Core.Steps.Joining;
using DataPipe.Core.Steps.Lookup;
using DataPipe.Core.Steps.Ordering;
using DataPipe.Core.Steps.Tables;

namespace DataPipe.Core.Runs.Execution;

/// <summary>
/// Compiles <see cref="Hot"/> methods on an idle core, while the caller's thread is still reading the pipeline.
/// It is only a head start: a method that is missing here is compiled at its first call.
/// </summary>
internal static class Preheat
{
    private const string Common = "common";

    private static readonly HashSet<string> Asked = [];
    private static Task s_last = Task.CompletedTask;

    /// <summary>What nearly every run needs.</summary>
    public static void Start() => Ask(Common);

    public static void ForInput(string? path) => Ask($"from {Path.GetExtension(path)}");

    public static void ForOutput(string? path) => Ask($"to {Path.GetExtension(path)}");

    public static void ForSteps(Plan plan)
    {
        foreach (var step in plan.Steps)
            Ask(step.Kind);
    }

    private static void Ask(string work)
    {
        lock (Asked)
        {
            if (Environment.ProcessorCount > 1 && Asked.Add(work))
                s_last = s_last.ContinueWith(_ => Array.ForEach(TypesFor(work), Compile), TaskScheduler.Default);
        }
    }

    // Each list is in the order in which a run needs them.
    private static Type[] TypesFor(string work) =>
        work switch
        {
            Common =>
            [
                typeof(CsvCutter),
                typeof(Marks<byte>),
                typeof(Marks<ushort>),
                typeof(CsvSplitter),
                typeof(CsvCells),
                typeof(CsvReader),
                typeof(CsvEncoder),
                typeof(Value),
                typeof(KeyReader),
                typeof(KeyIndex),
                typeof(InputRecords),
                typeof(Route),
                typeof(ClaimedRow),
                typeof(StepOutcome),
                typeof(RecordState),
                typeof(FieldCounts),
                typeof(Stage),
                typeof(RecordAction),
                typeof(DeclaredFields),
                typeof(StepGate),
                typeof(ResultSink),
                typeof(FileDestination),
            ],
            "from .jsonl" => [typeof(JsonLinesReader), typeof(JsonLineScanner), typeof(PathNode)],
            "to .jsonl" or "to .json" => [typeof(JsonLinesWriter), typeof(JsonEncoder), typeof(JsonText)],
            "clean" => [typeof(CleanStep), typeof(RuleChain), typeof(SpaceAndCaseRules)],
            "validate" => [typeof(ValidateStep), typeof(RuleChain), typeof(ErrorLedger)],
            "set" => [typeof(SetStep), typeof(FieldNode), typeof(ArithmeticNode), typeof(Arithmetic)],
            "filter" => [typeof(FilterStep), typeof(FieldNode), typeof(EqualNode), typeof(LooseComparer)],
            "lookup" => [typeof(KeyedRows), typeof(TableLoader), typeof(LookupTable), typeof(LookupStep)],
            "join" => [typeof(KeyedRows), typeof(HeldTable), typeof(ValuePacker), typeof(HeldRows), typeof(JoinAction)],
            "compare" =>
            [
                typeof(KeyedRows),
                typeof(HeldTable),
                typeof(ValuePacker),
                typeof(HeldRows),
                typeof(CompareAction),
            ],
            "group" or "pivot" => [typeof(FoldingBarrier), typeof(GroupHead), typeof(Aggregator), typeof(GroupTable)],
            "sort" => [typeof(SortStep), typeof(OrderKey), typeof(RecordPacker), typeof(ValuePacker), typeof(SortRun)],
            "unique" => [typeof(GroupBarrier), typeof(RecordPacker), typeof(ValuePacker), typeof(KeyGrouper)],
            _ => [],
        };

    private static void Compile(Type type)
    {
        const BindingFlags Own =
            BindingFlags.DeclaredOnly
            | BindingFlags.Public
            | BindingFlags.NonPublic
            | BindingFlags.Instance
            | BindingFlags.Static;
        var arguments = Array.ConvertAll(type.GenericTypeArguments, argument => argument.TypeHandle);
        foreach (var method in type.GetMethods(Own))
        {
            if (method.MethodImplementationFlags.HasFlag(MethodImplAttributes.AggressiveOptimization))
                RuntimeHelpers.PrepareMethod(method.MethodHandle, arguments);
        }
    }
}
