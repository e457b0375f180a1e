using System.Numerics;
using System.Text;
using DataPipe.Core.Objects.Reading;
using DataPipe.Core.Objects.Types;

namespace DataPipe.Core.Objects.Typed;

/// <summary>Makes objects from a graph of nodes, of admitted types only and without their constructors. For one document.</summary>
internal sealed partial class GraphRestore
{
    private static readonly object Unfinished = new();

    private readonly IObjectHost _host;
    private readonly MappingOptions _options;
    private readonly TypeCatalog _types;
    private readonly ObjectPath _path = new();
    private readonly ScalarReader _scalars;
    private readonly Dictionary<GraphNode, object?> _made = [];

    // What must wait until every object has its state: hashing objects, then the hooks.
    private readonly List<Action> _fills = [];
    private readonly List<(object Item, TypeModel Model)> _hooked = [];

    public GraphRestore(IObjectHost host, MappingOptions options, TypeCatalog types)
    {
        _host = host;
        _options = options;
        _types = types;
        _scalars = new ScalarReader(_path);
    }

    public object? Restore(GraphNode root, Type type)
    {
        var item = Place(root, type);
        _fills.ForEach(fill => _host.Run(_path, "Filling a set or dictionary", fill));
        _hooked.ForEach(hooked => _host.RunHooks(_path, hooked.Item, hooked.Model.AfterReading));
        return item;
    }

    // The object for a place of the declared type.
    private object? Place(GraphNode node, Type declared)
    {
        _options.Cancellation.ThrowIfCancellationRequested();
        if (_path.Count > Limits.MaxDepth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw _path.TooDeep(Limits.MaxDepth);
        if (declared == _host.WrapperType)
            return _host.Wrap(Place(node, typeof(object)));
        var type = Nullable.GetUnderlyingType(declared) ?? declared;
        if (node is { Kind: NodeKind.Scalar, Value.IsNull: true })
            return declared.IsValueType && type == declared
                ? throw _path.Mismatch(ScalarReader.Expected(type), default)
                : null;
        if (!_made.TryGetValue(node, out var item))
        {
            item = node.Kind switch
            {
                NodeKind.Scalar => Scalar(node.Value, type),
                NodeKind.Script => _host.ParseScript(_path, _options, node.Value.ToText()),
                NodeKind.Object => _made[node] = Typed(node, type),
                _ => _made[node] = Plain(node, type),
            };
        }

        return ReferenceEquals(item, Unfinished)
                ? throw _path.Error(
                    "CircularReference",
                    "This refers back to an object that can only be made from all its parts at once."
                )
            : item is null || type.IsInstanceOfType(item) ? item
            : throw Misfit(type, _host.IsBag(item) ? "an object with no class" : item.GetType().Name);
    }

    private object? PlaceAt(string key, GraphNode node, Type declared)
    {
        _path.Push(key);
        var item = Place(node, declared);
        _path.Pop();
        return item;
    }

    private object Scalar(in Value value, Type type)
    {
        // PHP has one type for text and bytes.
        if (type == typeof(byte[]) && value.IsText)
            return Encoding.UTF8.GetBytes(value.AsString);
        if (Scalars.Holds(type) && (value.Kind != ValueKind.Binary || type == typeof(byte[])))
            return _scalars.Read(value, type);
        return value.Kind != ValueKind.Number
            ? _host.ToObject(value)!
            : _scalars.Read(
                value,
                !value.IsInteger ? typeof(double)
                    : !value.TryGetInt64(out var whole) ? typeof(BigInteger)
                    : whole is >= int.MinValue and <= int.MaxValue ? typeof(int)
                    : typeof(long)
            );
    }

    private object? Plain(GraphNode node, Type declared)
    {
        var type = GraphCapture.ImpliedType(declared, node.Kind == NodeKind.List);
        return declared.IsAssignableFrom(type) ? Collection(node, node, Admitted(type, declared))
            : node.Kind != NodeKind.List && TypeModel.Of(declared).Kind == TypeKind.Class
                ? Instance(node, Admitted(declared, declared))
            : throw Misfit(declared, node.Kind == NodeKind.List ? "a list" : "a map");
    }

    private object? Typed(GraphNode node, Type declared)
    {
        var name = node.Type!;
        var bagName = _types.BagNamed(name);
        if (bagName is not null && _options.Normalizers.Named(bagName, writing: false) is { } forBags)
            return _host.Denormalize(_path, forBags, NormalizerData(node), typeof(object));
        if (bagName is not null)
            return Bag(node, bagName);
        var type = _types.Find(name, _path)
            ?? (name == declared.ToString() && (declared.IsEnum || TypeModel.InFramework(declared)) ? declared : null);
        if (type is null)
        {
            if (name == GraphNode.BagType)
                return declared == typeof(object) ? Bag(node, null) : Plain(node, declared);
            if (name is "SplFixedArray" or "ArrayObject" && node[Markers.Items] is { } items)
                return Plain(items, declared);
            return TypedDates.Read(node, declared, _path) ?? throw NotAllowed(name);
        }

        if (_options.Normalizers.ToRead(type) is { } normalizer)
            return declared.IsAssignableFrom(type)
                ? _host.Denormalize(_path, normalizer, NormalizerData(node), type)
                : throw Misfit(declared, type.Name);
        var model = TypeModel.Of(type);
        if (model.Kind == TypeKind.Scalar)
            return _scalars.Read((node[Markers.Data] ?? node["name"] ?? node["value"])?.Value ?? default, type);
        if (!declared.IsAssignableFrom(type))
            throw Misfit(declared, type.Name);
        return !GraphCapture.IsCollection(model)
            ? Instance(node, model)
            : Collection(
                node,
                node[Markers.Items]
                    ?? node[Markers.Pairs]
                    ?? throw TypedDocument.Invalid(_path, $"The {type.Name} has no '{Markers.Items}'."),
                model
            );
    }

    private object? NormalizerData(GraphNode node)
    {
        _made[node] = Unfinished;
        return node[Markers.Data] is { } data
            ? PlaceAt(Markers.Data, data, typeof(object))
            : FillBag(node, _host.NewBag());
    }

    private object Bag(GraphNode node, string? typeName) => FillBag(node, _made[node] = _host.NewBag(typeName));

    private object FillBag(GraphNode node, object bag)
    {
        foreach (var (key, child) in node.Children)
            _host.Keep(_path, bag, Markers.Unescape(key), PlaceAt(key, child, typeof(object)));
        return bag;
    }

    private object Instance(GraphNode node, TypeModel model)
    {
        if (
            model.Type.IsAbstract
            || !GraphCapture.HasOwnState(model)
            || model.Type.IsByRefLike
            || Nullable.GetUnderlyingType(model.Type) is not null
        )
            throw _path.CannotBuild(
                model.Type,
                model.Type.IsAbstract ? "it is abstract" : "it has state that belongs to .NET"
            );
        var item = _made[node] = _host.Run(_path, $"Making {model.Type.Name}", () =>
            RuntimeHelpers.GetUninitializedObject(model.Type)
        );
        SetState(node, item, model);

        // A struct is copied into its place, so a later hook would change only the original.
        if (model.Type.IsValueType)
            _host.RunHooks(_path, item, model.AfterReading);
        return item;
    }

    private void SetState(GraphNode node, object item, TypeModel model)
    {
        foreach (var (escaped, child) in node.Children.Where(child => !Markers.Includes(child.Key)))
        {
            var key = Markers.Unescape(escaped);
            _path.Push(key);
            if (model.State.Find(key) is { } member)
            {
                if (member.Read.IsSelected(_options))
                    member.Set(item, Place(child, member.Type));
            }
            else if (_options.UnknownMember == UnknownMemberAction.Error)
            {
                throw _path.UnknownKey(key, model.Type, model.State.All);
            }
            else if (_options.UnknownMember == UnknownMemberAction.Keep)
            {
                _host.Keep(_path, item, key, Place(child, typeof(object)));
            }

            _path.Pop();
        }

        if (model.AfterReading.Length > 0 && !model.Type.IsValueType)
            _hooked.Add((item, model));
    }

    // An empty collection of .NET builds none of its item type, so it needs no leave where a class declares it.
    private TypeModel Admitted(Type type, Type declared) =>
        TypeModel.Of(type) is var model
        && (_types.Admits(type) || (model.IsFramework && declared.IsAssignableFrom(type)))
            ? model
            : throw NotAllowed(type.ToString());

    private DataPipeException NotAllowed(string name) =>
        _path.Error(
            "TypeNotAllowed",
            $"The data asks for the type {Value.Text(name).Describe()}, which was not allowed. If you trust it, name it and any generic arguments with -AllowType, or map it with -TypeMap."
        );

    private DataPipeException Misfit(Type declared, string found) =>
        _path.Error(
            "TypeMismatch",
            $"Expected {(TypeModel.Of(declared).Kind == TypeKind.Scalar ? ScalarReader.Expected(declared) : declared.Name)}, found {found}."
        );
}
