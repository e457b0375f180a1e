using System.Runtime.InteropServices;
using DataPipe.Core.Files;

namespace DataPipe.Core.Formats.Excel;

/// <summary>The texts that cells refer to by number. The first, which are the most used, stay in memory and the rest go to a scratch file.</summary>
internal sealed class SharedStrings : IDisposable
{
    private const int MaxCount = 16_000_000;

    private const int MemoryBytes = 32 << 20;
    private const int StringOverhead = 32;

    private readonly List<string> _kept = [];
    private readonly List<long> _bounds = [0];
    private FileStream? _spill;
    private long _size;

    private int Count => _kept.Count + _bounds.Count - 1;

    public void Load(XmlPart part)
    {
        while (part.Next())
        {
            if (part.Name != "si")
                continue;
            if (Count == MaxCount)
                throw new DataPipeException(
                    "LimitExceeded",
                    $"The workbook has more than {MaxCount} different texts, which is the limit."
                );
            part.StartRecord();
            Add(part.RichText());
        }
    }

    /// <summary>Null if there is no such text.</summary>
    public string? Find(int index)
    {
        if (index < 0 || index >= Count)
            return null;
        if (index < _kept.Count)
            return _kept[index];
        index -= _kept.Count;
        return string.Create(
            (int)(_bounds[index + 1] - _bounds[index]) / sizeof(char),
            (File: _spill!, Start: _bounds[index]),
            (text, from) =>
            {
                from.File.Position = from.Start;
                from.File.ReadExactly(MemoryMarshal.AsBytes(text));
            }
        );
    }

    public void Dispose() => _spill?.Dispose();

    private void Add(string text)
    {
        if ((_size += StringOverhead + (text.Length * sizeof(char))) <= MemoryBytes)
        {
            _kept.Add(text);
            return;
        }

        (_spill ??= ScratchFile.Create()).Write(MemoryMarshal.AsBytes(text.AsSpan()));
        _bounds.Add(_spill.Position);
    }
}
