using System.Collections;
using System.Globalization;
using DataPipe.Core.Formats.Xml;
using DataPipe.Core.Objects.Types;

namespace DataPipe.Core.Objects.Writing;

/// <summary>Turns any object into a plain value. Belongs to one thread.</summary>
internal sealed partial class ValueMapper
{
    /// <summary>How often the objects of one graph may be written again, once <see cref="FreeObjects"/> have been written.</summary>
    public const int MaxRepeats = 2_000_000;

    /// <summary>The items of a sequence that does not know its length, and so may have no end.</summary>
    public const int MaxLazyItems = 5_000_000;

    private const int FreeObjects = 250_000;

    private readonly IObjectHost _host;
    private readonly MappingOptions _options;
    private readonly ObjectPath _path = new();
    private readonly MemberReader _members;
    private readonly List<(object Item, int Steps)> _ancestors = [];
    private HashSet<object>? _seen;
    private int _written;
    private int _repeats;

    public ValueMapper(IObjectHost host, MappingOptions options)
    {
        _host = host;
        _options = options;
        _members = new MemberReader(host, options, _path);
        _names = new KeyNames(options.Naming);
        _keepsKeys =
            options
                is {
                    Naming: KeyNaming.AsIs,
                    MaskSecrets: false,
                    SkipNull: false,
                    DottedNames: false,
                    CollapseWrappers: false,
                    ExcludeMembers.Count: 0
                };
    }

    // What holds an object decides how far it is followed, and whether its keys are names or data.
    private enum Holder
    {
        None,
        Class,
        LiveObject,
    }

    /// <summary>May give a value to stand for an object that is held by another.</summary>
    public Func<object, Value?>? Intercept { get; init; }

    /// <summary>May rename or remove an object's members, which are those of the list from the given index on.</summary>
    public Action<object, List<Entry>, int>? Adjust { get; init; }

    public Value ToValue(object? item)
    {
        Reset();
        return Map(item, Holder.None);
    }

    public static DataPipeException Endless(ObjectPath path) =>
        path.Error(
            "LimitExceeded",
            $"The sequence has more than {MaxLazyItems} items, which is the limit for one that does not know its length."
        );

    private void Reset()
    {
        _path.Clear();
        _ancestors.Clear();
        _entries.Clear();
        _seen = null;
        _written = 0;
        _repeats = 0;
    }

    private Value Map(object? item, Holder holder, Normalizer? applied = null)
    {
        if (_host.Unwrap(item) is not { } bare)
            return default;
        if (bare is FailedGetter failure)
        {
            _members.Failed(failure, holder == Holder.LiveObject);
            return default;
        }

        if (_options.Normalizers.ToWrite(bare, _host) is { } normalizer && !ReferenceEquals(normalizer, applied))
            return Normalize(item!, bare, normalizer);
        if (bare is string or int or bool or DateTime)
            return Scalar(bare);
        if (_path.Count > 0 && Intercept?.Invoke(bare) is { } replacement)
            return replacement;
        if (_host.IsBag(bare))
            return Enter(bare) ? Leave(XmlNotes.Restore(bare, MapBag(bare, holder))) : default;
        var model = TypeModel.Of(bare.GetType());
        if (model.Kind == TypeKind.Scalar)
            return Scalar(bare);
        if (Special(bare, model, holder) is { } special)
            return special;
        if (!Enter(bare))
            return default;
        return Leave(
            Bridged(bare)
                ?? model.Kind switch
                {
                    TypeKind.List => MapList((IEnumerable)bare, holder),
                    TypeKind.Dictionary => XmlNotes.Restore(bare, MapDictionary(bare, model, holder)),
                    _ => _options.StringForm && model.HasStringForm && (Adjust is null || _path.Count > 0)
                        ? StringForm(bare)
                        : MapClass(item!, bare, model, holder),
                }
        );
    }

    private Value Scalar(object item)
    {
        if (item is Enum choice && _options.EnumsAsNumbers)
            return Scalars.NumberOf(choice);
        if (item is double or decimal or long or DateTime && _host.TryGetSpelling(item, out var spelled))
            return spelled;
        if (item is DateTime or DateTimeOffset or DateOnly && _options.DateFormat is { } format)
            return item is DateOnly
                ? Scalars.ToValue(item)
                : ((IFormattable)item).ToString(format, CultureInfo.InvariantCulture);
        return _members.HideInside(Scalars.ToValue(item));
    }

    private Value Normalize(object item, object bare, Normalizer normalizer)
    {
        if (!Enter(bare))
            return default;
        var result = _host.Run(_path, $"The normalizer for {normalizer.Name}", () => normalizer.To!(item));

        // A normalizer may hand back the object itself, to have it written the usual way.
        if (!ReferenceEquals(_host.Unwrap(result), bare))
            return Leave(Map(result, Holder.None, normalizer));
        Leave(default);
        return Map(result, Holder.None, normalizer);
    }

    private Value MapList(IEnumerable items, Holder holder) =>
        items is Array { Rank: > 1 } grid
            ? MapGrid(grid, [], holder)
            : _host.Run(_path, "Listing the items", () => MapItems(items, holder));

    private Value MapItems(IEnumerable items, Holder holder)
    {
        var known = items as ICollection;
        var values = new List<Value>(known?.Count ?? 0);
        foreach (var item in items)
        {
            _options.Cancellation.ThrowIfCancellationRequested();
            if (known is null && values.Count == MaxLazyItems)
                throw Endless(_path);
            _path.Push(values.Count);
            values.Add(Map(item, holder));
            _path.Pop();
        }

        return Value.List(values);
    }

    private Value MapGrid(Array grid, int[] at, Holder holder) =>
        at.Length == grid.Rank ? Map(grid.GetValue(at), holder)
        : _ancestors.Count + grid.Rank > Limits.MaxDepth ? throw _path.TooDeep(Limits.MaxDepth)
        : Value.List([
            .. Enumerable
                .Range(grid.GetLowerBound(at.Length), grid.GetLength(at.Length))
                .Select(index => MapGrid(grid, [.. at, index], holder)),
        ]);

    // False if the object is to be written as null.
    private bool Enter(object item)
    {
        _options.Cancellation.ThrowIfCancellationRequested();
        foreach (var (ancestor, steps) in _ancestors)
        {
            if (!ReferenceEquals(ancestor, item))
                continue;
            return _options.OnCycle == LimitAction.Null
                ? false
                : throw _path.Error(
                    "CircularReference",
                    $"This refers back to {(steps == 0 ? "the root object" : $"'{_path.ToString(steps)}'")}, which holds it. -Typed keeps such references, and -OnCycle Null leaves them out."
                );
        }

        if (_path.Count >= _options.Depth)
            return _options.OnDepth == LimitAction.Null ? false : throw _path.TooDeep(_options.Depth);
        if (_ancestors.Count > 2 * Limits.MaxDepth || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
            throw _path.TooDeep(_options.Depth);

        // Thirty objects that each hold the next twice would be written a billion times.
        if (
            ++_written > FreeObjects
            && !(_seen ??= new(ReferenceEqualityComparer.Instance)).Add(item)
            && item is not Array { Length: 0 }
            && ++_repeats > MaxRepeats
        )
            throw _path.Error(
                "LimitExceeded",
                $"Shared objects would be written out again more than {MaxRepeats} times, which is the limit. -Typed writes each once."
            );
        _ancestors.Add((item, _path.Count));
        return true;
    }

    private Value Leave(in Value value)
    {
        _ancestors.RemoveAt(_ancestors.Count - 1);
        return value;
    }
}
