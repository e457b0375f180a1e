namespace DataPipe.Core.Files;

internal static class Streams
{
    /// <summary><see cref="Stream.CopyTo(Stream)"/>, which Ctrl+C can stop.</summary>
    public static void Copy(Stream source, Stream target, CancellationToken cancellation)
    {
        var block = new byte[1 << 16];
        for (int read; (read = source.Read(block)) > 0; cancellation.ThrowIfCancellationRequested())
            target.Write(block, 0, read);
    }
}
