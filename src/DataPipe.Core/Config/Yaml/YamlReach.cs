using DataPipe.Core.Config.Editing;

namespace DataPipe.Core.Config.Yaml;

/// <summary>Explains why an edited YAML document differs from its draft, where anchors are the cause.</summary>
internal static class YamlReach
{
    /// <summary>The names of the values that changed by way of an anchor; null if any other differs.</summary>
    /// <param name="node">The span of <paramref name="actual"/>.</param>
    public static List<string>? Find(in Value expected, in Value actual, YamlSpan node, Draft draft)
    {
        List<string> reached = [];
        return Explain(expected, actual, node, draft, "", isShared: false, reached) ? reached : null;
    }

    private static bool Explain(
        Value expected,
        Value actual,
        YamlSpan node,
        Draft? draft,
        string name,
        bool isShared,
        List<string> reached
    )
    {
        if (expected == actual)
            return true;

        // What was asked for must hold, however it is shared.
        if (draft is { IsReplaced: true })
            return false;
        isShared |= node.IsShared || node.Kind == YamlKind.Alias;
        if (expected.Kind == ValueKind.Map && actual.Kind == ValueKind.Map)
            return expected.AsMap.Shape.Names.Union(actual.AsMap.Shape.Names).All(ExplainEntry);
        if (
            expected.Kind == ValueKind.List
            && actual.Kind == ValueKind.List
            && expected.AsList.Count == actual.AsList.Count
        )
            return Enumerable.Range(0, actual.AsList.Count).All(ExplainItem);
        reached.Add(name);
        return isShared;

        bool ExplainEntry(string key)
        {
            var member = ConfigName.Join(name, key);
            var asked = draft?.Members.GetValueOrDefault(draft.Old.AsMap.Shape.IndexOf(key));
            var mayBeMerged = node.Written.Own(key) is null && node.Written.HasMerge;
            if (expected.AsMap.TryGet(key, out var wanted) & actual.AsMap.TryGet(key, out var found))
                return Explain(wanted, found, node.Member(0, key), asked, member, isShared || mayBeMerged, reached);
            reached.Add(member);
            return asked is null && (isShared || mayBeMerged);
        }

        bool ExplainItem(int index) =>
            Explain(
                expected.AsList[index],
                actual.AsList[index],
                node.Member(index, null),
                draft?.Members.GetValueOrDefault(index) is { IsRemoved: false } asked ? asked : null,
                ConfigName.Join(name, Indexes.Key(index)),
                isShared,
                reached
            );
    }
}
