using DataPipe.Core.Plans;
using DataPipe.Core.Secrets;

namespace DataPipe.Core.Engine.Records;

/// <summary>Takes the run's secrets, and those in one record's secret fields, out of whatever is said about that record.</summary>
internal sealed class RecordMask
{
    private readonly Redactor _run;
    private readonly FieldSettings _fields;
    private Redactor? _own;

    public RecordMask(RecordState record, FieldSettings fields, Redactor run)
    {
        _run = run;
        _fields = fields;
        Gather(record.Input);
        Gather(record.Current);
        if (record.Trace is not { } trace)
            return;
        foreach (var offer in trace.Offers)
            Gather(offer.Field, offer.Value, fields.TargetOf(offer.Field).IsSecret);
    }

    public string Text(string text) => _run.Redact(_own?.Redact(text) ?? text);

    /// <summary>A detached copy of a field's value, or of a whole record for an empty name.</summary>
    public Value Hide(string field, in Value value)
    {
        if (value.IsBlank)
            return value.Detach();
        if (field.Length > 0 && _fields.TargetOf(field).IsSecret)
            return Redactor.Mask;
        return value.Kind switch
        {
            ValueKind.Map => new ValueMap(
                value.AsMap.Shape,
                [.. value.AsMap.Select(entry => Hide(Join(field, entry.Key), entry.Value))]
            ),
            ValueKind.List => Value.List([.. value.AsList.Select(item => Hide(field, item))]),
            _ => _run.Redact(_own?.Redact(value) ?? value),
        };
    }

    private static string Join(string outer, string inner) => outer.Length == 0 ? inner : $"{outer}.{inner}";

    [MethodImpl(Hot.Path)]
    private void Gather(Row row)
    {
        var secret = _fields.SecretSlots(row.Shape);
        for (var slot = 0; slot < secret.Length; slot++)
        {
            if (secret[slot] || row[slot].IsContainer)
                Gather(row.Shape[slot], row[slot], secret[slot]);
        }
    }

    private void Gather(string field, in Value value, bool isSecret)
    {
        if (value.Kind == ValueKind.Map)
        {
            foreach (var (key, inner) in value.AsMap)
                Gather(Join(field, key), inner, _fields.TargetOf(Join(field, key)).IsSecret);
        }
        else if (value.Kind == ValueKind.List)
        {
            foreach (var item in value.AsList)
                Gather(field, item, isSecret);
        }
        else if (isSecret && !value.IsBlank)
        {
            // A message cuts a long value short, and its start is a secret too.
            (_own ??= new()).Add(value.ToText());
            _own.Add(Value.Text(value.ToText()).Describe()[1..^1]);
        }
    }
}
