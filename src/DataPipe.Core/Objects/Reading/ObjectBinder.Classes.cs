using System.Collections;
using System.Reflection;
using DataPipe.Core.Objects.Types;

namespace DataPipe.Core.Objects.Reading;

// Instances of classes: keys are matched to members, a constructor takes what it names, and the rest is set.
internal sealed partial class ObjectBinder
{
    private readonly Dictionary<Type, (ConstructorInfo Constructor, ParameterInfo[] Parameters)[]> _constructors = [];

    private object BindClass(Value value, TypeModel model)
    {
        if (model.Type.IsAbstract)
            throw _path.CannotBuild(model.Type, "it is abstract, and only -Typed data names the class to use");
        if (model.IsLive)
            throw _path.CannotBuild(model.Type, "it is a live object of .NET");
        var record = value.Kind == ValueKind.Opaque ? value.AsOpaque as SharedRecord : null;
        if (record is not null && !_shared.TryAdd((record, model.Type), null))
            return _shared[(record, model.Type)]
                ?? throw _path.CannotBuild(model.Type, "its constructor needs an object that refers back to it");

        List<KeyValuePair<string, Value>> unknown = [];
        var given = Match(record?.Fields ?? AsMap(value, model), model, unknown);
        if (
            Array.Find(model.Members.All, member =>
                member.IsRequired && IsRead(member) && !given.Exists(entry => ReferenceEquals(entry.Member, member))
            ) is
            { } missing
        )
            throw Missing(missing.ReadKey, model.Type);
        var item = Construct(model, given, unknown);
        if (record is not null)
            _shared[(record, model.Type)] = item;
        foreach (var (member, key, entry) in given)
        {
            _path.Push(key);
            Assign(item, member, entry);
            _path.Pop();
        }

        KeepOrRefuse(item, model, unknown);
        _host.RunHooks(_path, item, model.AfterReading);
        return item;
    }

    private ValueMap AsMap(in Value value, TypeModel model)
    {
        if (value.Kind == ValueKind.Map)
            return value.AsMap;

        // The way back from -CollapseWrappers: "postId": 9 for a PostId whose one member is postId.
        if (
            !value.IsContainer
            && !value.IsNull
            && model.Members.All.Where(IsRead).ToArray() is [var only]
            && KeyNames.Alike(only.ReadKey, _path.Key ?? "")
        )
            return ValueMap.Of((only.ReadKey, value));
        throw _path.Mismatch(ScalarReader.Expected(model.Type), value);
    }

    private bool IsRead(MemberModel member) =>
        (member.IsPublic || _options.NonPublic) && member.Read.IsSelected(_options);

    private List<(MemberModel Member, string Key, Value Value)> Match(
        ValueMap map,
        TypeModel model,
        List<KeyValuePair<string, Value>> unknown
    )
    {
        List<(MemberModel Member, string Key, Value Value)> given = new(map.Count);
        foreach (var entry in map)
            Match(entry.Key, entry.Value);
        return given;

        void Match(string key, Value value)
        {
            if (model.Members.Find(key) is not { } member)
            {
                if (
                    _options.DottedNames
                    && value.Kind == ValueKind.Map
                    && model.Members.All.Any(known =>
                        KeyNames.Fold(known.ReadKey).StartsWith(KeyNames.Fold(key) + ".", StringComparison.Ordinal)
                    )
                )
                {
                    foreach (var (name, inner) in value.AsMap)
                        Match($"{key}.{name}", inner);
                }
                else
                {
                    unknown.Add(new(key, value));
                }
            }
            else if (key != member.ReadKey && map.Shape.IndexOf(member.ReadKey) >= 0)
            {
                unknown.Add(new(key, value));
            }
            else if (given.FindIndex(entry => ReferenceEquals(entry.Member, member)) is >= 0 and var earlier)
            {
                throw _path.Error(
                    "NameClash",
                    $"The keys '{given[earlier].Key}' and '{key}' both name the member {member.Name}."
                );
            }
            else if (IsRead(member))
            {
                given.Add((member, key, value));
            }
        }
    }

    // Takes what the constructor uses out of the two lists.
    private object Construct(
        TypeModel model,
        List<(MemberModel Member, string Key, Value Value)> given,
        List<KeyValuePair<string, Value>> unknown
    )
    {
        var candidates = Constructors(model.Type);
        if (candidates.Length == 0)
            return model.Type.IsValueType
                ? Activator.CreateInstance(model.Type)!
                : throw _path.CannotBuild(model.Type, "it has no public constructor");
        var (constructor, parameters) =
            candidates.Length == 1
                ? candidates[0]
                : candidates.MinBy(candidate =>
                    candidate.Parameters.Count(parameter =>
                        !parameter.IsOptional && InGiven(parameter) < 0 && InUnknown(parameter) < 0
                    )
                );
        var arguments = new object?[parameters.Length];
        foreach (var parameter in parameters)
        {
            if (InGiven(parameter) is >= 0 and var slot)
            {
                arguments[parameter.Position] = BindAt(
                    given[slot].Key,
                    given[slot].Value,
                    parameter.ParameterType,
                    given[slot].Member.Read.ElementType
                );
                given.RemoveAt(slot);
            }
            else if (InUnknown(parameter) is >= 0 and var spare)
            {
                arguments[parameter.Position] = BindAt(
                    unknown[spare].Key,
                    unknown[spare].Value,
                    parameter.ParameterType,
                    null
                );
                unknown.RemoveAt(spare);
            }
            else
            {
                arguments[parameter.Position] = Absent(parameter, model);
            }
        }

        return _host.Run(_path, $"The constructor of {model.Type.Name}", () => constructor.Invoke(arguments));

        int InGiven(ParameterInfo parameter) =>
            given.FindIndex(entry => KeyNames.Alike(entry.Member.Name, parameter.Name ?? ""));

        int InUnknown(ParameterInfo parameter) =>
            MemberFor(parameter, model) is { } member && !member.Read.IsSelected(_options)
                ? -1
                : unknown.FindIndex(entry => KeyNames.Alike(entry.Key, parameter.Name ?? ""));
    }

    private static MemberModel? MemberFor(ParameterInfo parameter, TypeModel model) =>
        Array.Find(model.Members.All, member => member.IsPublic && KeyNames.Alike(member.Name, parameter.Name ?? ""));

    // A number that the data lacks must not pass for zero, unless it was left out on purpose.
    private object? Absent(ParameterInfo parameter, TypeModel model) =>
        parameter.HasDefaultValue ? parameter.DefaultValue
        : !parameter.ParameterType.IsValueType || Nullable.GetUnderlyingType(parameter.ParameterType) is not null ? null
        : MemberFor(parameter, model) is { } member && (!IsRead(member) || member.SkipsDefault) ? null
        : throw Missing(MemberFor(parameter, model)?.ReadKey ?? parameter.Name!, model.Type);

    // In order of preference: the marked one, the one without parameters, then the longest.
    private (ConstructorInfo Constructor, ParameterInfo[] Parameters)[] Constructors(Type type)
    {
        if (_constructors.TryGetValue(type, out var known))
            return known;
        var all = type.GetConstructors(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);
        var usable =
            Array.Find(all, constructor => MemberScanner.Find(constructor, "JsonConstructorAttribute") is not null)
                is { } marked
                ? [marked]
            : type.GetConstructors() is { Length: > 0 } visible ? visible
            : Array.FindAll(all, constructor => constructor.GetParameters().Length == 0);
        return _constructors[type] = [
            .. usable
                .Select(constructor => (constructor, Parameters: constructor.GetParameters()))
                .OrderBy(candidate => candidate.Parameters.Length > 0)
                .ThenByDescending(candidate => candidate.Parameters.Length),
        ];
    }

    private object? BindAt(string key, in Value value, Type type, Type? elementType)
    {
        _path.Push(key);
        var item = Bind(value, type, elementType);
        _path.Pop();
        return item;
    }

    private void Assign(object item, MemberModel member, in Value value)
    {
        if (member.Setter is not null)
        {
            var bound = Bind(value, member.Type, member.Read.ElementType);
            _host.Run(_path, "Setting the member", () => member.Set(item, bound));
        }
        else if (
            value.IsContainer
            && _host.Run(_path, "Getting the member", () => member.Get(item))
                is { } held
                    and (IList { IsFixedSize: false } or IDictionary { IsFixedSize: false })
        )
        {
            // A list behind a getter is filled where it is. Any other member without a setter is computed.
            var bound = Bind(value, held.GetType(), member.Read.ElementType)!;
            _host.Run(_path, "Filling the member", () => Refill(held, bound));
        }
    }

    private static void Refill(object held, object source)
    {
        if (held is IList list)
        {
            object?[] items = [.. (IEnumerable)source];
            list.Clear();
            foreach (var item in items)
                list.Add(item);
            return;
        }

        var dictionary = (IDictionary)held;
        var entries = TypeModel.Of(held.GetType()).Collection.Entries(source);
        dictionary.Clear();
        foreach (var (key, item) in entries)
            dictionary.Add(key, item);
    }

    private void KeepOrRefuse(object item, TypeModel model, List<KeyValuePair<string, Value>> unknown)
    {
        if (_options.UnknownMember == UnknownMemberAction.Ignore)
            return;
        foreach (var (key, value) in unknown)
        {
            _path.Push(key);
            if (_options.UnknownMember == UnknownMemberAction.Error)
                throw _path.UnknownKey(key, model.Type, model.Members.All.Where(member => member.IsPublic));
            _host.Keep(_path, item, key, Untyped(value));
            _path.Pop();
        }
    }

    private DataPipeException Missing(string key, Type type)
    {
        _path.Push(key);
        return _path.Error("MissingMember", $"{type.Name} needs this member, and the data has none.");
    }
}
