using System.Buffers.Binary;
using DataPipe.Core.Files;

namespace DataPipe.Core.Calls;

/// <summary>
/// Every answer of one run, in bounded memory. The first stay as they are; the rest go to a scratch file, as a hash
/// table whose chains run backwards through the file, so that only the head of each chain is held. One thread at a time.
/// </summary>
internal sealed class AnswerMemo(long memoryBytes = AnswerMemo.DefaultMemoryBytes) : IDisposable
{
    /// <summary>Answers held in memory, measured in their encoded form, which is a few times smaller than the live one.</summary>
    public const long DefaultMemoryBytes = 8 << 20;

    private const int EntryOverhead = 64;
    private const int Chains = 1 << 20;

    // The key, the chain's previous entry, the length of the payload, and the kind of answer.
    private const int HeaderSize = 16 + 8 + 4 + 1;

    private readonly Dictionary<UInt128, Answer> _held = [];
    private readonly ShapeCache _shapes = new();
    private long _heldBytes;
    private FileStream? _file;
    private long[] _heads = [];

    // Offset 0 means "no entry", so the file starts with a gap.
    private long _end = 1;

    /// <summary>Keeps the kind, value and error of an answer whose key is new.</summary>
    public void Add(UInt128 key, in Answer answer)
    {
        var payload = answer.Encode();
        if (_heldBytes + payload.Length + EntryOverhead > memoryBytes)
        {
            Spill(key, answer.Kind, payload);
            return;
        }

        _heldBytes += payload.Length + EntryOverhead;
        _held[key] = new Answer(answer.Kind, answer.Value, answer.Error);
    }

    public bool TryGet(UInt128 key, out Answer answer)
    {
        if (_held.TryGetValue(key, out answer))
            return true;
        if (_file is null)
            return false;

        Span<byte> header = stackalloc byte[HeaderSize];
        for (var at = _heads[ChainOf(key)]; at != 0; at = BinaryPrimitives.ReadInt64LittleEndian(header[16..]))
        {
            RandomAccess.Read(_file.SafeFileHandle, header, at);
            if (BinaryPrimitives.ReadUInt128LittleEndian(header) != key)
                continue;
            var payload = new byte[BinaryPrimitives.ReadInt32LittleEndian(header[24..])];
            RandomAccess.Read(_file.SafeFileHandle, payload, at + HeaderSize);
            answer = Answer.Decode((AnswerKind)header[28], payload, _shapes);
            return true;
        }

        return false;
    }

    public void Dispose() => _file?.Dispose();

    // Keys are hashes already.
    private static int ChainOf(UInt128 key) => (int)((ulong)key % Chains);

    private void Spill(UInt128 key, AnswerKind kind, byte[] payload)
    {
        if (_file is null)
            (_file, _heads) = (ScratchFile.Create(), new long[Chains]);

        var entry = new byte[HeaderSize + payload.Length];
        BinaryPrimitives.WriteUInt128LittleEndian(entry, key);
        BinaryPrimitives.WriteInt64LittleEndian(entry.AsSpan(16), _heads[ChainOf(key)]);
        BinaryPrimitives.WriteInt32LittleEndian(entry.AsSpan(24), payload.Length);
        entry[28] = (byte)kind;
        payload.CopyTo(entry, HeaderSize);
        try
        {
            RandomAccess.Write(_file.SafeFileHandle, entry, _end);
        }
        catch (Exception error) when (FileErrors.IsFileError(error))
        {
            throw FileErrors.CannotWrite(_file.Name, error);
        }

        _heads[ChainOf(key)] = _end;
        _end += entry.Length;
    }
}
