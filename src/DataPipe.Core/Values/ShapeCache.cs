namespace DataPipe.Core.Values;

/// <summary>
/// Gives equal key lists one <see cref="Shape"/>. Its size is fixed, so data whose keys never repeat cannot
/// fill memory. Safe between threads: a race only makes a second, equal shape.
/// </summary>
internal sealed class ShapeCache
{
    private readonly Shape?[] _buckets = new Shape?[256];
    private Shape? _last;

    public Shape Get(ReadOnlySpan<string> names)
    {
        if (_last is { } last && last.Matches(names))
            return last;
        ref var bucket = ref _buckets[Shape.Hash(names) & (_buckets.Length - 1)];
        return _last = bucket is { } known && known.Matches(names) ? known : bucket = new Shape(names.ToArray());
    }
}
