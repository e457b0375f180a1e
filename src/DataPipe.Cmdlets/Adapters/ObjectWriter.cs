using System.Collections.Specialized;
using System.Globalization;
using System.Numerics;

namespace DataPipe.Cmdlets.Adapters;

/// <summary>Turns values into the objects that PowerShell users expect.</summary>
internal sealed class ObjectWriter(bool asHashtable = false)
{
    public object? ToObject(Row row) => row.IsRecord ? ToRecord(row.Shape, row.Cells) : ToObject(row.ToValue());

    public object? ToObject(in Value value) => value.Kind switch
    {
        ValueKind.Null => null,
        ValueKind.Boolean => value.AsBoolean,
        ValueKind.Text => value.AsString,
        ValueKind.Number when value.IsInteger => value.TryGetInt64(out var whole) ? whole : (object)BigInteger.Parse(value.ToText(), CultureInfo.InvariantCulture),
        ValueKind.Number => value.TryGetDecimal(out var exact) ? exact : (object)value.ToDouble(),
        ValueKind.DateTime => value.DateForm switch
        {
            DateForm.Offset => value.AsInstant,
            DateForm.Utc => DateTime.SpecifyKind(value.AsClock, DateTimeKind.Utc),
            DateForm.Date => DateOnly.FromDateTime(value.AsClock),
            DateForm.Time => TimeOnly.FromDateTime(value.AsClock),
            _ => (object)value.AsClock,
        },
        ValueKind.Binary => value.AsBinary.Clone(),
        ValueKind.List => value.AsList.Select(item => ToObject(item)).ToArray(),
        ValueKind.Map => ToRecord(value.AsMap.Shape, value.AsMap.Values),
        _ => value.AsOpaque is PowerShellScript script ? script.Block : value.AsOpaque,
    };

    private object ToRecord(Shape shape, ReadOnlySpan<Value> values)
    {
        if (asHashtable || shape.Names.Any(string.IsNullOrEmpty) || shape.Names.Distinct(StringComparer.OrdinalIgnoreCase).Count() < shape.Count)
        {
            var dictionary = new OrderedDictionary(StringComparer.Ordinal);
            for (var slot = 0; slot < values.Length; slot++)
                dictionary[shape[slot]] = ToObject(values[slot]);
            return dictionary;
        }

        var record = new PSObject();
        for (var slot = 0; slot < values.Length; slot++)
            record.Properties.Add(new PSNoteProperty(shape[slot], ToObject(values[slot])));
        return record;
    }
}
