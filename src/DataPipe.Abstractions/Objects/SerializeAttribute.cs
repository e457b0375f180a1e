namespace DataPipe;

/// <summary>The way of mapping that a <see cref="SerializeAttribute"/> is for.</summary>
public enum SerializeDirection
{
    Both,
    Write,
    Read,
}

/// <summary>Says how a member is written and read. One with a <see cref="Direction"/> replaces the member's other attributes for that direction.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field, AllowMultiple = true)]
public sealed class SerializeAttribute : Attribute
{
    /// <summary>The member's key, used as it is under any -Naming.</summary>
    public string? Name { get; set; }

    /// <summary>The groups that select the member; <c>*</c> is in every group.</summary>
    public string[]? Groups { get; set; }

    public bool Ignore { get; set; }

    /// <summary>The type of the items of an untyped list or map: <c>[Item]</c> in PowerShell, <c>nameof(Item)</c> or a full name in C#.</summary>
    /// <remarks>It is a name because .NET cannot read an attribute that holds a PowerShell class.</remarks>
    public string? ElementType { get; set; }

    public SerializeDirection Direction { get; set; }
}
