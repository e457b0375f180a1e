using System.Buffers.Binary;

namespace DataPipe.Core.Engine.Barriers;

/// <summary>Entries one behind the other in one reusable buffer.</summary>
internal sealed class EntryBuffer
{
    private int _start;
    private int _keyEnd;

    /// <summary>Where the key and then the payload of an entry that has been begun are written.</summary>
    public ByteBuffer Bytes { get; } = new();

    public int Count { get; private set; }

    public void Clear()
    {
        Bytes.Clear();
        Count = 0;
    }

    [MethodImpl(Hot.Inline)]
    public void BeginKey() => _start = Entry.Begin(Bytes);

    [MethodImpl(Hot.Inline)]
    public void BeginPayload() => _keyEnd = Bytes.Length;

    [MethodImpl(Hot.Inline)]
    public void End()
    {
        Entry.End(Bytes, _start, _keyEnd);
        Count++;
    }

    [MethodImpl(Hot.Inline)]
    public void Add(ReadOnlySpan<byte> key, ReadOnlySpan<byte> payload)
    {
        var length = Entry.HeaderLength + key.Length + payload.Length;
        var room = Bytes.GetSpan(length);
        BinaryPrimitives.WriteInt32LittleEndian(room, key.Length);
        BinaryPrimitives.WriteInt32LittleEndian(room[4..], payload.Length);
        key.CopyTo(room[Entry.HeaderLength..]);
        payload.CopyTo(room[(Entry.HeaderLength + key.Length)..]);
        Bytes.Advance(length);
        Count++;
    }

    public Enumerator GetEnumerator() => new(Bytes.Written);

    public ref struct Enumerator(ReadOnlySpan<byte> bytes)
    {
        private ReadOnlySpan<byte> _rest = bytes;

        public Entry Current { get; private set; }

        [MethodImpl(Hot.Inline)]
        public bool MoveNext()
        {
            if (_rest.IsEmpty)
                return false;
            Current = Entry.At(_rest);
            _rest = _rest[Current.Length..];
            return true;
        }
    }
}
