using System.Buffers.Binary;

namespace DataPipe.Core.Engine.Barriers;

/// <summary>A key and a payload that lie in some buffer.</summary>
internal readonly ref struct Entry(ReadOnlySpan<byte> key, ReadOnlySpan<byte> payload)
{
    /// <summary>The two lengths that stand before them.</summary>
    public const int HeaderLength = 8;

    public ReadOnlySpan<byte> Key { get; } = key;

    public ReadOnlySpan<byte> Payload { get; } = payload;

    public int Length => HeaderLength + Key.Length + Payload.Length;

    /// <summary>The length of the entry whose header these bytes start with.</summary>
    [MethodImpl(Hot.Inline)]
    public static int LengthAt(ReadOnlySpan<byte> bytes) =>
        HeaderLength
        + BinaryPrimitives.ReadInt32LittleEndian(bytes)
        + BinaryPrimitives.ReadInt32LittleEndian(bytes[4..]);

    /// <summary>Leaves room for the header of an entry whose key and payload are written next. Returns where it starts.</summary>
    [MethodImpl(Hot.Inline)]
    public static int Begin(ByteBuffer bytes)
    {
        bytes.GetSpan(HeaderLength);
        bytes.Advance(HeaderLength);
        return bytes.Length - HeaderLength;
    }

    /// <summary>Fills in the header of the entry that was begun at <paramref name="start"/>.</summary>
    [MethodImpl(Hot.Inline)]
    public static void End(ByteBuffer bytes, int start, int keyEnd)
    {
        var header = bytes.Change(start, HeaderLength);
        BinaryPrimitives.WriteInt32LittleEndian(header, keyEnd - start - HeaderLength);
        BinaryPrimitives.WriteInt32LittleEndian(header[4..], bytes.Length - keyEnd);
    }

    [MethodImpl(Hot.Inline)]
    public static Entry At(ReadOnlySpan<byte> bytes)
    {
        var keyLength = BinaryPrimitives.ReadInt32LittleEndian(bytes);
        var payloadLength = BinaryPrimitives.ReadInt32LittleEndian(bytes[4..]);
        return new(bytes.Slice(HeaderLength, keyLength), bytes.Slice(HeaderLength + keyLength, payloadLength));
    }
}
