namespace DataPipe.Core.Steps;

/// <summary>How to make a record of some fields of those with one shape. Immutable.</summary>
internal sealed class Selection
{
    private readonly (FieldPath From, FieldPath To)[] _nested;

    /// <param name="added">Columns that follow the fields.</param>
    public Selection(FieldPath[] fields, Shape from, params string[] added)
    {
        var columns = Array.FindAll(fields, field => !field.IsNestedIn(from));
        Columns = [.. fields.Select(field => columns.Contains(field) ? field.Name : field.RootName).Distinct()];
        Shape = new Shape([.. Columns.Union(added)]);
        Slots = [.. Shape.Names.Select(name => Array.Find(columns, field => field.Name == name)?.SlotIn(from) ?? -1)];
        _nested = [.. fields.Except(columns).Select(field => (field, new FieldPath(field.Name)))];
    }

    /// <summary>The columns that are the fields, or that hold them.</summary>
    public string[] Columns { get; }

    public Shape Shape { get; }

    /// <summary>Where each column of the new shape comes from, or -1.</summary>
    public int[] Slots { get; }

    /// <summary>Copies the fields that lie inside maps, which have no slot.</summary>
    [MethodImpl(Hot.Inline)]
    public void CopyNested(Row from, Row to)
    {
        foreach (var field in _nested)
            field.To.Set(to, field.From.Get(from));
    }
}
