using System.Collections;

namespace DataPipe;

/// <summary>What became of a record.</summary>
public enum RecordStatus
{
    Written,
    Rejected,
    Filtered,
}

/// <summary>What a step did with a record.</summary>
public enum StepStatus
{
    Ran,
    Skipped,
    Failed,
}

/// <summary>
/// One record with its whole story, from -Detailed. <see cref="Input"/> and <see cref="Record"/> are data and
/// stay whole; in all else secrets are masked. The setters let a result be read back from JSON.
/// </summary>
public sealed class RecordResult
{
    public string? Source { get; init; }

    public long Line { get; init; }

    public RecordStatus Status { get; init; }

    public object? Input { get; init; }

    public object? Record { get; init; }

    public decimal Cost { get; init; }

    public IDictionary? Meta { get; init; }

    public IReadOnlyList<RecordError> Errors { get; init; } = [];

    public IReadOnlyList<StepResult> Steps { get; init; } = [];

    /// <summary>Every value that was offered for any field, in the order of offering.</summary>
    public IReadOnlyList<Proposal> Proposals { get; init; } = [];

    /// <summary>The values offered for a field, and why each won or lost. For a nested field, those for the map it is in count too.</summary>
    public Proposal[] Explain(string field)
    {
        field = field.Trim();
        var exact = Proposals.Where(proposal => proposal.Field == field || IsInside(proposal.Field, field, StringComparison.Ordinal)).ToArray();
        return exact.Length > 0 ? exact : [.. Proposals.Where(proposal =>
            proposal.Field.Trim().Equals(field, StringComparison.OrdinalIgnoreCase)
            || IsInside(proposal.Field, field, StringComparison.OrdinalIgnoreCase)
            || IsInside(field, proposal.Field, StringComparison.OrdinalIgnoreCase))];
    }

    private static bool IsInside(string inner, string outer, StringComparison comparison) => inner.StartsWith(outer + ".", comparison);
}

/// <summary>A value that a source offered for a field.</summary>
public sealed class Proposal
{
    public string Field { get; init; } = "";

    /// <summary>The step's name, or <c>input</c>.</summary>
    public string Source { get; init; } = "";

    /// <summary>The line of the record that it was offered for, which tells merged duplicates apart.</summary>
    public long Line { get; init; }

    public object? Value { get; init; }

    public double Confidence { get; init; }

    public int Priority { get; init; }

    /// <summary>True if the field holds this value, or a merge that it is part of.</summary>
    public bool Won { get; init; }

    public string Reason { get; init; } = "";

    /// <summary>What rules made of the value while it was the winner.</summary>
    public IReadOnlyList<ValueChange> Changes { get; init; } = [];

    /// <summary>The collectors of this field that offered nothing while this value stood, each with its reason.</summary>
    public IReadOnlyList<string> Passed { get; init; } = [];

    public override string ToString() => $"{Source}: {Value}";
}

/// <summary>What one rule of a <c>clean</c> step made of a value.</summary>
public sealed class ValueChange
{
    public string Field { get; init; } = "";

    public string Rule { get; init; } = "";

    public object? Before { get; init; }

    public object? After { get; init; }

    public override string ToString() => $"{Rule}: {Show(Before)} -> {Show(After)}";

    private static string Show(object? value) => value switch
    {
        null => "null",
        string text => $"'{text}'",
        DateOnly date => date.ToString("O", System.Globalization.CultureInfo.InvariantCulture),
        DateTime or DateTimeOffset => ((IFormattable)value).ToString("s", null),
        object[] items => $"[{string.Join(", ", items.Select(Show))}]",
        _ => Convert.ToString(value, System.Globalization.CultureInfo.InvariantCulture) ?? "",
    };
}

/// <summary>What one step did with one record.</summary>
public sealed class StepResult
{
    public string Name { get; init; } = "";

    public StepStatus Status { get; init; }

    /// <summary>Why it was skipped or failed, or where its answer came from.</summary>
    public string? Reason { get; init; }

    public decimal Cost { get; init; }

    public IReadOnlyList<ValueChange> Changes { get; init; } = [];

    public override string ToString() => Reason is null ? $"{Name}: {Status}" : $"{Name}: {Status}, {Reason}";
}

/// <summary>One thing that went wrong with a record.</summary>
public sealed class RecordError
{
    public string Step { get; init; } = "";

    public string? Field { get; init; }

    /// <summary>The rule that failed, or the kind of fault: <c>read</c>, <c>expression</c>, <c>script</c>, <c>miss</c>, <c>budget</c> or a collector's kind.</summary>
    public string Rule { get; init; } = "";

    public string Message { get; init; } = "";

    /// <summary>Where in a script it happened.</summary>
    public string? Trace { get; init; }

    public override string ToString() => Field is null ? $"{Step}: {Message}" : $"{Step}, {Field}: {Message}";
}

/// <summary>A record that was turned away; the target object of its error.</summary>
public sealed class Reject
{
    internal Reject()
    {
    }

    public string? Source { get; internal init; }

    public long Line { get; internal init; }

    public string Step { get; internal init; } = "";

    public IReadOnlyList<RecordError> Errors { get; internal init; } = [];

    /// <summary>The original input, whole.</summary>
    public object? Record { get; internal init; }

    public override string ToString() => $"{Source ?? "record"}:{Line}";
}
