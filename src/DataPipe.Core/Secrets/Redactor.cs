using System.Collections.Immutable;

namespace DataPipe.Core.Secrets;

/// <summary>Knows a run's secret values and takes them out of anything that is logged or explained. Safe between threads.</summary>
internal sealed class Redactor
{
    public const string Mask = "*****";

    // Hiding every "1" or "on" would leave no message readable, and would tell what the value is.
    private const int ShortestHiddenInText = 4;

    private ImmutableHashSet<string> _secrets = [];

    /// <summary>Adds a secret, and the spellings it takes in a URL or a JSON string.</summary>
    public void Add(string? secret)
    {
        if (string.IsNullOrWhiteSpace(secret) || _secrets.Contains(secret))
            return;
        string[] spellings =
        [
            secret, secret.Trim(), Uri.EscapeDataString(secret), System.Net.WebUtility.UrlEncode(secret),
            secret.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n"),
        ];
        ImmutableInterlocked.Update(ref _secrets, known => known.Union(spellings));
    }

    public string Redact(string text)
    {
        var secrets = _secrets;
        if (secrets.Contains(text))
            return Mask;

        // Longest first, so that a secret inside another does not leave the other's ends showing.
        foreach (var secret in secrets.Where(secret => secret.Length >= ShortestHiddenInText).OrderByDescending(secret => secret.Length))
            text = text.Replace(secret, Mask, StringComparison.Ordinal);
        return text;
    }

    /// <summary>A detached copy with known secrets, and everything under a key that is named like one, masked.</summary>
    public Value Redact(in Value value) => value.Kind switch
    {
        ValueKind.Text => Redact(value.AsString),
        ValueKind.Number when _secrets.Count > 0 && value.ToText() is { Length: >= ShortestHiddenInText } digits && _secrets.Contains(digits) => Mask,
        ValueKind.List => Value.List([.. value.AsList.Select(item => Redact(item))]),
        ValueKind.Map => new ValueMap(value.AsMap.Shape, [.. value.AsMap.Select(entry => SecretNames.Matches(entry.Key) && !entry.Value.IsBlank ? Mask : Redact(entry.Value))]),
        _ => value,
    };
}
