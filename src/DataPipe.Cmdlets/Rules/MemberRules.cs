using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Rules;
using DataPipe.Core.Settings;

namespace DataPipe.Cmdlets.Rules;

/// <summary>Chains for the fields of a record. Only the members that a rule reads become values, so the rest pass through as they are.</summary>
internal sealed class MemberRules(RuleRunner runner, IReadOnlyList<(FieldPath Field, RuleChain Chain)> rules)
{
    /// <summary>Stands for every field that holds text.</summary>
    public const string EveryText = "*";

    private readonly ShapeCache _shapes = new();
    private readonly bool _readsAll = rules.Any(rule => rule.Chain.ReadsWholeRecord);
    private readonly string[] _named = [.. rules.SelectMany(rule => rule.Chain.FieldsRead.Append(rule.Field.Name))];

    // The fields that no record has had so far, and the names of the last record that lacked them.
    private readonly List<FieldPath> _unseen =
    [
        .. rules.Select(rule => rule.Field).Where(field => field.Name != EveryText),
    ];
    private string[] _lastNames = [];

    /// <summary>A warning for each field that no record had and that looks misspelt. Most rules pass an absent field, so nothing else would tell.</summary>
    public IEnumerable<string> Slips() =>
        from field in _unseen
        let nearest = Spelling.Nearest(field.Name, _lastNames.Where(name => !IsNamed(name)))
        where nearest is not null
        select $"No record had the field '{field.Name}'. Did you mean '{nearest}'?";

    /// <summary>Runs the rules, and returns the members that changed or are new.</summary>
    /// <param name="prefix">The way to this record inside the input, for messages.</param>
    public List<(string Name, Value Value)> Apply(string[] names, Func<string, object?> get, string prefix = "")
    {
        var row = runner.Scope.Record = new Row();
        var cells = row.Start(_shapes.Get(names));
        var originals = new object?[names.Length];
        for (var slot = 0; slot < names.Length; slot++)
        {
            var wanted = _readsAll || IsNamed(names[slot]);
            originals[slot] = wanted || _named.Contains(EveryText) ? get(names[slot]) : null;
            cells[slot] =
                wanted || PSObjects.Unwrap(originals[slot]) is string ? runner.Read(originals[slot]) : default;
        }

        _lastNames = names;
        _unseen.RemoveAll(field => field.SlotIn(row.Shape) >= 0);
        (runner.Scope.Input = new Row()).Set(row.ToValue());
        var changed = new SortedSet<int>();
        foreach (var (field, chain) in rules)
        {
            FieldPath[] fields =
                field.Name == EveryText
                    ? [.. row.Shape.Names.Where((_, slot) => row[slot].IsText).Select(name => new FieldPath(name))]
                    : [field];
            foreach (var path in fields.TakeWhile(_ => !runner.Halted))
            {
                var value = path.Get(row);
                var slot = path.SlotIn(row.Shape);
                if (!runner.Apply(chain, ref value, prefix + path.Name, originals.ElementAtOrDefault(slot)))
                    continue;
                path.Set(row, value);
                changed.Add(path.SlotIn(row.Shape) is >= 0 and var own ? own : row.Shape.Find(path.Name.Split('.')[0]));
            }
        }

        return [.. changed.Select(slot => (row.Shape[slot], row[slot]))];
    }

    private bool IsNamed(string member) => Array.Exists(_named, path => FieldNames.Within(path, member));
}
