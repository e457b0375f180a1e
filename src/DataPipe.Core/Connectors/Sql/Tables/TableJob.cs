using DataPipe.Core.Settings;

namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>An output's records and its table, with each field given its column.</summary>
internal sealed class TableJob
{
    private readonly CellFit _fit;
    private readonly List<TableColumn> _columns = [];
    private readonly List<string> _fields = [];
    private readonly Shape _tableShape;

    /// <exception cref="DataPipeException">A field has no column that can be written.</exception>
    public TableJob(
        TableTarget target,
        string name,
        TableLayout layout,
        PlannedChanges changes,
        IReadOnlyList<(string Column, Value Value)> scope,
        CellFit fit
    )
    {
        Target = target;
        Name = name;
        Layout = layout;
        Changes = changes;
        Guard = new RemovalGuard(target, name, changes);
        _fit = fit;
        _tableShape = new Shape([.. layout.Columns.Select(column => column.Name)]);

        foreach (var field in changes.Columns)
            AddField(field);
        if (target.KeyFields.FirstOrDefault(key => !_columns.Contains(Find(key)!)) is { } lacking && changes.Count > 0)
            throw target.Error(
                "UnknownField",
                $"The key '{lacking}' is not a field of the records.{Spelling.Suggest(lacking, changes.Columns)}"
            );

        // With no records, a table that is yet to be made may lack even its key.
        Key = [.. target.KeyFields.Where(key => layout.Exists || Find(key) is not null).Select(SlotOf).Distinct()];
        Scope = [.. scope.Select(entry => FitScope(SlotOf(entry.Column), entry.Value))];
        Match = [.. Key.Union(Scope.Select(entry => entry.Slot))];
        Compared = [.. AllSlots.Except(Match)];
    }

    public TableTarget Target { get; }

    /// <summary>The table's name for messages.</summary>
    public string Name { get; }

    public TableLayout Layout { get; }

    public PlannedChanges Changes { get; }

    public RemovalGuard Guard { get; }

    /// <summary>The columns that are written. A slot is a place in this list.</summary>
    public IReadOnlyList<TableColumn> Columns => _columns;

    public IEnumerable<int> AllSlots => Enumerable.Range(0, _columns.Count);

    public int[] Key { get; }

    public (int Slot, Value Value)[] Scope { get; }

    /// <summary>The slots by which a record finds its row: the key, within the scope.</summary>
    public int[] Match { get; }

    /// <summary>The other slots, which an update sets.</summary>
    public int[] Compared { get; }

    public string FieldOf(TableColumn column) =>
        _columns.IndexOf(column) is >= 0 and var slot ? _fields[slot] : column.Name;

    /// <summary>The cells of each record, fitted to their columns, or why they do not fit. The cells are valid until the next is taken.</summary>
    public IEnumerable<(long Number, Value[] Cells, Refusal? Refusal)> Records()
    {
        var cells = new Value[_columns.Count];
        var places = new ShapeMap<int[]>(shape => [.. _fields.Select(shape.IndexOf)]);
        foreach (var batch in Changes.Read())
        {
            for (var index = 0; index < batch.Count; index++)
            {
                var row = batch.Rows[index];
                yield return (row.Line, cells, Fill(cells, row, places[row.Shape], batch.DecimalComma));
            }
        }
    }

    /// <summary>The keys of the records that the run rejected, in the order of <see cref="Key"/>; null for one that no row can have.</summary>
    public IEnumerable<Value[]?> ProtectedKeys()
    {
        var slots = Target.KeyFields.Select(SlotOf).ToList();
        var cells = new Value[_columns.Count];
        foreach (var key in Changes.ProtectedKeys)
        {
            for (var part = 0; part < slots.Count; part++)
                cells[slots[part]] = key[part];
            yield return KeyOf(cells);
        }
    }

    /// <summary>A record's key, which outlives its batch; null if it is blank or does not fit.</summary>
    public Value[]? KeyOf(Value[] cells)
    {
        var key = Array.ConvertAll(Key, slot => cells[slot].Detach());
        for (var part = 0; part < key.Length; part++)
        {
            if (key[part].IsBlank || _fit(_columns[Key[part]], ref key[part]) is not null)
                return null;
        }

        return key;
    }

    /// <summary>Tells the observer of a row that would change. An update shows only the slots that differ.</summary>
    public void Plan(
        ChangeObserver observer,
        long number,
        Value[]? before,
        Value[]? after,
        IEnumerable<int>? changed = null
    )
    {
        int[] slots = [.. changed ?? AllSlots];
        var action = (before, after) switch
        {
            (null, _) => "insert",
            (_, null) => "delete",
            _ => "update",
        };
        observer.Planned(number, action, DescribeKey(after ?? before!), ToMap(before), ToMap(after));

        Value ToMap(Value[]? cells) =>
            cells is null
                ? Value.Null
                : ValueMap.Of([.. slots.Select(slot => (_columns[slot].Name, cells[slot].Detach()))]);
    }

    public Refusal NullIn(TableColumn column) => new(FieldOf(column), $"The column '{column.Name}' takes no null.");

    public DataPipeException AmbiguousKey() =>
        Target.Error(
            "AmbiguousKey",
            $"Several rows of '{Name}' have the key of one record, so it stays as it is. Name a key that is unique in the table."
        );

    private string DescribeKey(Value[] cells) =>
        string.Join(", ", Key.Select(slot => $"{_columns[slot].Name}={SqlDriver.TextOf(cells[slot])}"));

    [MethodImpl(Hot.Path)]
    private Refusal? Fill(Value[] cells, Row row, int[] places, bool decimalComma)
    {
        Refusal? refusal = null;
        for (var slot = 0; slot < cells.Length; slot++)
        {
            (places[slot] < 0 ? default : row[places[slot]]).StoreIn(ref cells[slot]);
            var unclear = decimalComma ? ValueFit.FromDecimalComma(_columns[slot], ref cells[slot]) : null;
            if ((unclear ?? _fit(_columns[slot], ref cells[slot])) is { } reason)
                refusal ??= new Refusal(_fields[slot], reason);
        }

        foreach (var (slot, value) in Scope)
        {
            if (cells[slot].IsBlank || ValueFit.AreEqual(_columns[slot], cells[slot], value))
                cells[slot] = value;
            else
                refusal ??= OutsideScope(slot, cells[slot]);
        }

        foreach (var slot in Key)
        {
            if (cells[slot].IsBlank)
                refusal ??= new Refusal(_fields[slot], "The key is blank.");
        }

        return row.IsRecord ? refusal : new Refusal(null, "It is a single value, and a row needs named fields.");
    }

    private Refusal OutsideScope(int slot, in Value value) =>
        new(_fields[slot], $"{value.Describe()} is outside the output's scope.");

    private TableColumn? Find(string field) =>
        _tableShape.Find(field) is >= 0 and var place ? Layout.Columns[place] : null;

    private int SlotOf(string field) => _columns.IndexOf(Find(field)!) is >= 0 and var slot ? slot : AddField(field);

    private int AddField(string field)
    {
        var column = Find(field)
            ?? throw Target.Error(
                "UnknownColumn",
                $"The table '{Name}' has no column for '{field}'.{Spelling.Suggest(field, _tableShape.Names)} Rename or remove the field in the output's steps."
            );
        if (column.IsComputed)
            throw Target.Error(
                "UnknownColumn",
                $"The database computes the column '{column.Name}' of '{Name}'. Remove the field in the output's steps."
            );
        if (_columns.Contains(column))
            throw Target.Error(
                "UnknownColumn",
                $"The fields '{FieldOf(column)}' and '{field}' both stand for the column '{column.Name}'. Remove one."
            );
        _columns.Add(column);
        _fields.Add(field);
        return _columns.Count - 1;
    }

    private (int Slot, Value Value) FitScope(int slot, Value value)
    {
        var reason = value.IsBlank ? "It is blank." : _fit(_columns[slot], ref value);
        return reason is null
            ? (slot, value)
            : throw Target.Error("InvalidScope", $"The scope's value does not fit '{_columns[slot].Name}'. {reason}");
    }
}
