namespace DataPipe.Core.Rules;

/// <summary>One rule that a value did not pass.</summary>
/// <param name="Stage">The rule's place in its list, from 0, not counting entries that are switched off.</param>
/// <param name="Cause">The exception behind the failure, where there was one.</param>
internal sealed record RuleFailure(string Field, string Rule, string Message, int Stage = 0, Exception? Cause = null)
{
    /// <summary>The rule's dotted name, which stays the same whatever the message says.</summary>
    public string Code { get; init; } = Rule;
}

/// <summary>One rule that changed a value. Both values are detached.</summary>
internal sealed record RuleChange(string Field, string Rule, Value Before, Value After);

/// <summary>What rules report. Belongs to one thread, which clears and reuses it.</summary>
internal sealed class RuleLog
{
    public List<RuleFailure> Failures { get; } = [];

    /// <summary>Null, and free, unless the caller wants to see changes.</summary>
    public List<RuleChange>? Changes { get; set; }

    /// <summary>When true, no message quotes the value.</summary>
    public bool HideValues { get; set; }

    /// <summary>When true, a chain that would gather failures stops at the first.</summary>
    public bool HaltOnError { get; set; }

    /// <summary>A chain that would gather failures stops at this many; 0 for no limit.</summary>
    public int MaxFailures { get; set; }

    /// <summary>Each rule that ran, with its field. Null, and free, unless the caller wants to see them.</summary>
    public List<(string Field, string Rule)>? Trace { get; set; }

    /// <summary>Takes back the changes of rules whose result was not used.</summary>
    public void ForgetChanges(int kept) => Changes?.RemoveRange(kept, Changes.Count - kept);

    public void Clear()
    {
        Trace?.Clear();
        Failures.Clear();
        Changes?.Clear();
    }
}
