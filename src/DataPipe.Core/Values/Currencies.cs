using System.Globalization;

namespace DataPipe.Core.Values;

/// <summary>The signs, codes and abbreviations that stand beside an amount.</summary>
internal static class Currencies
{
    private const int LongestWord = 5;

    // ISO 4217, with the codes that were withdrawn lately enough to be in people's files.
    private const string Codes =
        " AED AFN ALL AMD ANG AOA ARS AUD AWG AZN BAM BBD BDT BGN BHD BIF BMD BND BOB BRL BSD BTN BWP BYN BZD CAD CDF"
        + " CHF CLP CNY COP CRC CUP CVE CZK DJF DKK DOP DZD EGP ERN ETB EUR FJD FKP GBP GEL GHS GIP GMD GNF GTQ GYD HKD"
        + " HNL HRK HTG HUF IDR ILS INR IQD IRR ISK JMD JOD JPY KES KGS KHR KMF KPW KRW KWD KYD KZT LAK LBP LKR LRD LSL"
        + " LYD MAD MDL MGA MKD MMK MNT MOP MRU MUR MVR MWK MXN MYR MZN NAD NGN NIO NOK NPR NZD OMR PAB PEN PGK PHP PKR"
        + " PLN PYG QAR RON RSD RUB RWF SAR SBD SCR SDG SEK SGD SHP SLE SLL SOS SRD SSP STN SVC SYP SZL THB TJS TMT TND"
        + " TOP TRY TTD TWD TZS UAH UGX USD UYU UZS VED VES VND VUV WST XAF XCD XCG XOF XPF YER ZAR ZMW ZWG ZWL ";

    // These count in any letter case. Other codes do not, since "5 kgs" and "2 cup" are no money.
    private const string Abbreviations =
        " eur euro euros usd gbp chf sek nok dkk pln czk rmb kr dkr nkr skr fr sfr zł kč lei лв руб грн дин din rs rp"
        + " ksh tl fcfa cfa 円 元 원 ";

    // In lower case these are feet, knots and the like.
    private const string CasedAbbreviations = " Ft RM R ";

    /// <summary>The text without one currency at its start or end, and the spaces beside it; the text itself if it has none.</summary>
    /// <param name="inLetters">True if the currency was a code or an abbreviation.</param>
    public static ReadOnlySpan<char> Strip(ReadOnlySpan<char> text, out bool inLetters)
    {
        if (LengthAtStart(text, out inLetters) is > 0 and var before)
            return text[before..].TrimStart();
        if (LengthAtEnd(text, out inLetters) is > 0 and var after)
            return text[..^after].TrimEnd();
        inLetters = false;
        return text;
    }

    private static int LengthAtStart(ReadOnlySpan<char> text, out bool inLetters)
    {
        var length = 0;
        while (length < text.Length && IsPart(text[length]))
            length++;
        var word = text[..length];
        var rest = text[length..];

        // "R 12" is an amount in rand, but "R12" is a code.
        if (!IsCurrency(word, out inLetters) || (word is "R" && rest is not [' ', ..]))
            return 0;

        // "Fr. 5" and "Rs.5" have a full stop, but in "USD.50" and "usd.50" it is the decimal point.
        var isCode = rest is ['.', >= '0' and <= '9', ..] && Has(Codes, word, StringComparison.OrdinalIgnoreCase);
        return rest is ['.', ..] && IsAbbreviation(word) && !isCode ? length + 1 : length;
    }

    private static int LengthAtEnd(ReadOnlySpan<char> text, out bool inLetters)
    {
        var hasFullStop = text is [.., '.'];
        var stem = hasFullStop ? text[..^1] : text;
        var start = stem.Length;
        while (start > 0 && IsPart(stem[start - 1]))
            start--;
        var word = stem[start..];
        return IsCurrency(word, out inLetters) && word is not "R" && (!hasFullStop || IsAbbreviation(word))
            ? text.Length - start
            : 0;
    }

    private static bool IsSign(char c) => char.GetUnicodeCategory(c) == UnicodeCategory.CurrencySymbol;

    private static bool IsPart(char c) => char.IsLetter(c) || IsSign(c);

    // A sign may have its country beside it, as in US$, R$ and $CA.
    private static bool IsCurrency(ReadOnlySpan<char> word, out bool inLetters)
    {
        inLetters = Has(Codes, word) || Has(CasedAbbreviations, word) || IsAbbreviation(word);
        return inLetters
            || (word is [var only] && IsSign(only))
            || (
                word is [.. var country, '$' or '¥']
                && country.Length <= 3
                && !country.ContainsAnyExceptInRange('A', 'Z')
            )
            || word is "$US" or "$CA" or "$AU";
    }

    private static bool IsAbbreviation(ReadOnlySpan<char> word) =>
        Has(Abbreviations, word, StringComparison.OrdinalIgnoreCase);

    private static bool Has(
        string words,
        ReadOnlySpan<char> word,
        StringComparison comparison = StringComparison.Ordinal
    ) => word.Length is > 0 and <= LongestWord && words.Contains($" {word} ", comparison);
}
