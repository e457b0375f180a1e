namespace DataPipe.Core.Rules.Reading;

/// <summary>The words that name a company's legal form.</summary>
internal static class LegalForms
{
    // In characters, with room for dots and brackets.
    private const int LongestForm = 48;

    // The usual spelling of each form, then the other ways to write it, in lower case and without dots.
    private static readonly string[] Spellings =
    [
        "Inc|incorporated",
        "Corp|corporation",
        "Co|company",
        "Ltd|limited",
        "LLC|limited liability company",
        "LLP|limited liability partnership",
        "LP|limited partnership",
        "PLC|public limited company",
        "Pty|proprietary",
        "Pvt",
        "Pte",
        "GmbH|gesellschaft mit beschränkter haftung",
        "AG|aktiengesellschaft",
        "KG|kommanditgesellschaft",
        "KGaA",
        "OHG",
        "UG",
        "GbR",
        "eV",
        "SE",
        "SA|société anonyme|sociedad anónima|sociedade anônima|s/a",
        "SAS",
        "SARL",
        "SRL",
        "SpA",
        "SL",
        "Ltda|limitada",
        "BV",
        "NV",
        "AB",
        "AS|a/s",
        "ASA",
        "ApS",
        "Oy",
        "Oyj",
        "KK",
    ];

    private static readonly Dictionary<string, string> Forms = Spellings
        .Select(line => line.Split('|'))
        .SelectMany(names => names.Select(name => KeyValuePair.Create(name, names[0])))
        .ToDictionary(StringComparer.OrdinalIgnoreCase);

    /// <summary>The forms that are one word, in lower case.</summary>
    public static IEnumerable<string> Words =>
        Forms.Keys.Where(name => name.All(char.IsLetter)).Select(name => name.ToLowerInvariant());

    /// <summary>Cuts the longest form off the end of a name, if some of the name is left, and gives its usual spelling.</summary>
    public static string? TakeOffEnd(ref ReadOnlySpan<char> name)
    {
        for (var start = Math.Max(1, name.Length - LongestForm); start < name.Length; start++)
        {
            if (name[start - 1] is not (' ' or ',') || Find(name[start..].TrimEnd(',')) is not { } form)
                continue;
            var rest = name[..start].TrimEnd(", ");
            if (rest.IsEmpty)
                continue;
            name = rest;
            return form;
        }

        return null;
    }

    private static string? Find(ReadOnlySpan<char> words)
    {
        if (words is ['(', .. var inside, ')'])
            words = inside;

        // Written like a word, it is far more often a place to bathe than an Italian company.
        if (words is "Spa" or "spa")
            return null;
        return Forms.GetValueOrDefault(words.ToString().Replace(".", "", StringComparison.Ordinal));
    }
}
