namespace DataPipe.Core.Engine.Barriers;

/// <summary>Tells where a new key starts among sorted entries, whose own bytes do not outlast a move.</summary>
internal sealed class LastKey
{
    private readonly ByteBuffer _bytes = new();

    [MethodImpl(Hot.Inline)]
    public bool Is(ReadOnlySpan<byte> key) => key.SequenceEqual(_bytes.Written);

    /// <summary>Remembers a key, which is not empty. False if it was the last one too.</summary>
    [MethodImpl(Hot.Inline)]
    public bool ChangeTo(ReadOnlySpan<byte> key)
    {
        if (Is(key))
            return false;
        _bytes.Clear();
        _bytes.Append(key);
        return true;
    }
}
