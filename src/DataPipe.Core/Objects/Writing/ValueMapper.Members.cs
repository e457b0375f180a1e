using System.Runtime.InteropServices;
using DataPipe.Core.Formats.Xml;
using DataPipe.Core.Objects.Types;

namespace DataPipe.Core.Objects.Writing;

// Bags, dictionaries and instances of classes as maps.
internal sealed partial class ValueMapper
{
    // The members of all objects on the way down, so that no object needs a list of its own.
    private readonly List<Entry> _entries = [];
    private readonly ShapeCache _shapes = new();
    private readonly HashSet<Type> _typesReadWhole = [];
    private readonly KeyNames _names;
    private readonly bool _keepsKeys;
    private string[] _keys = new string[16];

    /// <summary>
    /// If set, all that is read of a live object such as a file or a process, many of whose members cost a call to
    /// the system. The names are distinct, ignoring case.
    /// </summary>
    public IReadOnlyList<string>? WantedOfLiveObjects { get; init; }

    /// <summary>Puts an object into a row. A bag goes straight into its cells.</summary>
    public void ToRow(object? item, Row row)
    {
        Reset();
        if (
            _keepsKeys
            && Adjust is null
            && _options.Normalizers.IsEmpty
            && _host.Unwrap(item) is { } bag
            && _host.IsBag(bag)
            && !XmlNotes.AreCarriedBy(bag)
            && Enter(bag)
        )
        {
            _host.ReadBag(bag, _entries);
            Fill(row.Start(ShapeOf(0)), 0, Holder.None);
        }
        else
        {
            row.Set(Map(item, Holder.None));
        }
    }

    /// <summary>One member of an object, whatever its attributes say and unmasked; null if there is no such member.</summary>
    public Value? MemberOf(object item, string name)
    {
        Reset();
        var model = _host.IsBag(item) ? null : TypeModel.Of(item.GetType());
        if (model is null)
            _host.ReadBag(item, _entries);
        else if (model.Kind == TypeKind.Dictionary)
            ReadDictionary(item, model, areNames: true);
        else if (
            model
                .Members.All.Where(member => member.Getter is not null && KeyNames.Alike(member.Name, name))
                .MaxBy(member => member.IsPublic) is
            { } member
        )
            _entries.Add(new Entry(name, MemberReader.Get(member, item)));
        else
            _host.ReadAdded(item, model.IsLive, _entries);
        var slot = _entries.FindIndex(entry => entry.Name == name) is >= 0 and var exact
            ? exact
            : _entries.FindIndex(entry => KeyNames.Alike(entry.Name, name));
        _path.Push(name);
        return slot < 0 ? default(Value?) : Map(_entries[slot].Item, Holder.Class);
    }

    private Value MapBag(object bag, Holder holder)
    {
        var start = _entries.Count;
        _host.ReadBag(bag, _entries);
        if (!_keepsKeys || Adjust is not null)
            return Build(bag, start, holder);
        var shape = ShapeOf(start);
        var cells = new Value[shape.Count];
        Fill(cells, start, holder);
        return new ValueMap(shape, cells);
    }

    private Shape ShapeOf(int start)
    {
        var entries = CollectionsMarshal.AsSpan(_entries)[start..];
        if (_keys.Length < entries.Length)
            _keys = new string[entries.Length];
        for (var slot = 0; slot < entries.Length; slot++)
            _keys[slot] = entries[slot].Name;
        return _shapes.Get(_keys.AsSpan(0, entries.Length));
    }

    private void Fill(Span<Value> cells, int start, Holder holder)
    {
        var textIsFinal = _options.Normalizers.IsEmpty;
        for (var slot = 0; slot < cells.Length; slot++)
        {
            var entry = _entries[start + slot];
            cells[slot] = textIsFinal && entry.Item is string text ? text : MapAt(entry.Name, entry.Item, holder);
        }

        _entries.RemoveRange(start, cells.Length);
    }

    private Value MapAt(string key, object? item, Holder holder)
    {
        _path.Push(key);
        var value = Map(item, holder);
        _path.Pop();
        return value;
    }

    // A hashtable on its own is a record, whose keys are names. In a class, or when typed, its keys are data.
    private Value MapDictionary(object dictionary, TypeModel model, Holder holder)
    {
        var start = _entries.Count;
        ReadDictionary(
            dictionary,
            model,
            areNames: holder == Holder.None && model.Collection.ItemType == typeof(object)
        );
        return Build(dictionary, start, holder);
    }

    private void ReadDictionary(object dictionary, TypeModel model, bool areNames)
    {
        foreach (var entry in model.Collection.Entries(dictionary))
        {
            var key = Scalars.KeyText(_host.Unwrap(entry.Key) ?? "");
            _entries.Add(new Entry(key, entry.Value, areNames ? null : key));
        }
    }

    private Value MapClass(object item, object bare, TypeModel model, Holder holder)
    {
        var start = _entries.Count;
        if (model.IsLive && holder == Holder.LiveObject)
        {
            _entries.AddRange(
                model
                    .Members.All.Where(member =>
                        member.Getter is not null
                        && member.IsPublic
                        && Scalars.Holds(Nullable.GetUnderlyingType(member.Type) ?? member.Type)
                    )
                    .Select(member => new Entry(member.Name, MemberReader.Get(member, bare)))
            );
        }
        else if (model.IsLive && _path.Count == 0 && WantedOfLiveObjects is { } wanted)
        {
            ReadWanted(item, bare, model, wanted);
        }
        else
        {
            _members.ReadClass(item, bare, model, _entries);
        }

        return Build(
            bare,
            start,
            model.IsLive || (model.IsFramework && holder == Holder.LiveObject) ? Holder.LiveObject : Holder.Class
        );
    }

    // The first object of a type that lacks a name is read whole, so that a misspelling can be told from its members.
    private void ReadWanted(object item, object bare, TypeModel model, IReadOnlyList<string> wanted)
    {
        _members.ReadClass(item, bare, model, _entries, wanted);
        if (_entries.Count < wanted.Count && _typesReadWhole.Add(model.Type))
        {
            _entries.Clear();
            _members.ReadClass(item, bare, model, _entries);
        }
    }

    private Value Build(object item, int start, Holder holder)
    {
        Adjust?.Invoke(item, _entries, start);
        var map = new MapBuilder();
        var isSecretPair = _members.IsSecretPair(CollectionsMarshal.AsSpan(_entries)[start..]);
        for (var at = start; at < _entries.Count; at++)
        {
            var entry = _entries[at];
            if (_members.IsExcluded(entry.Name))
                continue;
            var key = entry.Key ?? _names[entry.Name];
            var value = MapAt(key, entry.Item, holder);
            if (
                _options.CollapseWrappers
                && value.Kind == ValueKind.Map
                && value.AsMap.Values is [{ IsContainer: false } only]
                && KeyNames.Alike(value.AsMap.Shape[0], key)
            )
                value = only;
            if (
                _members.IsSecret(entry.Name, key, isSecretPair)
                && value
                    is not (
                        { Kind: ValueKind.Opaque }
                        or { Kind: ValueKind.List, AsList: [{ Kind: ValueKind.Opaque }, ..] }
                    )
            )
                value = _members.Hide(key, value);
            if (!(value.IsNull && _options.SkipNull) && !map.TryAdd(key, value))
                throw _path.Clash(key);
        }

        _entries.RemoveRange(start, _entries.Count - start);
        return _options.DottedNames ? DottedNames.Nest(map.Build(_shapes), _path.Count, _path) : map.Build(_shapes);
    }
}
