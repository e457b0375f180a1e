using DataPipe.Core.Formats.Json;
using DataPipe.Core.Settings;
using static DataPipe.Core.Rules.RuleExample;

namespace DataPipe.Core.Rules.Transformers;

/// <summary>Rules that reshape lists and maps.</summary>
internal static class StructureRules
{
    private static OptionDescriptor Separator => Option.Text("separator", "What joins the parts of a key.", ".");

    private static OptionDescriptor Field =>
        Option.Required("field", OptionType.Text, "The field of each row, by name or path.");

    public static RuleDescriptor[] Describe() =>
        [
            new(
                "structure.flatten",
                RuleInput.Filled,
                "Gives one map with a joined key for each nested value. Empty lists and maps are kept."
            )
            {
                Options = [Separator],
                Create = options => Flatten(options.NonEmptyText("separator")),
                Examples = () =>
                    [
                        Gives("{ a: { c: [7] } }", "{ a.c.0: 7 }"),
                        Gives("{ a: { b: [] } }", "{ a_b: [] }", "_"),
                        Fails("{ a.b: 1, a: { b: 2 } }"),
                    ],
            },
            new(
                "structure.unflatten",
                RuleInput.Filled,
                "Undoes flatten. Keys that count from 0 make a list, and in a clash the later key wins."
            )
            {
                Options = [Separator],
                Create = options =>
                {
                    var separator = options.NonEmptyText("separator");
                    return Body.Convert(ValueKind.Map, flat =>
                        Nest(
                            [
                                .. flat.AsMap.Select(entry =>
                                    (entry.Key.Split(separator, Limits.MaxDepth + 1), entry.Value)
                                ),
                            ],
                            depth: 0
                        )
                    );
                },
                Examples = () =>
                    [
                        Gives("{ a.b: 1 }", "{ a: { b: 1 } }"),
                        Gives("{ a.0: x, a.1: z }", "{ a: [x, z] }"),
                        Gives("{ a: 1, a.b: 2 }", "{ a: { b: 2 } }"),
                    ],
            },
            new(
                "structure.pluck",
                RuleInput.Filled,
                "Gives one field of each row in a list; null where a row lacks it."
            )
            {
                Options = [Field],
                Create = options =>
                {
                    var field = new FieldPath(options.NonEmptyText("field"));
                    return Body.Convert(ValueKind.List, rows =>
                        Value.List([.. rows.AsList.Select(row => Read(field, row))])
                    );
                },
                Examples = () => [Gives("[{ n: 1 }, {}]", "[1, null]", "n")],
            },
            new(
                "structure.group_by",
                RuleInput.Filled,
                "Gives a map from each value of a field to the rows that have it. Rows without one go under the empty key."
            )
            {
                Options = [Field],
                Create = options => GroupBy(new FieldPath(options.NonEmptyText("field"))),
                Examples = () =>
                    [Gives("[{ t: x }]", "{ x: [{ t: x }] }", "t"), Gives("[{ u: 1 }]", "{ '': [{ u: 1 }] }", "t")],
            },
            new("structure.rename_keys", RuleInput.Filled, "Renames keys at the top of a map, keeping their order.")
            {
                Options = [Option.Required("map", OptionType.Map, "Each old name with its new one.")],
                Create = Rename,
                Examples = () =>
                    [Gives("{ a: 1 }", "{ b: 1 }", "{ map: { a: b } }"), Fails("{ a: 1, b: 2 }", "{ a: b }")],
            },
        ];

    private static Value Read(FieldPath field, in Value row) => field.TryGet(row, out var value) ? value : default;

    private static RuleBody Flatten(string separator) =>
        (ref value, in _) =>
        {
            if (!value.IsContainer)
                return $"is {value.KindName}, not a map or list";

            var flat = new MapBuilder();
            var written = 0L;
            ValuePaths.ForEachLeaf(value, separator, (key, leaf) =>
            {
                Body.LimitLength(written += key.Length);
                if (!flat.TryAdd(key, leaf))
                    throw new DataPipeException(
                        "NameClash",
                        $"Two values would both get the key '{key}'. Use another separator."
                    );
            });
            value = flat.Build();
            return null;
        };

    private static Value Nest(List<(string[] Path, Value Value)> entries, int depth)
    {
        if (depth >= Limits.MaxDepth)
            throw Limits.TooDeep();
        var map = new MapBuilder();
        foreach (var group in entries.GroupBy(entry => entry.Path[depth], StringComparer.Ordinal))
        {
            var all = group.ToList();
            var below = all[(all.FindLastIndex(entry => entry.Path.Length == depth + 1) + 1)..];
            map.Set(group.Key, below.Count == 0 ? all[^1].Value : Nest(below, depth + 1));
        }

        var nested = map.Build();
        return depth > 0 && Indexes.Are(nested.Shape.Names) ? Value.List(nested.Values.ToArray()) : nested;
    }

    private static RuleBody GroupBy(FieldPath field) => Body.Convert(ValueKind.List, rows =>
        {
            var groups = new MapBuilder();
            foreach (
                var group in rows.AsList.GroupBy(
                    row => Read(field, row) is var key && key.IsContainer ? JsonFormat.ToText(key) : key.ToText(),
                    StringComparer.Ordinal
                )
            )
                groups.Set(group.Key, Value.List([.. group]));
            return groups.Build();
        });

    private static RuleBody Rename(RuleOptions options)
    {
        var renames = options["map"]
            .Entries()
            .Select(entry => (Old: entry.Key, New: entry.Text() ?? entry.Key))
            .ToArray();
        return Body.Convert(ValueKind.Map, value =>
        {
            string[] names = [.. value.AsMap.Shape.Names];
            foreach (var (old, name) in renames)
            {
                if (value.AsMap.Shape.Find(old) is >= 0 and var slot)
                    names[slot] = name;
            }

            return
                names.GroupBy(name => name, StringComparer.Ordinal).FirstOrDefault(same => same.Count() > 1)
                    is { } clash
                ? throw new DataPipeException("NameClash", $"Two values would both get the key '{clash.Key}'.")
                : new ValueMap(new Shape(names), value.AsMap.Values.ToArray());
        });
    }
}
