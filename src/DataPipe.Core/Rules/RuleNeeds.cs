namespace DataPipe.Core.Rules;

/// <summary>What a chain and the chains inside it need from the run.</summary>
internal sealed class RuleNeeds
{
    public bool CallerThread { get; set; }

    public bool WholeRecord { get; set; }

    public List<string> Fields { get; } = [];

    public List<string> Parameters { get; } = [];

    public List<string> EnvironmentNames { get; } = [];

    /// <summary>Set once the nesting limit is hit, so that a rule that names itself ends the whole compilation.</summary>
    public bool TooDeep { get; set; }
}
