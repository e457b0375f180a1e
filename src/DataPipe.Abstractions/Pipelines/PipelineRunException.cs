namespace DataPipe;

/// <summary>A run failed. Files that existed are as they were.</summary>
public sealed class PipelineRunException : DataPipeException
{
    private readonly string _message;

    // The cause is not kept as an inner exception: its text has not been through the masking of secrets.
    internal PipelineRunException(DataPipeException cause, string message, PipelineRun run)
        : base(cause.ErrorId, message)
    {
        _message = message;
        Line = cause.Line;
        Field = cause.Field;
        Run = run;
    }

    /// <summary>The run, as far as it got.</summary>
    public PipelineRun Run { get; }

    public override string Message => _message;
}
