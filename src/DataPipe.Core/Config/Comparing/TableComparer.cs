using DataPipe.Core.Secrets;

namespace DataPipe.Core.Config.Comparing;

/// <summary>Lists the rows and cells in which two tables differ. Rows are matched by their keys, in any order.</summary>
internal sealed class TableComparer
{
    private readonly ConfigSecrets _secrets = new(new HashSet<string>());
    private readonly KeyedTable _left;
    private readonly KeyedTable _right;
    private readonly CompareOptions _options;

    // The columns that both tables have, without the key's.
    private readonly List<string> _compared;

    private TableComparer(KeyedTable left, KeyedTable right, CompareOptions options)
    {
        _left = left;
        _right = right;
        _options = options;
        _compared = [.. left.Columns.Names.Where(column => Has(right, column) && !left.IsKeyField(column))];
    }

    /// <summary>The columns that only one table has, then the rows in the left table's order, then the added rows.</summary>
    public static IEnumerable<Difference> Compare(KeyedTable left, KeyedTable right, CompareOptions options)
    {
        var comparer = new TableComparer(left, right, options);
        return comparer.CompareColumns().Concat(left.Rows.SelectMany(comparer.CompareRow)).Concat(comparer.AddedRows());
    }

    private static bool Has(KeyedTable table, string column) => table.Columns.Find(column) >= 0;

    private static Value Cell(ValueMap row, string column) => row.TryFind(column, out var cell) ? cell : default;

    private IEnumerable<Difference> CompareColumns()
    {
        if (_left.Rows.Count == 0 || _right.Rows.Count == 0)
            yield break;
        foreach (var column in _left.Columns.Names.Where(column => !Has(_right, column)))
            yield return new Difference(column, DifferenceKind.Removed, default, default);
        foreach (var column in _right.Columns.Names.Where(column => !Has(_left, column)))
            yield return new Difference(column, DifferenceKind.Added, default, default);
    }

    private List<Difference> CompareRow(KeyedRow row)
    {
        if (_right.Find(row) is not { } other)
            return [WholeRow(DifferenceKind.Removed, row.Decode(), null)];
        if (!_options.IncludeEqual && row.IsCopyOf(other))
            return [];

        var left = row.Decode();
        var right = other.Decode();
        var changed = _compared.FindAll(column => !CellEquality.Same(Cell(left, column), Cell(right, column)));
        if (changed.Count == 0 && _options.IncludeEqual)
            return [WholeRow(DifferenceKind.Equal, left, right)];
        return changed.ConvertAll(column => ChangedCell(column, left, right));
    }

    private IEnumerable<Difference> AddedRows() =>
        _right
            .Rows.Where(row => _left.Find(row) is null)
            .Select(row => WholeRow(DifferenceKind.Added, null, row.Decode()));

    private Difference ChangedCell(string column, ValueMap left, ValueMap right) =>
        new(column, DifferenceKind.Changed, ShownCell(left, column), ShownCell(right, column)) { Key = ShownKey(left) };

    private Difference WholeRow(DifferenceKind change, ValueMap? left, ValueMap? right) =>
        new(null, change, ShownRow(left), ShownRow(right)) { Key = ShownKey(left ?? right!) };

    private Value ShownKey(ValueMap row) => _left.KeyOf(row, (name, part) => Shown(row, name, part));

    private Value ShownCell(ValueMap row, string column) => Shown(row, column, Cell(row, column));

    private Value ShownRow(ValueMap? row) =>
        row is null ? Value.Null : new ValueMap(row.Shape, [.. row.Select(cell => Shown(row, cell.Key, cell.Value))]);

    // In a record, a column called "key" is mostly an identifier, so the shorter list of secret names holds.
    private Value Shown(ValueMap row, string column, in Value cell) =>
        _options.ShowSecrets
            ? cell
            : _secrets.Mask(cell, SecretNames.Matches(column) || ConfigSecrets.IsValueOfSecretItem(row, column));
}
