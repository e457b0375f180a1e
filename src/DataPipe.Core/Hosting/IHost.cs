namespace DataPipe.Core.Hosting;

/// <summary>What Core needs from the shell that runs it. Call it on the caller's thread only.</summary>
internal interface IHost
{
    /// <summary>A value as scripts and users see it.</summary>
    object? ToObject(in Value value);

    /// <summary>Whatever a script or user gave, as a value.</summary>
    Value ToValue(object? item);

    /// <summary>An object without the wrapper that the shell may have put around it.</summary>
    object? Unwrap(object? item) => item;

    /// <summary>Parses a script file without running it.</summary>
    IScript LoadScript(string path);

    /// <summary>True for what the shell throws to stop a command, which must be let through.</summary>
    bool IsStop(Exception error) => false;

    /// <summary>True for any exception of the shell's own, such as that of a later command in the user's pipeline.</summary>
    bool IsFromShell(Exception error) => false;

    /// <summary>Does work that runs scripts even if the shell has been told to stop, as a <c>finally</c> block does.</summary>
    void DespiteStop(Action work) => work();
}
