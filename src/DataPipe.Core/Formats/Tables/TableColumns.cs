using DataPipe.Core.Formats.Json;

namespace DataPipe.Core.Formats.Tables;

/// <summary>The columns of a table that is being written, as far as they are known. Immutable, so that any core can encode against it.</summary>
internal sealed class TableColumns
{
    private readonly ColumnPlace _root;
    private readonly string? _listSeparator;

    /// <param name="matchesLoosely">Lets a key find its column whatever its case, as in a file that somebody else wrote.</param>
    /// <param name="listSeparator">Puts a list in one cell, with this between its items.</param>
    public TableColumns(Shape names, bool matchesLoosely = false, string? listSeparator = null)
    {
        _listSeparator = listSeparator;
        Names = names;
        _root = new ColumnPlace(matchesLoosely ? names.Find : names.IndexOf, "");
    }

    public Shape Names { get; }

    /// <summary>Puts a record's values in their columns. The names that have no column go to <paramref name="missing"/>.</summary>
    /// <param name="taken">Marks the cells that got a value.</param>
    [MethodImpl(Hot.Path)]
    public void Spread(Row row, Span<Value> cells, Span<bool> taken, List<string> missing)
    {
        if (!row.IsRecord)
            throw new DataPipeException(
                "UnsupportedValue",
                $"A table's rows must be records with named fields, but an item is {row.ToValue().KindName}."
            );
        taken.Clear();
        Spread(_root.Keys(row.Shape), row.Cells, cells, taken, missing);
    }

    /// <summary>These columns followed by the rows' new ones, in the order in which they first appear.</summary>
    public TableColumns With(ReadOnlySpan<Row> rows)
    {
        List<string> names = [.. Names.Names];
        HashSet<string> added = [];
        List<string> missing = [];
        var cells = new Value[Names.Count];
        var taken = new bool[Names.Count];
        foreach (var row in rows)
        {
            missing.Clear();
            Spread(row, cells, taken, missing);
            names.AddRange(missing.Where(added.Add));
            if (names.Count > FormatLimits.MaxColumns)
                throw TooManyToWrite(names[^1]);
        }

        // Rows of exactly these keys then match by reference.
        return added.Count == 0
            ? this
            : new TableColumns(
                rows[0].Shape.Matches([.. names]) ? rows[0].Shape : new Shape([.. names]),
                listSeparator: _listSeparator
            );
    }

    public static DataPipeException TooManyToWrite(string name) =>
        new(
            "LimitExceeded",
            $"The table would have more than {FormatLimits.MaxColumns} columns, which is the limit. Each item of a nested list takes a column; if a list holds the rows, give its path with -Records."
        )
        {
            Field = name,
        };

    private Value Joined(IReadOnlyList<Value> items) =>
        string.Join(_listSeparator, items.Select(item => item.IsContainer ? JsonFormat.ToText(item) : item.ToText()));

    [MethodImpl(Hot.Path)]
    private void Spread(
        ColumnPlace[] places,
        ReadOnlySpan<Value> values,
        Span<Value> cells,
        Span<bool> taken,
        List<string> missing
    )
    {
        for (var index = 0; index < values.Length; index++)
        {
            ref readonly var value = ref values[index];
            var place = places[index];
            if (value.Kind == ValueKind.Map && value.AsMap is { Count: > 0 } map)
            {
                Spread(place.Keys(map.Shape), map.Values, cells, taken, missing);
            }
            else if (value.Kind == ValueKind.List && _listSeparator is null && value.Items is { Length: > 0 } list)
            {
                Spread(place.Items(list.Length), list, cells, taken, missing);
            }
            else if (place.Column < 0)
            {
                missing.Add(missing.Count <= FormatLimits.MaxColumns ? place.Name : throw TooManyToWrite(place.Name));
            }
            else
            {
                if (taken[place.Column])
                    throw ValuePaths.NameClash(place.Name);
                (value.Kind == ValueKind.List && _listSeparator is not null ? Joined(value.AsList) : value).StoreIn(
                    ref cells[place.Column]
                );
                taken[place.Column] = true;
            }
        }
    }
}
