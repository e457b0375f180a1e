namespace DataPipe;

/// <summary>Rules for a property or field, which Invoke-DataPipeRule runs when it is given no others.</summary>
/// <param name="rules">Each is a name, an expression, or <c>name: options</c> as a pipeline file has it.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field, AllowMultiple = true)]
public sealed class ProcessAttribute(params string[] rules) : Attribute
{
    public IReadOnlyList<string> Rules { get; } = rules ?? [];

    /// <summary>The only context in which the names are looked for.</summary>
    public string? Context { get; set; }

    /// <summary>The message for any of these rules that has none of its own.</summary>
    public string? Message { get; set; }

    /// <summary>Messages for single rules, each written as <c>rule: text</c>.</summary>
    public string[] Messages { get; set; } = [];
}
