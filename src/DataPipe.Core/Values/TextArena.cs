namespace DataPipe.Core.Values;

/// <summary>Reusable room for the text and nested maps of one batch, so that no field needs an object of its own. Belongs to one thread at a time.</summary>
internal sealed class TextArena
{
    /// <summary>Characters that follow any text in its buffer, so that vector code may read past its end.</summary>
    public const int Slack = 16;

    private const int FirstBlock = 1024;
    private const int LargestKeptBlock = 1 << 20;

    // The tests set this, so that text which is kept without Detach turns to nonsense at once rather than by chance.
    private static readonly bool OverwritesOnReset =
        Environment.GetEnvironmentVariable("DATAPIPE_TEST_OVERWRITE_TEXT") == "1";

    private char[] _block = new char[Slack];
    private List<char[]>? _fullBlocks;
    private (ValueMap? Map, Value[] Cells)[] _maps = [];
    private int _mapsUsed;
    private int _used;
    private long _total;

    /// <summary>At least <paramref name="length"/> characters to write into. <see cref="Commit"/> keeps them.</summary>
    [MethodImpl(Hot.Inline)]
    public Span<char> Reserve(int length)
    {
        if (_block.Length - _used - Slack < length)
            Grow(length + Slack);
        return new Span<char>(_block, _used, _block.Length - _used - Slack);
    }

    /// <summary>The first <paramref name="length"/> characters written since <see cref="Reserve"/>, as borrowed text.</summary>
    [MethodImpl(Hot.Inline)]
    public Value Commit(int length)
    {
        var text = Value.Borrow(_block, _used, length);
        _used += length;
        return text;
    }

    public Value Copy(ReadOnlySpan<char> text)
    {
        text.CopyTo(Reserve(text.Length));
        return Commit(text.Length);
    }

    /// <summary>A borrowed map, all of whose cells the caller fills. Records that are alike get the very same objects batch after batch.</summary>
    [MethodImpl(Hot.Inline)]
    public ValueMap Map(Shape shape, out Span<Value> cells)
    {
        if (_mapsUsed == _maps.Length || !ReferenceEquals(_maps[_mapsUsed].Map?.Shape, shape))
            MakeMap(shape);
        (var map, cells) = _maps[_mapsUsed++];
        return map!;
    }

    /// <summary>Ends the life of all that was borrowed so far.</summary>
    public void Reset()
    {
        if (OverwritesOnReset)
            Overwrite();

        // Settle on one block that holds a whole batch, but do not keep what one huge cell needed.
        var needed = _total + _used;
        if (_block.Length > LargestKeptBlock)
            _block = new char[Slack];
        else if (needed > _block.Length && needed <= LargestKeptBlock / 2)
            _block = new char[needed + (needed / 4) + Slack];
        _used = 0;
        _total = 0;
        _mapsUsed = 0;
    }

    private void Overwrite()
    {
        _block.AsSpan(0, _used).Fill('\u2620');
        _fullBlocks?.ForEach(block => block.AsSpan().Fill('\u2620'));
        _fullBlocks = null;
        foreach (var (_, cells) in _maps.AsSpan(0, _mapsUsed))
            cells.AsSpan().Fill("\u2620");
    }

    private void MakeMap(Shape shape)
    {
        if (_mapsUsed == _maps.Length)
            Array.Resize(ref _maps, Math.Max(16, _maps.Length * 2));
        var cells = new Value[shape.Count];
        _maps[_mapsUsed] = (new ValueMap(shape, cells) { IsBorrowed = true }, cells);
    }

    // Values that point into the full block keep it alive.
    private void Grow(int length)
    {
        if (OverwritesOnReset)
            (_fullBlocks ??= []).Add(_block);
        _total += _used;
        _block = GC.AllocateUninitializedArray<char>(
            Math.Max(length, Math.Clamp(_block.Length * 2, FirstBlock, LargestKeptBlock))
        );
        _used = 0;
    }
}
