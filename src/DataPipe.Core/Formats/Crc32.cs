namespace DataPipe.Core.Formats;

/// <summary>The checksum of zip entries and Parquet pages. .NET 8 neither checks it nor exposes it.</summary>
internal static class Crc32
{
    private static readonly uint[] Table = [.. Enumerable.Range(0, 256).Select(Entry)];

    /// <param name="crc">The checksum of the bytes that came before.</param>
    public static uint Of(ReadOnlySpan<byte> bytes, uint crc = 0)
    {
        var table = Table;
        crc = ~crc;
        foreach (var next in bytes)
            crc = table[(byte)(crc ^ next)] ^ (crc >> 8);
        return ~crc;
    }

    private static uint Entry(int index)
    {
        var crc = (uint)index;
        for (var bit = 0; bit < 8; bit++)
            crc = (crc >> 1) ^ ((crc & 1) * 0xEDB88320);
        return crc;
    }
}
