using System.Collections;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine.Packing;

/// <summary>Numbers what many packed records share: their shapes and origins. Safe between threads.</summary>
internal sealed class RecordLegend
{
    /// <summary>Data whose keys never repeat must not fill memory, so further shapes are written out with each record.</summary>
    private const int MaxShapes = 4096;

    private readonly object _gate = new();
    private readonly Dictionary<Shape, int> _shapeNumbers = [];
    private readonly Dictionary<RecordOrigin, int> _originNumbers = [];
    private readonly List<IDictionary?> _notes = [];

    // Replaced as a whole when they grow, so that readers need no lock.
    private Shape[] _shapes = new Shape[8];
    private RecordOrigin[] _origins = new RecordOrigin[2];
    private int _originCount;

    /// <summary>True when scripts' notes stay in memory as they are, live objects included. Otherwise they are packed as values.</summary>
    public bool KeepsNotesAlive { get; init; }

    /// <summary>The legend that <see cref="ToValue"/> stored.</summary>
    /// <param name="shapes">Makes equal shapes of different legends the same instance.</param>
    public static RecordLegend FromValue(Value stored, Plan plan, ShapeCache shapes)
    {
        var legend = new RecordLegend();
        foreach (var origin in stored.AsList[0].AsList.Select(origin => origin.AsList))
        {
            var input = origin[1].TryGetInt64(out var number) ? plan.Inputs.ElementAtOrDefault((int)number) : null;
            Put(
                ref legend._origins,
                legend._originCount++,
                new RecordOrigin(origin[0].IsNull ? null : origin[0].AsString, input)
            );
        }

        foreach (var names in stored.AsList[1].AsList)
            legend.NumberOf(shapes.Get(StoredLists.ToTexts(names)));
        return legend;
    }

    public Value ToValue() =>
        Value.List([
            Value.List([
                .. _origins[.._originCount]
                    .Select(origin => Value.List([origin.File, origin.Input is { } input ? input.Number : Value.Null])),
            ]),
            Value.List([.. _shapes[.._shapeNumbers.Count].Select(shape => StoredLists.FromTexts(shape.Names))]),
        ]);

    /// <summary>From 1; 0 for a shape that gets no number.</summary>
    public int NumberOf(Shape shape)
    {
        lock (_gate)
        {
            if (_shapeNumbers.TryGetValue(shape, out var number) || _shapeNumbers.Count == MaxShapes)
                return number;
            Put(ref _shapes, _shapeNumbers.Count, shape);
            return _shapeNumbers[shape] = _shapeNumbers.Count + 1;
        }
    }

    public int NumberOf(RecordOrigin origin)
    {
        lock (_gate)
        {
            if (_originNumbers.TryGetValue(origin, out var number))
                return number;
            Put(ref _origins, _originCount, origin);
            return _originNumbers[origin] = _originCount++;
        }
    }

    /// <summary>True if any shape passes the test, or there were too many to remember.</summary>
    public bool MayHaveShape(Func<Shape, bool> test)
    {
        lock (_gate)
            return _shapeNumbers.Count == MaxShapes || _shapeNumbers.Keys.Any(test);
    }

    public Shape ShapeAt(int number) => _shapes[number - 1];

    public RecordOrigin OriginAt(int number) => _origins[number];

    public int Keep(IDictionary notes)
    {
        lock (_gate)
        {
            _notes.Add(notes);
            return _notes.Count - 1;
        }
    }

    public IDictionary? NotesAt(int number)
    {
        lock (_gate)
            return _notes[number];
    }

    private static void Put<T>(ref T[] items, int index, T item)
    {
        if (index == items.Length)
            Array.Resize(ref items, 2 * index);
        items[index] = item;
    }
}
