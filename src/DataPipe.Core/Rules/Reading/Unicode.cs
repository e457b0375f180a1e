using System.Globalization;
using System.Text;

namespace DataPipe.Core.Rules.Reading;

/// <summary>Text as readers see it. A character is a grapheme cluster: a letter with its accents, or a whole emoji.</summary>
internal static class Unicode
{
    /// <summary>White space, NUL, and the spaces of no width that come along with pasted text.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool IsSpace(char c) =>
        c is not (> ' ' and < '\u0085')
        && (char.IsWhiteSpace(c) || c is '\0' or '\u180E' or '\u200B' or '\u2060' or '\uFEFF');

    /// <summary>The marks that set the direction of text. They mean something inside it, and nothing at its ends.</summary>
    public static bool IsDirectionMark(char c) => c is '\u200E' or '\u200F' or (>= '\u202A' and <= '\u202E');

    public static bool IsMark(Rune rune) =>
        Rune.GetUnicodeCategory(rune)
            is UnicodeCategory.NonSpacingMark
                or UnicodeCategory.SpacingCombiningMark
                or UnicodeCategory.EnclosingMark;

    /// <summary>A mark or joiner, which belongs to the letter before it. Hindi and Persian cannot be spelled without them.</summary>
    public static bool IsAttached(Rune rune) => rune.Value is 0x200C or 0x200D || IsMark(rune);

    [MethodImpl(Hot.Inline)]
    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text) => text[Trimmed(text)];

    [MethodImpl(Hot.Inline)]
    public static Range Trimmed(ReadOnlySpan<char> text)
    {
        var start = 0;
        var end = text.Length;
        while (start < end && IsPadding(text[start]))
            start++;
        while (end > start && IsPadding(text[end - 1]))
            end--;
        return start..end;
    }

    public static int Length(ReadOnlySpan<char> text)
    {
        if (Ascii.IsValid(text) && !text.Contains('\r'))
            return text.Length;
        var count = 0;
        for (; !text.IsEmpty; count++)
            text = text[StringInfo.GetNextTextElementLength(text)..];
        return count;
    }

    /// <summary>Where the first <paramref name="count"/> characters end.</summary>
    public static int Offset(ReadOnlySpan<char> text, int count)
    {
        var at = 0;
        for (; count > 0 && at < text.Length; count--)
            at += StringInfo.GetNextTextElementLength(text[at..]);
        return at;
    }

    /// <summary>True unless the offset is inside a character. CR and LF count as two here.</summary>
    public static bool IsBoundary(ReadOnlySpan<char> text, int offset)
    {
        if (offset == text.Length || (char.IsAscii(text[offset]) && char.IsAscii(text[offset - 1])))
            return true;
        var at = 0;
        while (at < offset)
            at += StringInfo.GetNextTextElementLength(text[at..]);
        return at == offset;
    }

    public static List<string> Characters(string text)
    {
        var characters = new List<string>();
        for (var at = 0; at < text.Length; at += characters[^1].Length)
            characters.Add(StringInfo.GetNextTextElement(text, at));
        return characters;
    }

    /// <summary>The first code point; U+FFFD for half a surrogate pair.</summary>
    public static Rune First(ReadOnlySpan<char> text)
    {
        Rune.DecodeFromUtf16(text, out var rune, out _);
        return rune;
    }

    public static string Normalize(string text, NormalizationForm form)
    {
        try
        {
            return text.Normalize(form);
        }
        catch (ArgumentException error)
        {
            throw Invalid(error);
        }
    }

    /// <summary>The UTF-8 bytes. Half a surrogate pair is an error: replacing it would give unlike texts the same bytes.</summary>
    public static byte[] ToUtf8(string text)
    {
        try
        {
            return new UTF8Encoding(false, throwOnInvalidBytes: true).GetBytes(text);
        }
        catch (EncoderFallbackException error)
        {
            throw Invalid(error);
        }
    }

    /// <summary>True for a letter whose upper case the framework's one-to-one mapping may miss.</summary>
    public static bool HasSpecialUpper(char c) =>
        c
            is 'ß'
                or 'ı'
                or 'ſ'
                or 'ŉ'
                or 'ǰ'
                or 'ΐ'
                or 'ΰ'
                or 'և'
                or (>= '\u1E96' and <= '\u1E9A')
                or (>= '\u1F50' and <= '\u1FFC')
                or (>= '\uFB00' and <= '\uFB17');

    /// <summary>Full lower case. The framework maps one letter to one, which misses dotted I and the final sigma.</summary>
    public static string Lower(string text)
    {
        var lower = text.ToLowerInvariant().ToCharArray();
        for (var i = 1; i < lower.Length; i++)
        {
            if (text[i] == 'Σ' && char.IsLetter(text[i - 1]) && (i == text.Length - 1 || !char.IsLetter(text[i + 1])))
                lower[i] = 'ς';
        }

        return new string(lower).Replace("İ", "i\u0307", StringComparison.Ordinal);
    }

    /// <summary>Full upper case, in which ß and the ligatures become several letters.</summary>
    public static string Upper(string text)
    {
        var upper = new StringBuilder(text.Length);
        foreach (var c in text.ToUpperInvariant())
        {
            _ = c switch
            {
                'ß' => upper.Append("SS"),
                'ı' => upper.Append('I'),
                'ſ' => upper.Append('S'),
                _ when HasSpecialUpper(c) && char.IsLower(c) => upper.Append(
                    c.ToString().Normalize(NormalizationForm.FormKD).ToUpperInvariant()
                ),
                _ => upper.Append(c),
            };
        }

        return upper.ToString();
    }

    /// <summary>The first letter in title case and the rest in lower case.</summary>
    public static string Title(string word)
    {
        if (word.Length == 0)
            return word;
        var size = First(word).Utf16SequenceLength;
        var head = Upper(word[..size]);
        var lead = First(head).Utf16SequenceLength;
        return string.Concat(head.AsSpan(0, lead), Lower(head[lead..]), Lower(word).AsSpan(Lower(word[..size]).Length));
    }

    [MethodImpl(Hot.Inline)]
    private static bool IsPadding(char c) => c is not (> ' ' and < '\u0085') && (c == ' ' || IsRarePadding(c));

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static bool IsRarePadding(char c) => IsSpace(c) || IsDirectionMark(c);

    private static DataPipeException Invalid(Exception cause) =>
        new("InvalidText", "The text is not valid Unicode.", cause);
}
