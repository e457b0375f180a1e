using System.Collections;
using System.Globalization;
using System.Numerics;

namespace DataPipe.Cmdlets.Adapters;

/// <summary>Turns PowerShell's objects into values.</summary>
internal sealed class ObjectReader
{
    private readonly ShapeCache _shapes = new();

    public Value ToValue(object? item) => ToValue(item, 0);

    public void ToRow(object? item, Row row) => row.Set(ToValue(item));

    private Value ToValue(object? item, int depth)
    {
        if (depth > Limits.MaxDepth)
            throw Limits.TooDeep();
        var map = new MapBuilder();
        switch (item is PSObject wrapper ? wrapper.BaseObject : item)
        {
            case null or DBNull: return default;
            case string text: return text;
            case bool flag: return flag;
            case (sbyte or byte or short or ushort or int or uint or long) and var whole: return Convert.ToInt64(whole, CultureInfo.InvariantCulture);
            case ulong whole: return (decimal)whole;
            case decimal exact: return exact;
            case double real: return Value.Number(real);
            case float real: return Value.Number(real);
            case BigInteger big: return Value.Number(big);
            case DateTime time: return Value.Date(time);
            case DateTimeOffset time: return Value.Date(time);
            case DateOnly date: return Value.Date(date);
            case TimeOnly time: return Value.Date(time);
            case byte[] bytes: return Value.Binary(bytes);
            case (char or Enum or Guid or Uri or Version or TimeSpan) and var other: return other.ToString();
            case IDictionary dictionary:
                var entries = dictionary.Keys.Cast<object>().Select(key => (Name: LanguagePrimitives.ConvertTo<string>(key), Item: dictionary[key]));
                foreach (var (name, entry) in dictionary is Hashtable ? entries.OrderBy(entry => entry.Name, StringComparer.OrdinalIgnoreCase) : entries)
                    map.Set(name, ToValue(entry, depth + 1));
                return map.Build(_shapes);
            case IEnumerable items:
                return Value.List([.. items.Cast<object?>().Select(entry => ToValue(entry, depth + 1))]);
            default:
                foreach (var property in PSObject.AsPSObject(item).Properties)
                    map.Set(property.Name, ToValue(property.Value, depth + 1));
                return map.Build(_shapes);
        }
    }
}
