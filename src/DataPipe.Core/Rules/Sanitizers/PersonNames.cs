using System.Text;
using DataPipe.Core.Rules.Reading;

namespace DataPipe.Core.Rules.Sanitizers;

/// <summary>The capitals of people's names.</summary>
internal static class PersonNames
{
    private static readonly string[] Particles =
        "van von der den de ter ten zu zur du da das dos del della di la le bin ibn y".Split(' ');

    // The others start with a capital when nothing stands before them, or are given names as well: La Rosa, Del, Bin.
    private static readonly string[] LeadingParticles = ["van", "von", "de", "ter", "ten", "zu", "du", "da", "dos"];
    private static readonly string[] Numerals = ["ii", "iii", "iv", "vii", "viii"];

    // Most names that start with "mac" are no Mac names: Machado, Macy, Mack.
    private static readonly string[] Clans =
        "arthur donald dougall farlane gregor intyre lean leod millan pherson".Split(' ');

    public static string Capitalize(string text)
    {
        var words = text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        var result = new string[words.Length];
        for (var at = 0; at < words.Length; at++)
        {
            if (IsParticle(words, at))
                result[at] = Unicode.Lower(words[at]);
            else if (at > 0 && Words.Contains(Numerals, words[at].AsSpan().TrimEnd(",.")))
                result[at] = Unicode.Upper(words[at]);
            else
                result[at] = CapitalizeParts(words[at]);
        }
        return string.Join(' ', result);
    }

    private static bool IsParticle(string[] words, int at)
    {
        if (at == words.Length - 1 || !Words.Contains(Particles, words[at]))
            return false;
        if (at > 0)
            return true;

        // Whoever typed Van Morrison or De Niro meant it.
        var isTypedAsName = words[0] == Unicode.Title(words[0]) && !Words.Contains(Particles, words[1]);
        return Words.Contains(LeadingParticles, words[0]) && !isTypedAsName;
    }

    // Hyphens, dots and brackets start a new part.
    private static string CapitalizeParts(string word)
    {
        var result = new StringBuilder(word.Length);
        var start = 0;
        for (var at = 0; at <= word.Length; at++)
        {
            if (at < word.Length && word[at] is not ('-' or '.' or ',' or '(' or '"' or '/'))
                continue;
            result.Append(CapitalizePart(word[start..at])).Append(word, at, Math.Min(1, word.Length - at));
            start = at + 1;
        }
        return result.ToString();
    }

    private static string CapitalizePart(string part)
    {
        if (HasCapitalInside(part))
            return part;
        var lower = Unicode.Lower(part);
        var prefix = lower switch
        {
            [_, '\'' or '’', _, _, ..] => 2,
            // A nickname in quotes, but not the Dutch 't.
            ['\'' or '‘' or '“', _, _, ..] => 1,
            ['m', 'c', _, _, ..] => 2,
            ['m', 'a', 'c', ..] when Words.Contains(Clans, lower.AsSpan(3)) => 3,
            _ => 0,
        };
        return Unicode.Title(lower[..prefix]) + Unicode.Title(lower[prefix..]);
    }

    // DeVito and d'Arcy, but not jOHN or McDONALD.
    private static bool HasCapitalInside(string part) =>
        part.Length > 3
        && part[1..].Count(char.IsUpper) == 1
        && char.IsLower(part[^1])
        && (char.IsUpper(part[0]) || part[1] is '\'' or '’')
        && !char.IsUpper(part[1]);
}
