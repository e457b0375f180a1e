using System.Collections.Concurrent;

namespace DataPipe.Core.Values;

/// <summary>Remembers what was worked out for each shape. Bounded, for data whose keys never repeat. Safe between threads.</summary>
internal sealed class ShapeMap<T>(Func<Shape, T> create)
{
    private const int MaxShapes = 1024;

    private Entry? _last;
    private ConcurrentDictionary<Shape, Entry>? _others;

    public T this[Shape shape]
    {
        [MethodImpl(Hot.Inline)]
        get => _last is { } last && ReferenceEquals(last.Shape, shape) ? last.Result : Find(shape);
    }

    private T Find(Shape shape)
    {
        if (_last is null)
            return (_last = new Entry(shape, create(shape))).Result;

        var others = _others ??= new(concurrencyLevel: 1, capacity: 31);
        if (!others.TryGetValue(shape, out var entry))
        {
            if (others.Count >= MaxShapes)
                others.Clear();
            others[shape] = entry = new Entry(shape, create(shape));
        }

        _last = ReferenceEquals(entry.Shape, shape) ? entry : new Entry(shape, entry.Result);
        return entry.Result;
    }

    private sealed class Entry(Shape shape, T result)
    {
        public Shape Shape => shape;

        public T Result => result;
    }
}
