namespace DataPipe;

/// <summary>How much a <see cref="Finding"/> matters.</summary>
public enum FindingSeverity
{
    Warning,
    Error,
}

/// <summary>One thing that a check found wrong, and where.</summary>
public sealed class Finding
{
    internal Finding() { }

    public FindingSeverity Severity { get; internal init; } = FindingSeverity.Error;

    /// <summary>A stable name for the kind of finding.</summary>
    public string Code { get; internal init; } = "";

    public string? File { get; internal init; }

    /// <summary>The line, counted from 1; 0 when unknown.</summary>
    public long Line { get; internal init; }

    /// <summary>The setting, variable or test that the finding is about.</summary>
    public string? Name { get; internal init; }

    public string Message { get; internal init; } = "";

    internal static Finding Of(DataPipeException error) =>
        new()
        {
            Code = error.ErrorId,
            File = error.File,
            Line = error.Line,
            Message = error.Reason,
        };

    public override string ToString() =>
        File is null && Line == 0 && Name is not null && !Message.StartsWith(Name, StringComparison.Ordinal)
            ? $"{Name}: {Message}"
            : DataPipeException.Describe(File, Line, null, Message);
}
