using DataPipe.Core.Files;

namespace DataPipe.Core.Formats;

/// <summary>Input for the formats whose index is at their end. What cannot seek, such as gzip, is first copied to a scratch file.</summary>
internal sealed class BinaryInput : IDisposable
{
    private readonly FileStream? _copy;

    public BinaryInput(Stream source, CancellationToken cancellation)
    {
        Stream = source.CanSeek ? source : _copy = ScratchFile.Create();
        try
        {
            if (_copy is not null)
                Streams.Copy(source, _copy, cancellation);
            Length = Stream.Length;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Stream Stream { get; }

    public long Length { get; }

    /// <summary>As many of these bytes as the input has.</summary>
    public byte[] Read(long offset, int count)
    {
        Stream.Position = Math.Clamp(offset, 0, Length);
        var bytes = new byte[Math.Clamp(count, 0, Length - Stream.Position)];
        Stream.ReadExactly(bytes);
        return bytes;
    }

    public void Dispose() => _copy?.Dispose();
}
