using System.Runtime.InteropServices;

namespace DataPipe.Core.Values;

/// <summary>Gathers the entries of a <see cref="ValueMap"/> in order.</summary>
internal sealed class MapBuilder
{
    private const int ScanLimit = 16;

    private readonly List<string> _keys = [];
    private readonly List<Value> _values = [];
    private Dictionary<string, int>? _index;

    public int Count => _keys.Count;

    /// <summary>Adds an entry; false if the key is taken.</summary>
    public bool TryAdd(string key, Value value)
    {
        if (IndexOf(key) >= 0)
            return false;
        _index?.Add(key, _keys.Count);
        _keys.Add(key);
        _values.Add(value);
        return true;
    }

    /// <summary>Adds an entry, or replaces its value in its first place.</summary>
    public MapBuilder Set(string key, Value value)
    {
        if (!TryAdd(key, value))
            _values[IndexOf(key)] = value;
        return this;
    }

    public MapBuilder SetAll(IEnumerable<KeyValuePair<string, Value>> entries)
    {
        foreach (var (key, value) in entries)
            Set(key, value);
        return this;
    }

    /// <summary>Sets a map, unless it is empty.</summary>
    public MapBuilder SetIfAny(string key, ValueMap entries) => entries.Count == 0 ? this : Set(key, entries);

    public bool TryGet(string key, out Value value)
    {
        var slot = IndexOf(key);
        value = slot < 0 ? default : _values[slot];
        return slot >= 0;
    }

    /// <summary>Makes the map and empties the builder. Pass <paramref name="shapes"/> when making many records.</summary>
    public ValueMap Build(ShapeCache? shapes = null)
    {
        var map = new ValueMap(shapes?.Get(CollectionsMarshal.AsSpan(_keys)) ?? new Shape([.. _keys]), [.. _values]);
        _keys.Clear();
        _values.Clear();
        _index = null;
        return map;
    }

    private int IndexOf(string key)
    {
        if (_keys.Count <= ScanLimit)
            return _keys.IndexOf(key);
        _index ??= _keys.Select(KeyValuePair.Create).ToDictionary(StringComparer.Ordinal);
        return _index.GetValueOrDefault(key, -1);
    }
}
