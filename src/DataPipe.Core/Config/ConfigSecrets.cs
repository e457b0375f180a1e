using System.Text.RegularExpressions;
using DataPipe.Core.DotEnv;
using DataPipe.Core.Formats.Json;
using DataPipe.Core.Secrets;

namespace DataPipe.Core.Config;

/// <summary>Tells which values of a config file are not shown. The rules are those of .env files, for each key on the way.</summary>
/// <param name="known">Texts that are secret wherever they stand, such as those that were given as a SecureString.</param>
internal sealed partial class ConfigSecrets(IReadOnlySet<string> known)
{
    private const int ShortestTrace = 3;

    // The items of a list repeat their keys, and each takes a regex to judge.
    private readonly Dictionary<string, bool> _secretKeys = [];

    /// <summary>True if everything under this key of the map is secret.</summary>
    public bool Hides(ValueMap map, string key)
    {
        if (key is "data" or "stringData")
            return map["kind"] == "Secret";
        if (!_secretKeys.TryGetValue(key, out var isSecret))
            _secretKeys[key] = isSecret = IsSecretName(key);
        return isSecret ? !ItemNames.IsNamedBy(map, key) : IsValueOfSecretItem(map, key);
    }

    /// <summary>In <c>&lt;add key="DbPassword" value="..."/&gt;</c> and in Kubernetes' env, the item's name says what its value is.</summary>
    public static bool IsValueOfSecretItem(ValueMap item, string key) =>
        key.TrimStart('@').Equals("value", StringComparison.OrdinalIgnoreCase)
        && ItemNames.NameOf(item) is { } name
        && IsSecretName(name);

    /// <summary>True if a piece of a file has a word that names a secret, or a value that looks like one.</summary>
    public static bool MayBeIn(string text) =>
        EnvSecrets.Matches("", text)
        || Words().Matches(KeyAttribute().Replace(text, "")).Any(word => IsSecretName(word.Value));

    public bool AreIn(in Value value) => Mask(value, hidden: false) != value;

    /// <summary>True if a map or list that has become JSON text holds one of the known secrets.</summary>
    public bool AreInJson(string json) =>
        known.Any(secret => json.Contains(JsonFormat.ToText(secret), StringComparison.Ordinal));

    /// <summary>
    /// The texts by which a document's secrets can be found in its file: each secret, and its stretches that formats
    /// neither escape nor break. Very short ones are left out, since most lines hold them by chance.
    /// </summary>
    public HashSet<string> TracesIn(in Value document)
    {
        HashSet<string> traces = [];
        Gather(document, hidden: false);
        traces.RemoveWhere(trace => trace.Length < ShortestTrace);
        return traces;

        void Gather(Value value, bool hidden)
        {
            if (value.IsContainer)
            {
                for (var slot = 0; slot < value.MemberCount(); slot++)
                    Gather(value.MemberAt(slot), hidden || (value.KeyAt(slot) is { } key && Hides(value.AsMap, key)));
            }
            else if (hidden && value.Kind != ValueKind.Boolean)
            {
                var text = value.ToText();
                traces.Add(text);
                traces.UnionWith(Unescaped().Matches(text).Select(stretch => stretch.Value));
            }
        }
    }

    /// <param name="hidden">True if a key on the way to the value hides it.</param>
    public Value Mask(in Value value, bool hidden)
    {
        if (value.Kind == ValueKind.List)
            return value.WithEach(item => Mask(item, hidden));
        if (value.Kind == ValueKind.Map)
        {
            var map = value.AsMap;
            return new ValueMap(
                map.Shape,
                [.. map.Select(entry => Mask(entry.Value, hidden || Hides(map, entry.Key)))]
            );
        }

        // A switch such as auth.enabled gives nothing away, and that a secret is empty is often the fault that is looked for.
        var text = value.ToText();
        if (text.Length == 0 || value.Kind == ValueKind.Boolean)
            return value;
        return hidden || known.Contains(text) || EnvSecrets.Matches("", text) ? Redactor.Mask : value;
    }

    private static bool IsSecretName(string name) => EnvSecrets.Matches(WordBreaks().Replace(name, "_"), "");

    [GeneratedRegex("(?<=[a-z0-9])(?=[A-Z])|[@:]")]
    private static partial Regex WordBreaks();

    [GeneratedRegex(@"[\w.-]+")]
    private static partial Regex Words();

    // Printable ASCII, less the characters that JSON, YAML, TOML or XML may escape.
    [GeneratedRegex("""[ -~-["'\\&<>+]]+""")]
    private static partial Regex Unescaped();

    // The word alone, in <add key="Env" value="test"/>, names no secret.
    [GeneratedRegex("""\bkey(?=\s*=\s*("[^"]*"|'[^']*')\s+value\s*=)""")]
    private static partial Regex KeyAttribute();
}
