using System.IO.Enumeration;
using DataPipe.Core.Secrets;

namespace DataPipe.Core.Objects;

/// <summary>
/// Replaces what is named like a secret, at any depth: by its key, by the <c>key</c> or <c>name</c> beside a
/// <c>value</c>, or inside a connection string or URL. Belongs to one thread.
/// </summary>
/// <param name="keys">Names or wildcards that replace the built-in idea of a secret's name.</param>
/// <param name="masked">Hears the key of each value that was replaced.</param>
internal sealed class SecretMask(IReadOnlyList<string>? keys = null, Action<string>? masked = null)
{
    private const int MaxRememberedKeys = 4096;
    private const int BcryptLength = 60;

    private readonly Dictionary<string, bool> _known = [];

    /// <summary>The value with its secrets masked. Text that was borrowed stays borrowed.</summary>
    public Value Apply(in Value value)
    {
        if (value.Kind == ValueKind.List)
            return Value.List([.. value.AsList.Select(item => Apply(item))]);
        if (value.Kind != ValueKind.Map)
            return HideInside(value);
        var cells = value.AsMap.Values.ToArray();
        Apply(value.AsMap.Shape, cells);
        return new ValueMap(value.AsMap.Shape, cells);
    }

    /// <summary>Masks the secrets of a row in place.</summary>
    public void Apply(Row row)
    {
        if (row.IsRecord)
            Apply(row.Shape, row.Cells);
        else
            row.Set(Apply(row.ToValue()));
    }

    /// <param name="isSecretPair">True if another key of the same map <see cref="NamesSecret"/>.</param>
    public bool IsSecret(string key, bool isSecretPair) => IsSecretName(key) || (isSecretPair && IsPairValue(key));

    /// <summary>What is written for the value of a secret key. Blanks, booleans and bcrypt hashes give nothing away.</summary>
    public Value Hide(string key, in Value value)
    {
        if (
            value.IsBlank
            || value.Kind == ValueKind.Boolean
            || (value.IsText && value.Span is { Length: BcryptLength } and ['$', '2', 'a' or 'b' or 'y', '$', ..])
        )
            return value;
        masked?.Invoke(key);
        return Redactor.Mask;
    }

    /// <summary>A scalar with the secret settings in its text masked.</summary>
    public Value HideInside(in Value value)
    {
        if (!value.IsText || !value.Span.ContainsAny('=', '@'))
            return value;
        var text = value.AsString;
        var hidden = EmbeddedSecrets.Mask(text, IsSecretName, masked);
        return hidden == text ? value : hidden;
    }

    /// <summary>True for the first half of a pair such as <c>key="ApiKey" value="..."</c> that names a secret.</summary>
    public bool NamesSecret(string key, ReadOnlySpan<char> text) =>
        IsPairName(key) && !text.Contains(' ') && IsSecretName(text.ToString());

    private static bool IsPairValue(string key) =>
        key == "#text" || key.EndsWith("value", StringComparison.OrdinalIgnoreCase);

    private static bool IsPairName(string key) =>
        key.EndsWith("key", StringComparison.OrdinalIgnoreCase)
        || key.AsSpan().TrimStart('@').Equals("name", StringComparison.OrdinalIgnoreCase);

    private bool IsSecretName(string key)
    {
        if (_known.TryGetValue(key, out var secret))
            return secret;
        secret = keys?.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, key))
            ?? (SecretNames.Matches(key) || key.Equals("cc", StringComparison.OrdinalIgnoreCase));
        if (_known.Count < MaxRememberedKeys)
            _known[key] = secret;
        return secret;
    }

    private void Apply(Shape shape, Span<Value> cells)
    {
        var isSecretPair = false;
        for (var slot = 0; slot < cells.Length; slot++)
            isSecretPair |= cells[slot].IsText && NamesSecret(shape[slot], cells[slot].Span);

        for (var slot = 0; slot < cells.Length; slot++)
            cells[slot] = IsSecret(shape[slot], isSecretPair) ? Hide(shape[slot], cells[slot]) : Apply(cells[slot]);
    }
}
