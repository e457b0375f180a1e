using DataPipe.Core.Formats.Xml;

namespace DataPipe.Core.Config.Editing;

/// <summary>Sets, removes and merges values in the draft of a document. It knows values, and nothing of their text.</summary>
internal sealed class DraftEditor(EditableDocument document)
{
    public Draft Draft { get; } = new(document.Root);

    /// <summary>Sets a value, and makes the maps and items on the way to it.</summary>
    public void Set(ConfigName name, in Value given)
    {
        var value = document.Adapt(given);
        var finder = new NameFinder(document, name);
        var place = finder.Find(Draft.Result());
        if (finder.IsWhole(place))
            Draft.At(place.Slots).Replace(value);
        else
            Add(finder, name, place.Slots.Count == document.MaxLevels ? Outside(name, place) : place, value);
    }

    /// <summary>Removes a value. Indexes are those of the file, whatever was removed before.</summary>
    /// <returns>Why there was nothing to remove; null if there was.</returns>
    public DataPipeException? Remove(ConfigName name)
    {
        var finder = new NameFinder(document, name);
        var place = finder.Find(document.Root);
        if (!finder.IsWhole(place))
            return finder.NotFound(place);
        if (document.IsXml && name.Steps[^1].Text == XmlNames.TextKey && !IsUnderKey(place.Slots, XmlNames.TextKey))
            Draft.At(place.Slots).Replace("");
        else if (place.Slots.Count == 0)
            throw finder.Error("InvalidName", "The whole document cannot be removed.", place);
        else
            Draft.At(place.Slots).IsRemoved = true;
        return null;
    }

    /// <summary>Lays another document over this one: maps key by key, and anything else in the place of the old.</summary>
    public void Merge(in Value overlay, bool appendLists)
    {
        // A file with nothing in it, or an empty root element, changes nothing.
        if (overlay.IsBlank)
            return;
        var current = Draft.Result();
        if (current.Kind != overlay.Kind && !current.IsBlank)
            throw new DataPipeException(
                "CannotMerge",
                $"The file holds {current.KindName} at its top, so {overlay.KindName} cannot be laid over it."
            );
        Merge(Draft, current, overlay.WithEach(member => document.Adapt(member)), appendLists);
    }

    /// <param name="place">The last value on the way to the name.</param>
    private void Add(NameFinder finder, ConfigName name, Place place, Value value)
    {
        var steps = MissingSteps(name, place);
        if (!document.HasLists && steps.Skip(1).Any(step => step.Field is not null))
            throw finder.Error(
                "UnsupportedValue",
                "This format has no lists, so a selector cannot add an item.",
                place
            );

        var target = Draft.At(place.Slots);
        var current = place.Value;
        var step = steps[0];
        var isLoneElement = document.IsXml && place.Slots.Count > 0 && current.Kind != ValueKind.List;
        if (current.Kind == ValueKind.List && (step.Field is not null || step.Index == current.AsList.Count))
            target.Add(null, Member(0));
        else if (isLoneElement && (step.Field is not null || step.Index == 1))
            target.Replace(Value.List([current, Member(0)]));
        else if ((step.Field is not null && !current.IsNull) || (document.IsXml && step.Index > 0))
            throw finder.NotFound(place);
        else if (current.Kind == ValueKind.Map)
            target.Add(step.Text, Member(0));
        else if (current.IsNull || (document.IsXml && current.IsBlank))
            target.Replace(Container(0));
        else if (document.IsXml && current.IsText)
            target.Replace(ValueMap.Of((XmlNames.TextKey, current), (step.Text, Member(0))));
        else
            throw finder.NotFound(place);

        // What the step at this index leads to.
        Value Member(int index)
        {
            var member = index == steps.Count - 1 ? value : Container(index + 1);
            if (steps[index] is not { Field: { } field } selector)
                return member;
            if (member.Kind != ValueKind.Map || field.Contains('.'))
                throw finder.NotFound(place);
            return new MapBuilder().Set(field, SelectorValue(selector)).SetAll(member.AsMap).Build();
        }

        Value Container(int index)
        {
            var isItem = steps[index].Field is not null || (steps[index].Index == 0 && document.HasLists);
            return isItem ? Value.List([Member(index)]) : ValueMap.Of((steps[index].Text, Member(index)));
        }
    }

    private void Merge(Draft draft, Value current, Value overlay, bool appendLists)
    {
        if (current.Kind == ValueKind.Map && overlay.Kind == ValueKind.Map)
        {
            foreach (var (key, value) in overlay.AsMap)
            {
                if (current.AsMap.Shape.IndexOf(key) is >= 0 and var slot)
                    Merge(draft.At(slot), current.AsMap.Values[slot], value, appendLists);
                else
                    draft.Add(key, value);
            }
        }
        else if (appendLists && current.Kind == ValueKind.List && (overlay.Kind == ValueKind.List || document.IsXml))
        {
            foreach (var item in overlay.AsItems())
                draft.Add(null, item);
        }
        else if (appendLists && document.IsXml && overlay.Kind == ValueKind.List)
        {
            draft.Replace(Value.List([current, .. overlay.AsList]));
        }
        else if (!(document.IsXml && current.Kind == ValueKind.Map && overlay.IsBlank))
        {
            // The exception is <appSettings/>, which is XML's empty map.
            draft.Replace(overlay);
        }
    }

    // Nothing can lie below a format's last level, so there an entry "log" is only the start of the new key "log.level".
    private Place Outside(ConfigName name, Place entry)
    {
        List<int> slots = [.. entry.Slots.SkipLast(1)];
        var outer = Draft.At(slots).Result();
        var dots = name.Steps[entry.Taken - 1].IsQuoted ? 0 : outer.KeyAt(entry.Slots[^1]).AsSpan().Count('.');
        return new Place(slots, outer, entry.Taken - dots - 1);
    }

    // Steps beyond the format's last level are joined into one key.
    private List<NameStep> MissingSteps(ConfigName name, Place place)
    {
        var steps = name.Steps.Skip(place.Taken).ToList();
        var last = document.MaxLevels - place.Slots.Count - 1;
        if (last < 0 || last >= steps.Count - 1 || steps.Exists(step => step.Field is not null))
            return steps;
        return [.. steps[..last], new NameStep(string.Join('.', steps[last..]), IsQuoted: true)];
    }

    private Value SelectorValue(NameStep selector) =>
        !selector.IsQuoted && Value.TryParseNumber(selector.Text, out var number)
            ? document.Adapt(number)
            : selector.Text;

    private bool IsUnderKey(IReadOnlyList<int> slots, string key) =>
        slots.Count > 0 && Draft.At(slots.SkipLast(1)).Old.KeyAt(slots[^1]) == key;
}
