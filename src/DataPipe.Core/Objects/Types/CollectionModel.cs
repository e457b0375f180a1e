using System.Collections;
using System.Collections.Specialized;
using System.Reflection;

namespace DataPipe.Core.Objects.Types;

/// <summary>How to read and make the lists or dictionaries of one type.</summary>
internal sealed class CollectionModel
{
    private readonly Type _type;
    private readonly Type? _pair;
    private readonly MethodInfo? _add;

    // A collection that cannot be added to is gathered in another, and made from that at the end.
    private readonly Func<object, object>? _finish;

    public CollectionModel(Type type)
    {
        _type = type;
        var dictionary = Arguments(type, typeof(IDictionary<,>)) ?? Arguments(type, typeof(IReadOnlyDictionary<,>));
        KeyType = dictionary?[0] ?? (typeof(IDictionary).IsAssignableFrom(type) ? typeof(object) : null);
        ItemType = dictionary?[1]
            ?? (KeyType is null ? type.GetElementType() ?? Arguments(type, typeof(IEnumerable<>))?[0] : null)
            ?? typeof(object);
        _pair = dictionary is null ? null : typeof(KeyValuePair<,>).MakeGenericType(dictionary);
        if (type.IsArray)
        {
            Made = type.IsSZArray ? type : null;
            return;
        }

        var gatherer =
            dictionary is not null ? typeof(Dictionary<,>).MakeGenericType(dictionary)
            : KeyType is not null ? typeof(OrderedDictionary)
            : typeof(List<>).MakeGenericType(ItemType);
        Type[] parts = KeyType is null ? [ItemType] : [KeyType, ItemType];
        if (type.IsInterface)
        {
            Made = new[] { gatherer, typeof(HashSet<>).MakeGenericType(ItemType) }.FirstOrDefault(
                type.IsAssignableFrom
            );
        }
        else if (!type.IsAbstract && type.GetConstructor(Type.EmptyTypes) is not null && Adder(type, parts) is not null)
        {
            Made = type;
        }
        else if (Finisher(type, gatherer, parts) is { } finish)
        {
            Made = gatherer;
            _finish = finish;
        }

        _add = Made is null ? null : Adder(Made, parts);
    }

    /// <summary>Null for a list.</summary>
    public Type? KeyType { get; }

    public Type ItemType { get; }

    /// <summary>The type that <see cref="Create"/> makes; null if it cannot.</summary>
    public Type? Made { get; }

    /// <summary>True if what <see cref="Create"/> makes is the collection itself, so that its own items may refer to it.</summary>
    public bool FillsInPlace => _finish is null;

    /// <summary>True for a stack, which lists first what was added last.</summary>
    public bool AddsInReverse => _add?.Name == "Push";

    /// <summary>True if adding hashes or compares the item.</summary>
    public bool IsSet => Made is not null && Arguments(Made, typeof(ISet<>)) is not null;

    /// <summary>A dictionary for keys that came from data. As in PowerShell they ignore case, unless two differ only by it.</summary>
    public static IDictionary NewUntyped(Type type, IReadOnlyCollection<string> keys)
    {
        var comparer =
            keys.Distinct(StringComparer.OrdinalIgnoreCase).Count() == keys.Count
                ? StringComparer.OrdinalIgnoreCase
                : StringComparer.Ordinal;
        return type == typeof(Hashtable) ? new Hashtable(comparer) : new OrderedDictionary(comparer);
    }

    /// <summary>The entries of a dictionary. Those of a plain hashtable, which has no order, come sorted.</summary>
    public IEnumerable<DictionaryEntry> Entries(object dictionary)
    {
        List<DictionaryEntry> entries = [];
        if (dictionary is IDictionary plain)
        {
            for (var cursor = plain.GetEnumerator(); cursor.MoveNext(); )
                entries.Add(cursor.Entry);
        }
        else
        {
            var key = _pair!.GetProperty("Key")!;
            var value = _pair.GetProperty("Value")!;
            entries.AddRange(
                ((IEnumerable)dictionary)
                    .Cast<object>()
                    .Select(pair => new DictionaryEntry(key.GetValue(pair)!, value.GetValue(pair)))
            );
        }

        // PowerShell's OrderedHashtable derives from Hashtable, and does keep order.
        return _type == typeof(Hashtable)
            ? entries
                .OrderBy(entry => Scalars.KeyText(entry.Key), StringComparer.OrdinalIgnoreCase)
                .ThenBy(entry => Scalars.KeyText(entry.Key), StringComparer.Ordinal)
            : entries;
    }

    public object Create(int count, IReadOnlyCollection<string>? keys = null) =>
        _type.IsArray ? Array.CreateInstance(ItemType, count)
        : Made == typeof(Hashtable) || Made == typeof(OrderedDictionary) ? NewUntyped(Made, keys ?? [])
        : Activator.CreateInstance(Made!)!;

    public void Add(object collection, int index, object? item)
    {
        if (collection is Array array)
            array.SetValue(item, index);
        else
            _add!.Invoke(collection, [item]);
    }

    public void Put(object dictionary, object key, object? item) => _add!.Invoke(dictionary, [key, item]);

    public object Finish(object collection) => _finish?.Invoke(collection) ?? collection;

    private static Type[]? Arguments(Type type, Type definition) =>
        type.GetInterfaces()
            .Prepend(type)
            .FirstOrDefault(face => face.IsGenericType && face.GetGenericTypeDefinition() == definition)
            ?.GenericTypeArguments;

    private static MethodInfo? Adder(Type type, Type[] parts) =>
        type.GetMethod("Add", parts)
        ?? type.GetMethod("TryAdd", parts)
        ?? type.GetMethod("Enqueue", parts)
        ?? type.GetMethod("Push", parts)
        ?? type.GetMethod("AddLast", parts);

    private static Func<object, object>? Finisher(Type type, Type gatherer, Type[] parts)
    {
        if (type.Namespace == "System.Collections.Immutable" && type.IsGenericType)
        {
            var create = type
                .Assembly.GetType($"{type.Namespace}.{type.Name.Split('`')[0]}")
                ?.GetMethods()
                .FirstOrDefault(method =>
                    method.Name == "CreateRange"
                    && method.GetParameters().Length == 1
                    && method.GetGenericArguments().Length == parts.Length
                );
            return create is null || type.Name == "ImmutableStack`1"
                ? null
                : items => create.MakeGenericMethod(parts).Invoke(null, [items])!;
        }

        return !type.IsAbstract && type.GetConstructor([gatherer]) is { } constructor
            ? items => constructor.Invoke([items])
            : null;
    }
}
