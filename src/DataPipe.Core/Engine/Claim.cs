using DataPipe.Core.Steps;

namespace DataPipe.Core.Engine;

/// <summary>Who stands behind a field's value, and how firmly. The default stands for an input value that nobody has contested.</summary>
internal readonly record struct Claim(int Source, int Priority, double Confidence)
{
    public const int DefaultPriority = 10;
    public const int InputSource = 1;
    public const string InputName = "input";

    public bool IsSet => Source != 0;

    public static int SourceOf(Step step) => InputSource + 1 + step.Index;

    public static Claim OfInput(double confidence) => new(InputSource, DefaultPriority, confidence);
}
