namespace DataPipe.Cmdlets.Adapters;

/// <summary>Takes off the <see cref="PSObject"/> that PowerShell may or may not have put around an object.</summary>
internal static class PSObjects
{
    /// <summary>The object itself. A custom object stays wrapped, because its properties live in the wrapper.</summary>
    public static object? Unwrap(object? item) => item is PSObject { BaseObject: not PSCustomObject } wrapper ? wrapper.BaseObject : item;

    /// <summary>For telling what kind of object it is: a custom object gives an empty <see cref="PSCustomObject"/>.</summary>
    public static object? BaseOf(object? item) => item is PSObject wrapper ? wrapper.BaseObject : item;
}
