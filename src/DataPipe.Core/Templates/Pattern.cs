using System.Text;

namespace DataPipe.Core.Templates;

/// <summary>The place of a record's field in a <see cref="Pattern"/>.</summary>
/// <param name="Write">Escapes a value for this place, or throws a <see cref="DataPipeException"/> if it cannot stand there.</param>
/// <param name="Separator">What goes between the values of a batch.</param>
internal sealed record Slot(FieldPath Field, Func<Value, string> Write, string Separator)
{
    /// <summary>A place inside text. In a batch, which has a <paramref name="separator"/>, no value may hold it: the service would read two keys.</summary>
    public static Slot InText(string field, Func<string, string> escape, string? separator) => new(new FieldPath(field), value =>
    {
        var text = value.IsContainer ? throw Refuse($"It is {value.KindName}, and only a single value fits into this request.") : value.ToText();
        return separator is not null && text.Contains(separator, StringComparison.Ordinal)
            ? throw Refuse($"It holds '{separator}', which separates the keys of a batch.")
            : escape(text);
    }, separator ?? "");

    /// <summary>The value is not quoted: its field may be a secret.</summary>
    public static DataPipeException Refuse(string reason) => new("UnsafeValue", $"The value cannot be sent. {reason}");

    public string Read(Row record)
    {
        try
        {
            return Write(Field.Get(record));
        }
        catch (DataPipeException error)
        {
            error.Field = Field.Name;
            throw;
        }
    }
}

/// <summary>A template for one run: fixed text, with parameters and variables filled in, around slots. Built by one thread, then only read.</summary>
internal sealed class Pattern
{
    private readonly List<StringBuilder> _texts = [new()];
    private readonly List<Slot> _slots = [];
    private readonly StringBuilder _identity = new();
    private readonly StringBuilder _publicIdentity = new();

    public IReadOnlyList<Slot> Slots => _slots;

    /// <summary>The fixed text so far, without the slots. It tells what kind of place comes next.</summary>
    public string FixedText => string.Concat(_texts);

    /// <summary>Text that is equal for patterns that render equally, whatever their fields are called.</summary>
    public string Identity(bool withCredentials) => (withCredentials ? _identity : _publicIdentity).ToString();

    public Pattern Add(string text, bool isCredential = false)
    {
        _texts[^1].Append(text);
        _identity.Append(text);
        _publicIdentity.Append(isCredential ? "\u0001" : text);
        return this;
    }

    /// <param name="item">The pattern that the slot renders, if it is one that is repeated for each key.</param>
    public Pattern Add(Slot slot, Pattern? item = null)
    {
        _slots.Add(slot);
        _texts.Add(new StringBuilder());
        _identity.Append('\0').Append(item?._identity).Append(slot.Separator).Append('\0');
        _publicIdentity.Append('\0').Append(item?._publicIdentity).Append(slot.Separator).Append('\0');
        return this;
    }

    /// <summary>The text with one value in all slots.</summary>
    public string Render(Value value)
    {
        var first = 0;
        return Render([[.. _slots.Select(slot => slot.Write(value))]], ref first);
    }

    /// <summary>The text for one record or a batch. Each record is the pieces that slots wrote, of which this takes its own from <paramref name="next"/> on.</summary>
    public string Render(IReadOnlyList<string[]> records, ref int next)
    {
        var text = new StringBuilder().Append(_texts[0]);
        for (var slot = 0; slot < _slots.Count; slot++, next++)
        {
            for (var record = 0; record < records.Count; record++)
                text.Append(record > 0 ? _slots[slot].Separator : "").Append(records[record][next]);
            text.Append(_texts[slot + 1]);
        }

        return text.ToString();
    }
}
