namespace DataPipe;

/// <summary>A pipeline or rule spec has mistakes. The message lists them all, one a line.</summary>
public sealed class InvalidSettingsException : DataPipeException
{
    internal InvalidSettingsException(string errorId, IReadOnlyList<Finding> findings)
        : base(errorId, findings[0].Message)
    {
        Findings = findings.ToArray();
        File = findings[0].File;
        Line = findings[0].Line;
    }

    public IReadOnlyList<Finding> Findings { get; }

    public override string Message => string.Join(Environment.NewLine, Findings);
}
