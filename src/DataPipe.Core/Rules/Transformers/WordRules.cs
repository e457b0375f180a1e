using System.Text;
using DataPipe.Core.Rules.Reading;
using static DataPipe.Core.Rules.RuleExample;

namespace DataPipe.Core.Rules.Transformers;

/// <summary>Rules that rebuild text from its words or characters.</summary>
internal static class WordRules
{
    public static RuleDescriptor[] Describe() =>
        [
            new(
                "string.camel_case",
                RuleInput.Text,
                "Joins the words, each but the first with a capital. Words end at a hyphen, underscore, space or hump."
            )
            {
                Create = _ =>
                    Body.Rewrite(text =>
                        string.Concat(
                            WordsOf(text)
                                .Select((word, index) => index == 0 ? Unicode.Lower(word) : Unicode.Title(word))
                        )
                    ),
                Examples = () => [Gives("order_line item", "orderLineItem"), Gives("orderLine", "orderLine")],
            },
            new("string.pascal_case", RuleInput.Text, "Joins the words, each with a capital.")
            {
                Create = _ => Body.Rewrite(text => string.Concat(WordsOf(text).Select(Unicode.Title))),
                Examples = () => [Gives("order-line", "OrderLine")],
            },
            new("string.snake_case", RuleInput.Text, "Joins the words in lower case with underscores.")
            {
                Create = _ => Body.Rewrite(text => string.Join('_', WordsOf(text).Select(Unicode.Lower))),
                Examples = () =>
                    [
                        Gives("orderLine Item", "order_line_item"),
                        Gives("userID", "user_id"),
                        Gives("HTTPServer2Name", "http_server2_name"),
                    ],
            },
            new("string.kebab_case", RuleInput.Text, "Joins the words in lower case with hyphens.")
            {
                Create = _ => Body.Rewrite(text => string.Join('-', WordsOf(text).Select(Unicode.Lower))),
                Examples = () => [Gives("orderLine_item", "order-line-item")],
            },
            new(
                "string.mask",
                RuleInput.Scalar,
                "Hides the middle of a value and keeps its length. A value that the kept parts would cover is hidden whole."
            )
            {
                Options =
                [
                    Option.Integer("keep_start", "Characters to show at the start.", 3),
                    Option.Integer("keep_end", "Characters to show at the end.", 3),
                    Option.Text("char", "What to show instead.", "*"),
                ],
                Create = Mask,
                Examples = () =>
                    [
                        Gives("'1234567890'", "123****890"),
                        Gives("secret", "'******'"),
                        Gives("secret", "s#####", "{ keep_start: 1, keep_end: 0, char: '#' }"),
                    ],
            },
            new("string.reverse", RuleInput.Text, "Reverses the characters. Accents and emoji stay whole.")
            {
                Create = _ => Body.Rewrite(text => string.Concat(Enumerable.Reverse(Unicode.Characters(text)))),
                Examples = () => [Gives("añb", "bña")],
            },
            new("string.repeat", RuleInput.Scalar, "Repeats the text.")
            {
                Options =
                [
                    Option.Integer("times", "How often it stands in the result.", 2),
                    Option.Text("separator", "What stands between.", ""),
                ],
                Create = options => Repeat(options.Integer("times", 1, Body.MaxRepeats), options.Text("separator")),
                Examples = () => [Gives("ab", "abab"), Gives("a", "a-a-a", "{ times: 3, separator: '-' }")],
            },
        ];

    public static IEnumerable<string> WordsOf(string text)
    {
        var characters = Unicode.Characters(text);
        Rune At(int index) => index < characters.Count ? Unicode.First(characters[index]) : default;

        var word = new StringBuilder();
        for (var at = 0; at <= characters.Count; at++)
        {
            var separates = at == characters.Count || At(at).Value is '-' or '_' || Rune.IsWhiteSpace(At(at));

            // In a run of capitals, the last one starts the next word: HTTPServer.
            var isHump =
                word.Length > 0
                && Rune.IsUpper(At(at))
                && Rune.IsLetterOrDigit(At(at - 1))
                && (!Rune.IsUpper(At(at - 1)) || Rune.IsLower(At(at + 1)));
            if (word.Length > 0 && (separates || isHump))
            {
                yield return word.ToString();
                word.Clear();
            }

            if (!separates)
                word.Append(characters[at]);
        }
    }

    private static RuleBody Mask(RuleOptions options)
    {
        var start = options.Integer("keep_start");
        var end = options.Integer("keep_end");
        var mask = options.Text("char");
        if (Unicode.Length(mask) != 1)
            options["char"].Error("'char' must be one character.");
        return Body.Rewrite(text =>
        {
            var all = Unicode.Characters(text);
            var covered = all.Count <= (long)start + end;
            return string.Concat(
                all.Select((character, at) => !covered && (at < start || at >= all.Count - end) ? character : mask)
            );
        });
    }

    private static RuleBody Repeat(int times, string separator) =>
        Body.Rewrite(text =>
        {
            Body.LimitLength(((long)text.Length + separator.Length) * times);
            return string.Join(separator, Enumerable.Repeat(text, times));
        });
}
