using System.Collections;
using System.Collections.Concurrent;
using System.Collections.ObjectModel;
using System.Collections.Specialized;
using System.Numerics;
using DataPipe.Core.Objects.Types;

namespace DataPipe.Core.Objects.Typed;

/// <summary>
/// The types that a document may name. A name is only ever looked up here, never by the runtime, so data can
/// neither load an assembly nor reach a type that the caller did not give.
/// </summary>
internal sealed class TypeCatalog
{
    private const int MaxNameLength = 2000;
    private const int MaxNameNesting = 8;

    // Types that only hold data, and whose making runs nobody's code.
    private static readonly Dictionary<string, Type> Standard = new[]
    {
        typeof(object),
        typeof(string),
        typeof(bool),
        typeof(char),
        typeof(sbyte),
        typeof(byte),
        typeof(short),
        typeof(ushort),
        typeof(int),
        typeof(uint),
        typeof(long),
        typeof(ulong),
        typeof(Int128),
        typeof(UInt128),
        typeof(BigInteger),
        typeof(Half),
        typeof(float),
        typeof(double),
        typeof(decimal),
        typeof(DateTime),
        typeof(DateTimeOffset),
        typeof(DateOnly),
        typeof(TimeOnly),
        typeof(TimeSpan),
        typeof(TimeZoneInfo),
        typeof(Guid),
        typeof(Uri),
        typeof(Version),
        typeof(System.Net.IPAddress),
        typeof(ArrayList),
        typeof(Hashtable),
        typeof(OrderedDictionary),
        typeof(Queue),
        typeof(Stack),
        typeof(List<>),
        typeof(HashSet<>),
        typeof(SortedSet<>),
        typeof(Queue<>),
        typeof(Stack<>),
        typeof(LinkedList<>),
        typeof(Collection<>),
        typeof(ReadOnlyCollection<>),
        typeof(Dictionary<,>),
        typeof(SortedDictionary<,>),
        typeof(SortedList<,>),
        typeof(ReadOnlyDictionary<,>),
        typeof(ConcurrentDictionary<,>),
        typeof(IEnumerable<>),
        typeof(IList<>),
        typeof(IReadOnlyList<>),
        typeof(IDictionary<,>),
        typeof(KeyValuePair<,>),
        typeof(Nullable<>),
        typeof(ValueTuple<,>),
        typeof(ValueTuple<,,>),
        typeof(Tuple<,>),
        typeof(Tuple<,,>),
    }.ToDictionary(type => type.FullName!);

    private readonly Dictionary<string, Type> _admitted = [];
    private readonly HashSet<Type> _types = [];
    private readonly HashSet<Type> _walked = [];
    private readonly Dictionary<string, string> _bags = [];
    private readonly Dictionary<object, string> _aliases = [];

    /// <summary>Admits exactly one type, or the bags of one type name. <paramref name="alias"/> is what documents call it.</summary>
    public TypeCatalog Allow(object typeOrName, string? alias = null)
    {
        if (typeOrName is Type type)
        {
            _types.Add(type);
            _admitted[type.IsGenericTypeDefinition ? type.FullName! : type.ToString()] = _admitted[
                alias ?? type.ToString()
            ] = type;
        }
        else
        {
            _bags[alias ?? (string)typeOrName] = (string)typeOrName;
        }

        if (alias is not null)
            _aliases.TryAdd(typeOrName, alias);
        return this;
    }

    /// <summary>Admits a type and the types that it declares for its members, at any depth; not their subclasses.</summary>
    public TypeCatalog AllowDeclared(Type type) => AllowDeclared(type, 0);

    public string NameOf(object typeOrName) => _aliases.GetValueOrDefault(typeOrName) ?? typeOrName.ToString()!;

    public bool Admits(Type type) =>
        _types.Contains(type) || (TypeModel.InFramework(type) && Find(type.ToString(), 0, null) == type);

    /// <summary>The type name of the bags that documents call this; null if there are none.</summary>
    public string? BagNamed(string name) => _bags.GetValueOrDefault(name);

    /// <summary>The type of a name such as <c>System.Collections.Generic.List`1[Order][]</c>; null unless each part of it is admitted.</summary>
    /// <exception cref="DataPipeException">The name is too long or too deep.</exception>
    public Type? Find(string name, ObjectPath path) =>
        name.Length <= MaxNameLength
            ? Find(name, 0, path)
            : throw path.Error(
                "LimitExceeded",
                $"A type's name is longer than {MaxNameLength} characters, which is the limit."
            );

    private TypeCatalog AllowDeclared(Type type, int nesting)
    {
        // A generic class can declare ever longer types of itself.
        if (nesting > MaxNameNesting || !_walked.Add(type))
            return this;
        Allow(type);
        var model = TypeModel.Of(type);
        Type?[] parts =
        [
            type.GetElementType(),
            .. type.GenericTypeArguments,
            model.Kind is TypeKind.List or TypeKind.Dictionary ? model.Collection.ItemType : null,
        ];
        var members =
            model.IsFramework || type.IsEnum
                ? []
                : model
                    .State.All.Where(member => !member.Read.Ignore)
                    .SelectMany(member => new[] { member.Type, member.Read.ElementType });
        foreach (var part in parts.Concat(members).OfType<Type>())
            AllowDeclared(part, part.IsGenericType ? nesting + 1 : 0);
        return this;
    }

    // With no path to blame, a name that is too deep is merely not found.
    private Type? Find(string name, int nesting, ObjectPath? path)
    {
        if ((_admitted.GetValueOrDefault(name) ?? Standard.GetValueOrDefault(name)) is { } known)
            return known.ContainsGenericParameters ? null : known;
        if (!name.EndsWith(']'))
            return null;
        if (nesting >= MaxNameNesting)
            return path is null
                ? null
                : throw path.Error(
                    "LimitExceeded",
                    $"A type's name has more than {MaxNameNesting} levels of arrays and generic arguments, which is the limit."
                );
        try
        {
            if (name.EndsWith("[]", StringComparison.Ordinal))
                return Find(name[..^2], nesting + 1, path)?.MakeArrayType();
            var open = name.IndexOf('[');
            if (
                open < 0
                || (_admitted.GetValueOrDefault(name[..open]) ?? Standard.GetValueOrDefault(name[..open]))
                    is not { IsGenericTypeDefinition: true } definition
            )
                return null;
            var arguments = Arguments(name[(open + 1)..^1])
                .Select(argument => Find(argument, nesting + 1, path))
                .ToArray();
            return arguments.Contains(null) ? null : definition.MakeGenericType(arguments!);
        }
        catch (Exception error) when (error is ArgumentException or TypeLoadException)
        {
            // Too many arguments, or one that breaks a constraint.
            return null;
        }
    }

    private static IEnumerable<string> Arguments(string list)
    {
        var start = 0;
        var depth = 0;
        for (var at = 0; at < list.Length; at++)
        {
            depth += list[at] switch
            {
                '[' => 1,
                ']' => -1,
                _ => 0,
            };
            if (list[at] == ',' && depth == 0)
            {
                yield return list[start..at];
                start = at + 1;
            }
        }

        yield return list[start..];
    }
}
