using DataPipe.Core.Formats.Xml;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Config;

/// <summary>How far a name leads into a document.</summary>
/// <param name="Slots">The place of each key and item on the way.</param>
/// <param name="Taken">How many of the name's steps were found.</param>
internal sealed record Place(IReadOnlyList<int> Slots, Value Value, int Taken);

/// <summary>Follows one name through a document.</summary>
internal sealed class NameFinder(ConfigDocument document, ConfigName name)
{
    private IReadOnlyList<NameStep> Steps => name.Steps;

    /// <summary>The value that the name leads to or, if there is none, the last one on the way.</summary>
    public Place Find(in Value root)
    {
        var top = Follow(new Place([], root, 0));

        // The root element is no part of a name, but people who know XPath start with it.
        var startsWithRoot = top.Taken == 0 && Steps.Count > 1 && Steps[0].Text == document.RootName;
        return startsWithRoot ? Follow(top with { Taken = 1 }) : top;
    }

    public bool IsWhole(Place place) => place.Taken == Steps.Count;

    /// <summary>Says which step is missing, and what is there instead.</summary>
    public DataPipeException NotFound(Place place) => Error("NameNotFound", WhyMissing(place), place);

    public DataPipeException Error(string errorId, string reason, Place place) =>
        new(errorId, reason) { Field = name.Text, Line = document.LineOf(place.Slots) };

    private static Place Enter(Place place, int slot, int steps) =>
        new([.. place.Slots, slot], place.Value.MemberAt(slot), place.Taken + steps);

    private static string? FieldOf(in Value item, FieldPath field) =>
        item.Kind == ValueKind.Map && field.TryGet(item, out var value) && !value.IsContainer ? value.ToText() : null;

    private Place Follow(Place place)
    {
        if (IsWhole(place))
            return place;
        var step = Steps[place.Taken];
        if (step.Field is not null)
            return FollowSelector(place, step);
        if (place.Value.Kind == ValueKind.List)
            return step.Index >= 0 && step.Index < place.Value.AsList.Count
                ? Follow(Enter(place, step.Index, 1))
                : place;

        // An element that stands alone is the first of its name, and one that holds only text is its own #text.
        if (document.IsXml && (step.Index == 0 || (step.Text == XmlNames.TextKey && place.Value.IsText)))
            return Follow(place with { Taken = place.Taken + 1 });
        return place.Value.Kind == ValueKind.Map ? FollowKey(place) : place;
    }

    // A key may hold dots, as system.webServer does, so steps are joined until one reading leads all the way.
    private Place FollowKey(Place place)
    {
        var furthest = place;
        var key = "";
        for (var count = 1; place.Taken + count <= Steps.Count && !IsWhole(furthest); count++)
        {
            var step = Steps[place.Taken + count - 1];
            if (count > 1 && (step.IsQuoted || step.Field is not null))
                break;
            key = count == 1 ? step.Text : $"{key}.{step.Text}";
            var slot = SlotOf(key, place, exactly: step.IsQuoted);
            if (slot >= 0 && Follow(Enter(place, slot, count)) is var found && found.Taken > furthest.Taken)
                furthest = found;
            if (step.IsQuoted)
                break;
        }
        return furthest;
    }

    private int SlotOf(string key, Place place, bool exactly)
    {
        var shape = place.Value.AsMap.Shape;
        var slot = exactly ? shape.IndexOf(key) : shape.Find(key);
        if (slot < 0 || shape[slot] == key)
            return slot;
        var alike = shape.Names.Where(other => FieldNames.Same(other, key)).ToList();
        return alike.Count == 1
            ? slot
            : throw Error(
                "AmbiguousName",
                $"'{key}' could be '{string.Join("' or '", alike)}'. Spell it exactly.",
                place
            );
    }

    private Place FollowSelector(Place place, NameStep step)
    {
        var field = new FieldPath(step.Field!);
        var items = place.Value.AsItems();
        var matches = Enumerable
            .Range(0, items.Count)
            .Where(index => FieldOf(items[index], field) == step.Text)
            .ToList();

        // Otherwise a slip of case would add a second item, which .NET's own readers take for the same one.
        if (matches.Count == 0 && !step.IsQuoted)
            matches.AddRange(
                Enumerable
                    .Range(0, items.Count)
                    .Where(index => step.Text.Equals(FieldOf(items[index], field), StringComparison.OrdinalIgnoreCase))
            );
        if (matches.Count == 0)
            return place;
        if (place.Value.Kind != ValueKind.List)
            return Follow(place with { Taken = place.Taken + 1 });
        var first = Enter(place, matches[0], 1);
        if (matches.Count == 1)
            return Follow(first);
        var secondLine = document.LineOf([.. place.Slots, matches[1]]);
        throw Error(
            "AmbiguousName",
            $"{step} matches {matches.Count} items{(secondLine > 0 ? $", the next on line {secondLine}" : "")}. Name one by its index, such as {matches[0]}.",
            first
        );
    }

    private string WhyMissing(Place place)
    {
        var step = Steps[place.Taken];
        if (step.Field is not null)
        {
            // The values of a secret field must not be listed as suggestions.
            var field = new FieldPath(step.Field);
            var known = place.Value.AsItems().Where(item => ItemNames.IsNamedBy(item, step.Field));
            return $"No item matches {step}.{Spelling.Suggest(step.Text, known.Select(item => FieldOf(item, field)!))}";
        }

        return place.Value.Kind switch
        {
            ValueKind.Map => $"There is no '{step}'.{Spelling.Suggest(step.Text, place.Value.AsMap.Shape.Names)}",
            ValueKind.List =>
                $"There is no '{step}' in a list of {place.Value.AsList.Count}. Name an item by its index from 0, or as in [name=web].",
            _ =>
                $"There is no '{step}' inside {place.Value.KindName}. If the dot before it is part of a key, put that key in single quotes.",
        };
    }
}
