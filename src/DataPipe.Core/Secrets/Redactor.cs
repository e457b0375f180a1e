using System.Net;
using System.Security;
using System.Text;

namespace DataPipe.Core.Secrets;

/// <summary>Knows a run's secret values and takes them out of anything that is logged or explained. Safe between threads.</summary>
internal sealed class Redactor
{
    public const string Mask = "*****";

    // Hiding every "1" or "on" would leave no message readable, and would tell what the value is.
    private const int ShortestHiddenInText = 4;

    private readonly object _adding = new();

    // Replaced whole. Longest first, so that a secret inside another does not leave the other's ends showing.
    private string[] _secrets = [];

    /// <summary>Adds a secret, and the spellings it takes in a URL, a page, XML or a JSON string.</summary>
    public void Add(string? secret)
    {
        if (string.IsNullOrWhiteSpace(secret) || Array.IndexOf(_secrets, secret) >= 0)
            return;
        string[] spellings =
        [
            secret,
            secret.Trim(),
            Uri.EscapeDataString(secret),
            // Between the quotes of an OData filter.
            Uri.EscapeDataString(secret.Replace("'", "''")),
            WebUtility.UrlEncode(secret),
            WebUtility.HtmlEncode(secret),
            SecurityElement.Escape(secret).Replace("\r", "&#13;").Replace("\n", "&#10;"),
            // As a server echoes a header that it took for Latin-1.
            Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(secret)),
            secret.Replace("\\", "\\\\").Replace("\"", "\\\"").Replace("\n", "\\n"),
        ];
        lock (_adding)
            _secrets = [.. _secrets.Union(spellings).OrderByDescending(known => known.Length)];
    }

    [MethodImpl(Hot.Path)]
    public string Redact(string text)
    {
        var whole = text;
        foreach (var secret in _secrets)
        {
            if (secret == whole)
                return Mask;
            if (secret.Length >= ShortestHiddenInText)
                text = text.Replace(secret, Mask, StringComparison.Ordinal);
        }

        return text;
    }

    /// <summary>True if a secret is among the bytes, as UTF-8 or UTF-16.</summary>
    public bool IsAnyIn(ReadOnlySpan<byte> bytes)
    {
        foreach (var secret in _secrets.Where(secret => secret.Length >= ShortestHiddenInText))
        {
            if (
                bytes.IndexOf(Encoding.UTF8.GetBytes(secret)) >= 0
                || bytes.IndexOf(Encoding.Unicode.GetBytes(secret)) >= 0
            )
                return true;
        }

        return false;
    }

    /// <summary>A detached copy with known secrets, and everything under a key that is named like one, masked.</summary>
    public Value Redact(in Value value) =>
        value.Kind switch
        {
            ValueKind.Text => Redact(value.AsString),
            ValueKind.Number
                when _secrets.Length > 0
                    && value.ToText() is { Length: >= ShortestHiddenInText } digits
                    && Array.IndexOf(_secrets, digits) >= 0 => Mask,
            ValueKind.List => Value.List([.. value.AsList.Select(item => Redact(item))]),
            ValueKind.Map => new ValueMap(
                value.AsMap.Shape,
                [
                    .. value.AsMap.Select(entry =>
                        SecretNames.Matches(entry.Key) && !entry.Value.IsBlank ? Mask : Redact(entry.Value)
                    ),
                ]
            ),
            _ => value,
        };
}
