using System.Text;
using DataPipe.Core.Rules.Reading;
using static DataPipe.Core.Rules.RuleExample;

namespace DataPipe.Core.Rules.Sanitizers;

/// <summary>Rules that cut, fill and respell text. They count characters as readers do, and never split one.</summary>
internal static class TextRules
{
    public static RuleDescriptor[] Describe() =>
        [
            new(
                "string.slug",
                RuleInput.Text,
                "Makes lower-case words without accents, joined by a separator. Letters of scripts other than Latin are kept."
            )
            {
                Options = [Option.Text("separator", "What joins the words.", "-")],
                Create = options => Slug(options.Text("separator")),
                Examples = () =>
                    [
                        Gives("Pão & Café 2!", "pao-cafe-2"),
                        Gives("Łódź Straße", "lodz_strasse", "{ separator: _ }"),
                        Gives("東京 2020", "東京-2020"),
                    ],
            },
            new("string.truncate", RuleInput.Text, "Cuts text that is too long, and marks the cut.")
            {
                Options =
                [
                    Option.Integer("max", "The most characters, suffix included.", 255),
                    Option.Text("suffix", "Marks the cut, if there is room for it.", "..."),
                ],
                Create = options => Truncate(options.Integer("max"), options.Text("suffix")),
                Examples = () => [Gives("abcdefghij", "abcd...", "{ max: 7 }"), Gives("abcdef", "ab", "2")],
            },
            new(
                "string.pad",
                RuleInput.Scalar,
                "Fills text up to a length. On both sides, the odd character goes to the right."
            )
            {
                Options =
                [
                    Option.Integer("length", "The least characters.", 0),
                    Option.Text("pad", "What to fill with.", " "),
                    Option.Choice("side", "Where to fill.", "right", "left", "both"),
                ],
                Create = options =>
                    Pad(
                        options.Integer("length", max: Body.MaxRepeats),
                        options.NonEmptyText("pad"),
                        options.Choice("side")
                    ),
                Examples = () =>
                    [
                        Gives("'7'", "'0700'", "{ length: 4, pad: '0', side: both }"),
                        Gives("501", "'00501'", "{ length: 5, pad: '0', side: left }"),
                    ],
            },
            new("string.replace", RuleInput.Text, "Replaces each occurrence of a text, matching case.")
            {
                Options =
                [
                    Option.Text("search", "What to find. Empty finds nothing.", ""),
                    Option.Text("replace", "What to put in its place.", ""),
                ],
                Create = options => Replace(options.Text("search"), options.Text("replace")),
                Examples = () => [Gives("a-b", "a+b", "{ search: '-', replace: '+' }"), Gives("12%", "'12'", "'%'")],
            },
            new("string.regex_replace", RuleInput.Text, "Replaces each match of a pattern.")
            {
                Options =
                [
                    Patterns.Pattern,
                    Option.Text("replacement", "What to put in its place; $1 is the first group.", ""),
                    Patterns.IgnoreCase,
                ],
                Create = options =>
                {
                    var regex = Patterns.Compile(options);
                    var replacement = options.Text("replacement");
                    return Body.Rewrite(text => Patterns.Replace(regex, text, replacement));
                },
                Examples = () => [Gives("a12b", "a[12]b", @"{ pattern: '(\d+)', replacement: '[$1]' }")],
            },
            new(
                "string.remove_accents",
                RuleInput.Text,
                "Takes the accents off Latin and Greek letters, and spells out such letters as ß and æ."
            )
            {
                Create = _ => Body.Rewrite(Accents.Remove),
                Examples = () => [Gives("Łódź Ærø Việt", "Lodz AEro Viet"), Gives("がっこう", "がっこう")],
            },
            new("string.normalize_unicode", RuleInput.Text, "Gives text that looks the same the same code points.")
            {
                Options =
                [
                    Option.Choice(
                        "form",
                        "The Unicode normal form. NFKC also folds full-width letters and ligatures.",
                        "NFC",
                        "NFD",
                        "NFKC",
                        "NFKD"
                    ),
                ],
                Create = options =>
                {
                    var form = options.Choice("form") switch
                    {
                        "NFD" => NormalizationForm.FormD,
                        "NFKC" => NormalizationForm.FormKC,
                        "NFKD" => NormalizationForm.FormKD,
                        _ => NormalizationForm.FormC,
                    };
                    return Body.Rewrite(text => Unicode.Normalize(text, form));
                },
                Examples = () => [Gives("\"e\\u0301\"", "é"), Gives("ﬁＡ", "fiA", "NFKC")],
            },
            new("string.split", RuleInput.Conversion, "Splits text into a list. A list stays as it is.")
            {
                Options =
                [
                    Option.List("separator", "What stands between the items; one or several.", ","),
                    Option.Flag("trim", "Trims each item.", true),
                    Option.Flag("keep_empty", "Keeps empty items."),
                ],
                Create = Split,
                Examples = () =>
                    [
                        Gives("'a, b,,c'", "[a, b, c]"),
                        Gives("a;|b", "[a, '', b]", "{ separator: [';', '|'], keep_empty: true }"),
                    ],
            },
        ];

    private static RuleBody Slug(string separator) =>
        Body.Rewrite(text =>
        {
            var slug = new StringBuilder();
            var gap = false;
            foreach (
                var character in Unicode.Characters(
                    Unicode.Lower(Accents.Remove(Unicode.Normalize(text, NormalizationForm.FormKC)))
                )
            )
            {
                var kept = Rune.IsLetterOrDigit(Unicode.First(character));
                if (kept)
                    Body.LimitLength(slug.Append(gap && slug.Length > 0 ? separator : "").Append(character).Length);
                gap = !kept;
            }

            return slug.ToString();
        });

    private static RuleBody Truncate(int max, string suffix)
    {
        suffix = Unicode.Length(suffix) < max ? suffix : "";
        var kept = max - Unicode.Length(suffix);
        return (ref value, in _) =>
        {
            var text = value.Span;
            if (text.Length > max && Unicode.Offset(text, max) < text.Length)
                value = string.Concat(text[..Unicode.Offset(text, kept)], suffix);
            return null;
        };
    }

    private static RuleBody Pad(int length, string pad, string side)
    {
        var filling = Unicode.Characters(pad);
        string Fill(int count) =>
            string.Concat(Enumerable.Range(0, count).Select(index => filling[index % filling.Count]));
        return Body.Rewrite(text =>
        {
            var missing = Math.Max(0, length - Unicode.Length(text));
            var left =
                side == "left" ? missing
                : side == "both" ? missing / 2
                : 0;
            return Fill(left) + text + Fill(missing - left);
        });
    }

    // A match that ends inside a character, such as the e of an é written with a combining accent, is none.
    private static RuleBody Replace(string search, string replacement) =>
        (ref value, in _) =>
        {
            var text = value.Span;
            if (search.Length == 0 || !text.Contains(search, StringComparison.Ordinal))
                return null;
            var result = new StringBuilder();
            while (!text.IsEmpty)
            {
                var found = text.StartsWith(search) && Unicode.IsBoundary(text, search.Length);
                var length =
                    found ? search.Length
                    : text[0] == '\r' ? 1
                    : Unicode.Offset(text, 1);
                Body.LimitLength(result.Append(found ? replacement : text[..length]).Length);
                text = text[length..];
            }

            value = result.ToString();
            return null;
        };

    private static RuleBody Split(RuleOptions options)
    {
        string[] separators = [.. options["separator"].Texts()];
        var trim = options.Flag("trim");
        var keepEmpty = options.Flag("keep_empty");
        if (separators.Length == 0 || separators.Contains(""))
            options["separator"].Error("'separator' must not be empty.");
        return (ref value, in _) =>
        {
            if (value.IsContainer)
                return value.Kind == ValueKind.List ? null : "is a map, not text";
            var items = value
                .ToText()
                .Split(separators, StringSplitOptions.None)
                .Select(item => trim ? item[Unicode.Trimmed(item)] : item);
            value = Value.List([.. items.Where(item => keepEmpty || item.Length > 0).Select(Value.Text)]);
            return null;
        };
    }
}
