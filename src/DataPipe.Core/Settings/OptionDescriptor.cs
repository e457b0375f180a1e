namespace DataPipe.Core.Settings;

internal enum OptionType
{
    Any,
    Text,
    Boolean,
    Integer,
    Number,

    /// <summary>A number with a unit: <c>500ms</c>, <c>30s</c>, <c>5m</c>, <c>12h</c>, <c>30d</c>.</summary>
    Duration,

    /// <summary>A list, or one item that stands for a list of one.</summary>
    List,
    Map,
}

/// <summary>One key of a rule, step or other block of settings. Drives checks, completion, the JSON Schema and the docs.</summary>
internal sealed record OptionDescriptor(string Name, OptionType Type, string Summary)
{
    public bool Required { get; init; }

    public Value Default { get; init; }

    /// <summary>The only values allowed, where there is such a list.</summary>
    public IReadOnlyList<string>? Choices { get; init; }

    /// <summary>The keys of a map, where they are fixed.</summary>
    public IReadOnlyList<OptionDescriptor>? Keys { get; init; }
}
