namespace DataPipe.Core.Config;

/// <summary>What is asked of a file beside the change itself.</summary>
internal sealed record EditOptions
{
    /// <inheritdoc cref="ConfigDocument.Choose"/>
    public string? Document { get; init; }

    /// <summary>Allows changes that reach other places through a YAML anchor.</summary>
    public bool Force { get; init; }

    /// <summary>Texts that no message may show.</summary>
    public IReadOnlyCollection<string> Secrets { get; init; } = [];
}
