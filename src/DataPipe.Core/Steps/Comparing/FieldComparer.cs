using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Rules.Reading;
using DataPipe.Core.Steps.Tables;

namespace DataPipe.Core.Steps.Comparing;

/// <summary>Finds the fields in which a record differs from its row. Safe between threads.</summary>
internal sealed class FieldComparer
{
    private static readonly Shape ChangeShape = new("field", "old", "new");

    private readonly CompareStep _settings;
    private readonly HeldTable _table;
    private readonly Compared[]? _named;
    private readonly ShapeMap<Compared[]> _shared;

    public FieldComparer(CompareStep settings, HeldTable table)
    {
        _settings = settings;
        _table = table;
        _named = settings.Fields is null ? null : [.. settings.Fields.Select(pair => new Compared(pair))];
        _shared = new(SharedWith);
    }

    public static Value NoChanges { get; } = Value.List(Array.Empty<Value>());

    /// <summary>What is compared in records of this shape.</summary>
    public IEnumerable<ColumnPair> PairsOf(Shape shape) => Of(shape).Select(compared => compared.Pair);

    /// <summary>A list of <c>{ field, old, new }</c>, or null if there is no difference.</summary>
    [MethodImpl(Hot.Path)]
    public List<Value>? Compare(RecordState record, in Value row, RecordBatch batch)
    {
        List<Value>? changes = null;
        foreach (var compared in Of(record.Current.Shape))
        {
            var wanted = compared.Field.Get(record.Current);
            compared.Column.TryGet(row, out var present);
            var isSameText = wanted.IsText && present.IsText && wanted.Span.SequenceEqual(present.Span);
            if (!isSameText && !IsSame(wanted, present, compared.Field, record, batch))
                (changes ??= []).Add(new ValueMap(ChangeShape, [compared.Field.Name, present, wanted]));
        }

        return changes;
    }

    // Beside a number, the 1,5 of a file with decimal commas is 1.5, and its 1.500 is 1500.
    private static Value ReadBeside(Value value, in Value other, bool decimalComma)
    {
        var number = value;
        var needsReading = decimalComma && value.IsText && other.Kind == ValueKind.Number;
        return needsReading && NumberReader.Default.Read(ref number, decimalComma) is null ? number : value;
    }

    [MethodImpl(Hot.Inline)]
    private Compared[] Of(Shape shape) => _named ?? _shared[shape];

    private Compared[] SharedWith(Shape shape)
    {
        var columns = new Shape([.. _table.Source.Columns]);
        List<string> others = [.. CompareStep.OwnFields, .. _settings.Match.Pairs.Select(pair => pair.Field)];
        var place = _settings.Match.Pairs[0].Place;
        return
        [
            .. shape
                .Names.Where(name => columns.Find(name) >= 0 && !others.Exists(other => FieldNames.Same(other, name)))
                .Select(name => new Compared(new ColumnPair(name, name, place))),
        ];
    }

    private bool IsSame(Value wanted, Value present, FieldPath field, RecordState record, RecordBatch batch)
    {
        if (_settings.NormalizeValues is not null)
        {
            present = Normalize(present, field, _table.Source.DecimalComma, batch);
            wanted = Normalize(wanted, field, record.DecimalComma, batch);
        }

        return CellEquality.Same(
            ReadBeside(wanted, present, record.DecimalComma),
            ReadBeside(present, wanted, _table.Source.DecimalComma)
        );
    }

    // A value that the rules refuse is compared as it is.
    private Value Normalize(in Value value, FieldPath field, bool decimalComma, RecordBatch batch)
    {
        var normal = value;
        batch.Scope.DecimalComma = decimalComma;
        var passes = _settings.NormalizeValues!.Apply(ref normal, batch.Scope, field, batch.Log);
        batch.Log.Clear();
        return passes ? normal : value;
    }

    private sealed class Compared(ColumnPair pair)
    {
        public ColumnPair Pair => pair;

        public FieldPath Field { get; } = new(pair.Field);

        public FieldPath Column { get; } = new(pair.Column);
    }
}
