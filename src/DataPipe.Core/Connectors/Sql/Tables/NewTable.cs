namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>The table that <c>create</c> makes: a column for each field, and for each column of the scope.</summary>
internal sealed record NewTable(IReadOnlyList<NewColumn> Columns, IReadOnlyList<string> Scope)
{
    public static NewTable Infer(PlannedChanges changes, IReadOnlyList<(string Column, Value Value)> scope)
    {
        string[] scoped = [.. scope.Select(entry => entry.Column)];

        // Fields that differ only in case get one column, which the job then reports.
        var names = changes.Columns.Concat(scoped).Distinct(StringComparer.OrdinalIgnoreCase);
        NewColumn[] columns = [.. names.Select(name => new NewColumn(name))];
        var places = new ShapeMap<int[]>(shape => Array.ConvertAll(columns, column => shape.IndexOf(column.Name)));
        foreach (var batch in changes.Read())
        {
            foreach (var row in batch.Rows)
            {
                var placesInRow = places[row.Shape];
                for (var slot = 0; slot < columns.Length; slot++)
                    columns[slot].Add(placesInRow[slot] < 0 ? default : row[placesInRow[slot]]);
            }
        }

        return new NewTable(columns, scoped);
    }

    /// <summary>The key within the scope; none without a key.</summary>
    public IReadOnlyList<NewColumn> PrimaryKey(IReadOnlyList<string> key)
    {
        var shape = new Shape([.. Columns.Select(column => column.Name)]);
        var places = Scope.Concat(key).Select(shape.Find).Distinct().ToList();
        return key.Count == 0 || places.Contains(-1) ? [] : [.. places.Select(place => Columns[place])];
    }

    /// <summary>The table as a preview sees it, which makes nothing.</summary>
    public TableLayout Imagine() =>
        new("", [.. Columns.Select(column => new TableColumn(column.Name, "", "", column.Kind))]) { Exists = false };
}
