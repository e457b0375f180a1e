using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine.Records;

/// <summary>Who stands behind a field's value, and how firmly. The default stands for an input value that nobody has contested.</summary>
/// <param name="Source">1 for an input with no name; from 2 up, the steps; from -1 down, the plan's inputs.</param>
internal readonly record struct Claim(int Source, int Priority, double Confidence)
{
    public const int InputSource = 1;

    public bool IsSet => Source != 0;

    public static int SourceOf(Step step) => InputSource + 1 + step.Index;

    public static int SourceOf(PlanInput? input) => input is null ? InputSource : -1 - input.Number;

    /// <summary>The step behind a <see cref="Source"/>; null for an input.</summary>
    public static Step? StepOf(int source, Plan plan) => plan.StepAt(source - InputSource - 1);

    /// <summary>The name of the step or input behind a <see cref="Source"/>.</summary>
    public static string NameOf(int source, Plan plan) =>
        source switch
        {
            < 0 => plan.Inputs[-1 - source].Name,
            > InputSource => StepOf(source, plan)!.Name,
            _ => Step.InputName,
        };

    /// <summary>The claim on what a step proposes, unless its confidence is an expression.</summary>
    public static Claim Of(Step step) => new(SourceOf(step), step.Priority, step.Confidence);

    /// <summary>The claim on a value that came with the record.</summary>
    [MethodImpl(Hot.Inline)]
    public static Claim OfInput(PlanInput? input, double? confidence = null) =>
        new(SourceOf(input), Step.DefaultPriority, confidence ?? input?.Confidence ?? 1);
}
