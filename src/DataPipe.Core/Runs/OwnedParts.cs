using System.Runtime.ExceptionServices;

namespace DataPipe.Core.Runs;

/// <summary>What a run has opened, and must close however it ends.</summary>
internal sealed class OwnedParts : IDisposable
{
    private readonly List<IDisposable> _parts = [];

    public T Add<T>(T part)
        where T : IDisposable
    {
        _parts.Add(part);
        return part;
    }

    /// <summary>Disposes of one part before its time.</summary>
    public void Release(IDisposable part)
    {
        _parts.Remove(part);
        part.Dispose();
    }

    /// <summary>Disposes of the last part first. One that throws does not keep the others from their turn, and its error follows.</summary>
    public void Dispose()
    {
        ExceptionDispatchInfo? first = null;
        while (_parts is [.., var part])
        {
            try
            {
                Release(part);
            }
            catch (Exception error)
            {
                first ??= ExceptionDispatchInfo.Capture(error);
            }
        }

        first?.Throw();
    }
}
