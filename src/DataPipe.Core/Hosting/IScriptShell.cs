namespace DataPipe.Core.Hosting;

/// <summary>A shell of its own, for scripts that run where no user's thread is at hand. One thread at a time.</summary>
internal interface IScriptShell : IHost, IDisposable
{
    /// <summary>Makes <see cref="IHost.LoadScript"/> give this text for a path. It reads no file.</summary>
    void Define(string path, string text);

    /// <summary>Makes this thread the caller's thread for the time of the work. Cancelling stops a script that is running.</summary>
    void Run(Action work, CancellationToken cancellation);
}
