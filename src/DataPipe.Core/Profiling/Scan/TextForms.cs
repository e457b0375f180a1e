using DataPipe.Core.Rules.Reading;
using static DataPipe.Core.Profiling.Scan.Characters;

namespace DataPipe.Core.Profiling.Scan;

/// <summary>Tests of a trimmed text's form.</summary>
internal static class TextForms
{
    private const int LongestNumber = 15;
    private const int LongestCode = 40;

    private static readonly string[] TrueWords = ["true", "yes", "y", "t", "ja", "wahr", "oui", "vrai"];
    private static readonly string[] FalseWords = ["false", "no", "n", "f", "nein", "falsch", "non", "faux"];

    public static bool IsTrue(ReadOnlySpan<char> text) => text.Length <= 4 && Words.Contains(TrueWords, text);

    public static bool IsFalse(ReadOnlySpan<char> text) => text.Length <= 6 && Words.Contains(FalseWords, text);

    [MethodImpl(Hot.Inline)]
    public static bool IsDigitCode(ReadOnlySpan<char> text) => text is ['0', _, ..] || text.Length > LongestNumber;

    /// <summary>True for 007.5 and -01.</summary>
    public static bool HasLeadingZero(ReadOnlySpan<char> text) =>
        text is ['0', >= '0' and <= '9', ..] or ['-', '0', >= '0' and <= '9', ..];

    /// <summary>True unless letters, or the marks of a date, rule out a number. 12E3 is a code, and 1e-3 and 12 EUR are numbers.</summary>
    public static bool MayBeNumber(ReadOnlySpan<char> text, in Characters characters)
    {
        if (!characters.HasLetter)
            return text.Length < 5 || !text[2..^1].ContainsAny('-', '/', ':');
        if (characters.HasOnly(Sorts.Digit | Sorts.Upper | Sorts.Lower))
            return false;
        return Value.TryParseNumber(text, out _) || Currencies.Strip(text, out _).Length < text.Length;
    }

    /// <summary>Digits and dashes alone could be any code, so it takes +, brackets, a trunk zero or America's 3-3-4.</summary>
    [MethodImpl(Hot.Inline)]
    public static bool IsPhone(ReadOnlySpan<char> text, in Characters characters)
    {
        const Sorts Allowed = Sorts.Digit | Sorts.Space | Sorts.Joiner | Sorts.Bracket | Sorts.Plus;
        if (characters.Digits is < 7 or > 17 || !characters.HasOnly(Allowed) || !char.IsAsciiDigit(text[^1]))
            return false;
        return text[0] switch
        {
            '+' => text.Count('.') != 1 || characters.Has(Sorts.Space),
            '0' when characters.Has(Sorts.Space) && !text.Contains(':') => true,
            _ => characters.Has(Sorts.Bracket) || text is [_, _, _, '-', _, _, _, '-', _, _, _, _],
        };
    }

    /// <summary>True for A-17, DE, de, US-CA and SW1A 1AA.</summary>
    public static bool IsCode(ReadOnlySpan<char> text, in Characters characters)
    {
        if (text.Length > LongestCode)
            return false;
        if (characters.Has(Sorts.Digit))
            return characters.HasOnly(Sorts.Digit | Sorts.Upper | Sorts.Lower | Sorts.Joiner)
                || (text.Length <= 10 && characters.HasOnly(Sorts.Digit | Sorts.Upper | Sorts.Space));
        if (characters.Found == (Sorts.Upper | Sorts.Joiner))
            return text.Length <= 8;
        return characters.Found == Sorts.Upper ? text.Length <= 4 : characters.Found == Sorts.Lower && text.Length <= 2;
    }
}
