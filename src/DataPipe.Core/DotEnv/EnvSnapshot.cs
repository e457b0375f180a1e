using System.Collections;

namespace DataPipe.Core.DotEnv;

/// <summary>The process's environment at one moment. Disposing puts it back.</summary>
internal sealed class EnvSnapshot : IDisposable
{
    private readonly IDictionary _before = Environment.GetEnvironmentVariables();

    public void Dispose()
    {
        // Removed first: on Windows a name may have come back in another case, and is then the same variable.
        var now = Environment.GetEnvironmentVariables();
        foreach (var name in now.Keys.Cast<string>().Where(name => !_before.Contains(name)))
            Environment.SetEnvironmentVariable(name, null);
        foreach (var name in _before.Keys.Cast<string>().Where(name => !Equals(now[name], _before[name])))
            Environment.SetEnvironmentVariable(name, (string?)_before[name]);
    }
}
