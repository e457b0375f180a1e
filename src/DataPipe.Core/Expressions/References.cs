namespace DataPipe.Core.Expressions;

/// <summary>What an expression reads, in the order it first names each.</summary>
internal sealed class References
{
    public List<string> Fields { get; } = [];

    public List<string> InputFields { get; } = [];

    /// <summary>The fields in the order written, with repeats, so that an operator can tell which ones are its operands.</summary>
    public List<string> Mentions { get; } = [];

    /// <summary>The fields that stand on either side of a <c>??</c>.</summary>
    public HashSet<string> FieldsWithFallback { get; } = [];

    public List<string> Parameters { get; } = [];

    public List<string> EnvironmentNames { get; } = [];

    public List<string> ItemMembers { get; } = [];

    /// <summary>Every name of a field, parameter or member, wherever it stands.</summary>
    public List<string> Names { get; } = [];

    public bool Item { get; set; }

    public bool Blocks { get; set; }
}
