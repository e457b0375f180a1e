using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;

namespace DataPipe.Core.Formats.Excel;

/// <summary>
/// Takes the workbook out of the container that .xls files use: a small file system of chained sectors.
/// ExcelDataReader could, but it trusts the counts in the header, and its time grows with the square of the size.
/// </summary>
internal static class CompoundFile
{
    private const int HeaderSize = 512;
    private const int EntrySize = 128;
    private const int MiniSectorSize = 64;
    private const int MiniStreamLimit = 4096;

    public static byte[] ReadAll(BinaryInput input) =>
        input.Length <= FormatLimits.MaxDocumentBytes
            ? input.Read(0, (int)input.Length)
            : throw FormatLimits.TooLarge("The .xls file", FormatLimits.MaxDocumentBytes, hint: " Save it as .xlsx.");

    public static byte[] ReadWorkbook(BinaryInput input)
    {
        var file = ReadAll(input);
        var sectorSize =
            file.Length < HeaderSize
                ? 0
                : file[30] switch
                {
                    9 => 512,
                    12 => 4096,
                    _ => 0,
                };
        if (sectorSize == 0)
            throw Broken();
        var sectors = file.AsSpan(sectorSize);
        var table = ReadTable(file, sectors, sectorSize);
        var directory = Follow(sectors, sectorSize, table, Integer(file, 48));
        var names = directory
            .Chunk(EntrySize)
            .Select(entry => Encoding.Unicode.GetString(entry, 0, 64).Split('\0')[0].ToUpperInvariant())
            .ToList();
        var index = names.IndexOf("WORKBOOK") is >= 0 and var modern ? modern : names.IndexOf("BOOK");
        if (index < 0)
            throw names.Contains("ENCRYPTEDPACKAGE")
                ? Workbook.Protected()
                : Workbook.Invalid("The file is an Office document, but no workbook.");

        var start = Integer(directory, (index * EntrySize) + 116);
        var length = Integer(directory, (index * EntrySize) + 120);
        var content =
            length >= MiniStreamLimit
                ? Follow(sectors, sectorSize, table, start)
                : Follow(
                    Follow(sectors, sectorSize, table, Integer(directory, 116)),
                    MiniSectorSize,
                    Follow(sectors, sectorSize, table, Integer(file, 60)),
                    start
                );
        return length >= 0 && length <= content.Length ? content[..length] : throw Broken();
    }

    // The table of next sectors is itself in sectors: the header lists the first, and a chain lists the rest.
    private static byte[] ReadTable(byte[] file, ReadOnlySpan<byte> sectors, int size)
    {
        using var table = new MemoryStream();
        ReadOnlySpan<byte> list = file.AsSpan(76..HeaderSize);
        for (var (next, visited) = (Integer(file, 68), 0); ; visited++)
        {
            foreach (var sector in MemoryMarshal.Cast<byte, int>(list))
            {
                if (sector >= 0 && table.Length < file.Length)
                    table.Write(Sector(sectors, size, sector));
            }

            if (next < 0)
                return table.ToArray();
            var more = visited < file.Length / size ? Sector(sectors, size, next) : throw Broken();
            list = more[..^4];
            next = Integer(more, list.Length);
        }
    }

    private static byte[] Follow(ReadOnlySpan<byte> sectors, int size, byte[] table, int first)
    {
        using var content = new MemoryStream();
        for (var sector = first; sector >= 0; sector = Integer(table, sector * 4L))
            content.Write(content.Length < sectors.Length ? Sector(sectors, size, sector) : throw Broken());
        return content.ToArray();
    }

    // Some writers do not fill the last sector.
    private static ReadOnlySpan<byte> Sector(ReadOnlySpan<byte> sectors, int size, int index) =>
        (long)index * size < sectors.Length
            ? sectors.Slice(index * size, Math.Min(size, sectors.Length - (index * size)))
            : throw Broken();

    private static int Integer(ReadOnlySpan<byte> bytes, long at) =>
        at + 4 <= bytes.Length ? BinaryPrimitives.ReadInt32LittleEndian(bytes[(int)at..]) : throw Broken();

    private static DataPipeException Broken() => Workbook.Damaged("its sectors do not link up.");
}
