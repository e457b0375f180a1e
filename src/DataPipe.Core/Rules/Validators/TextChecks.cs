using System.Text;
using DataPipe.Core.Formats.Json;
using DataPipe.Core.Rules.Reading;
using DataPipe.Core.Settings;
using static DataPipe.Core.Rules.RuleExample;

namespace DataPipe.Core.Rules.Validators;

/// <summary>Checks on the length and form of text.</summary>
internal static class TextChecks
{
    public static RuleDescriptor[] Describe() =>
        [
            new("string.length", RuleInput.Scalar, "The text's length is within the bounds, which count as inside.")
            {
                Options =
                [
                    Option.Min,
                    Option.Max,
                    Option.Choice(
                        "unit",
                        "What to count: characters as readers see them, code points, or UTF-8 bytes.",
                        "characters",
                        "code_points",
                        "bytes"
                    ),
                ],
                Create = Length,
                Examples = () =>
                    [Passes("éé", "{ max: 2 }"), Fails("abc", "{ max: 2 }"), Fails("éé", "{ max: 2, unit: bytes }")],
            },
            new("string.pattern", RuleInput.Scalar, "The text matches a pattern somewhere. $ means its very end.")
            {
                Options = [Patterns.Pattern, Patterns.IgnoreCase],
                Create = options =>
                {
                    var regex = Patterns.Compile(options, strictEnd: true);
                    return Body.CheckText(
                        text => regex.IsMatch(text),
                        $"does not match the pattern {options.Text("pattern")}"
                    );
                },
                Examples = () => [Passes("a1", @"'\d'"), Fails("a", @"'\d'"), Fails("\"ab\\n\"", "'^[a-z]+$'")],
            },
            Form("alpha", "letters only, of any script", "Zoë", "a b", text => IsMadeOf(text, Rune.IsLetter)),
            Form("alphanumeric", "letters and numbers only, of any script", "é9", "a_", text =>
                IsMadeOf(text, rune => Rune.IsLetter(rune) || Rune.IsNumber(rune))
            ),
            Form(
                "uuid",
                "a UUID with its hyphens",
                "00000000-0000-0000-0000-000000000000",
                "'00000000000000000000000000000000'",
                text =>
                    text.Length == 36
                    && text.Select((c, at) => at is 8 or 13 or 18 or 23 ? c == '-' : char.IsAsciiHexDigit(c))
                        .All(fits => fits)
            ),
            Form("ulid", "a ULID", "'00000000000000000000000000'", "'88888888888888888888888888'", text =>
                text is [>= '0' and <= '7', ..]
                && text.Length == 26
                && text.All(c => char.IsAsciiLetterOrDigit(c) && !"ILOUilou".Contains(c))
            ),
            Form("json", "well-formed JSON", "'7'", "'{a:1}'", IsJson),
            Form("slug", "a slug: words of a to z and digits, joined by single hyphens", "a-1", "a--1", text =>
                text.Split('-')
                    .All(word => word.Length > 0 && word.All(c => char.IsAsciiLetterLower(c) || char.IsAsciiDigit(c)))
            ),
            new("string.starts_with", RuleInput.Scalar, "The text starts with a prefix, matching case.")
            {
                Options = [Option.Required("prefix", OptionType.Text, "The start.")],
                Create = options =>
                {
                    var prefix = options.NonEmptyText("prefix");
                    return Body.CheckText(
                        text => text.StartsWith(prefix) && Unicode.IsBoundary(text, prefix.Length),
                        $"must start with '{prefix}'"
                    );
                },
                Examples = () => [Passes("abc", "ab"), Fails("Abc", "ab")],
            },
            new("string.ends_with", RuleInput.Scalar, "The text ends with a suffix, matching case.")
            {
                Options = [Option.Required("suffix", OptionType.Text, "The end.")],
                Create = options =>
                {
                    var suffix = options.NonEmptyText("suffix");
                    return Body.CheckText(text => text.EndsWith(suffix), $"must end with '{suffix}'");
                },
                Examples = () => [Passes("abc", "bc"), Fails("abC", "bc")],
            },
        ];

    private static RuleDescriptor Form(
        string name,
        string what,
        string passes,
        string fails,
        Func<string, bool> test
    ) =>
        new($"string.{name}", RuleInput.Scalar, $"The text is {what}.")
        {
            Create = _ => Body.Check(value => test(value.AsString), $"is not {what}"),
            Examples = () => [Passes(passes), Fails(fails)],
        };

    private static RuleBody Length(RuleOptions options)
    {
        var bounds = options.Bounds();
        var unit = options.Choice("unit");
        return Body.CheckText(
            text =>
                NumberChecks.IsWithin(
                    unit == "characters" ? Unicode.Length(text)
                        : unit == "bytes" ? Encoding.UTF8.GetByteCount(text)
                        : Encoding.UTF32.GetByteCount(text) / 4,
                    bounds
                ),
            $"must be {NumberChecks.Describe(bounds)} {unit.Replace('_', ' ')} long"
        );
    }

    private static bool IsMadeOf(string text, Func<Rune, bool> wanted) =>
        wanted(Unicode.First(text)) && text.EnumerateRunes().All(rune => wanted(rune) || Unicode.IsAttached(rune));

    private static bool IsJson(string text)
    {
        try
        {
            _ = JsonFormat.Parse(text);
            return true;
        }
        catch (DataPipeException error) when (error.ErrorId != "LimitExceeded")
        {
            return false;
        }
    }
}
