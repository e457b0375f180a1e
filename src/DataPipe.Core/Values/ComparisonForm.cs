using System.Text;

namespace DataPipe.Core.Values;

/// <summary>
/// The form in which keys and names are compared: letters composed with their accents (NFC), no invisible characters
/// and no white space at the ends. Letter case is the caller's to heed or ignore.
/// </summary>
internal static class ComparisonForm
{
    private const char SoftHyphen = '\u00AD';
    private const char FirstCombiningMark = '\u0300';

    /// <summary>Allocates only for text that has an invisible character or a letter that is not composed.</summary>
    [MethodImpl(Hot.Inline)]
    public static ReadOnlySpan<char> Of(ReadOnlySpan<char> text) => IsPlainAscii(text) ? text : OfAny(text);

    public static string Of(string text)
    {
        var form = Of(text.AsSpan());
        return form.SequenceEqual(text) ? text : new string(form);
    }

    /// <summary>A name as it looks, which is how people will type it. Its spaces stay, as do the joiners that Persian, Hindi and emoji are spelled with.</summary>
    public static string AsSeen(string name)
    {
        if (Ascii.IsValid(name))
            return name;
        var seen = new StringBuilder(name.Length);
        for (var at = 0; at < name.Length; at++)
        {
            if (!IsInvisible(name[at]) || IsJoinerInWord(name, at))
                seen.Append(name[at]);
        }
        return Composed(seen.ToString());
    }

    // Characters of no width: the soft hyphen, zero-width spaces and joiners, direction marks and the byte order mark.
    private static bool IsInvisible(char c) =>
        c
            is SoftHyphen
                or '\u061C'
                or '\u180E'
                or (>= '\u200B' and <= '\u200F')
                or (>= '\u202A' and <= '\u202E')
                or (>= '\u2060' and <= '\u2064')
                or (>= '\u2066' and <= '\u2069')
                or '\uFEFF';

    // Keys are too short for a vectorised search to pay.
    [MethodImpl(Hot.Inline)]
    private static bool IsPlainAscii(ReadOnlySpan<char> text)
    {
        var bits = 0;
        foreach (var c in text)
            bits |= c;
        return bits < 0x80 && text is [> ' ', ..] and [.., > ' '];
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static ReadOnlySpan<char> OfAny(ReadOnlySpan<char> text)
    {
        if (!MayChange(text))
            return text.Trim();
        var visible = new StringBuilder(text.Length);
        foreach (var c in text)
        {
            if (!IsInvisible(c))
                visible.Append(c);
        }
        return Composed(visible.ToString()).AsSpan().Trim();
    }

    // Latin, basic Cyrillic and the unified Han characters are composed as they stand.
    private static bool MayChange(ReadOnlySpan<char> text)
    {
        foreach (var c in text)
        {
            var isComposed =
                c is < FirstCombiningMark or (>= '\u0400' and <= '\u0482') or (>= '\u4E00' and <= '\u9FFF');
            if (!isComposed || c == SoftHyphen)
                return true;
        }
        return false;
    }

    private static bool IsJoinerInWord(string name, int at) =>
        name[at] is '\u200C' or '\u200D'
        && at > 0
        && at < name.Length - 1
        && name[at - 1] >= '\u0600'
        && name[at + 1] >= '\u0600';

    private static string Composed(string text)
    {
        try
        {
            return text.Normalize(NormalizationForm.FormC);
        }
        catch (ArgumentException)
        {
            // Half a surrogate pair or a noncharacter. Such text equals only itself.
            return text;
        }
    }
}
