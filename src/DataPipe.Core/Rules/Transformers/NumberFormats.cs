using System.Text;
using DataPipe.Core.Rules.Reading;
using DataPipe.Core.Rules.Sanitizers;
using static DataPipe.Core.Rules.RuleExample;

namespace DataPipe.Core.Rules.Transformers;

/// <summary>Rules that write a number for people to read.</summary>
internal static class NumberFormats
{
    private static readonly string[] Small =
        "zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen".Split(
            ' '
        );
    private static readonly string[] Tens = "twenty thirty forty fifty sixty seventy eighty ninety".Split(' ');
    private static readonly string[] Thousands = "thousand million billion trillion quadrillion quintillion".Split(' ');

    public static RuleDescriptor[] Describe() =>
        [
            new(
                "numeric.currency_format",
                RuleInput.Conversion,
                "Writes an amount with grouped thousands. Halves go away from zero, and the prefix stands before the sign."
            )
            {
                Options =
                [
                    Option.Integer("decimals", "Decimal places.", 2),
                    Option.Text("dec_point", "What marks the decimals.", "."),
                    Option.Text("thousands", "What marks the thousands.", ","),
                    Option.Text("prefix", "What stands before the amount.", ""),
                    Option.Text("suffix", "What stands after it.", ""),
                ],
                Create = options => Grouped(options, shift: 0, options.Text("dec_point"), options.Text("thousands")),
                Examples = () =>
                    [
                        Gives("1234.565", "$1,234.57", "{ prefix: $ }"),
                        Gives("-1234.5", "-1.234,50 €", "{ dec_point: ',', thousands: ., suffix: ' €' }"),
                    ],
            },
            new("numeric.percentage", RuleInput.Conversion, "Writes a fraction as a percentage.")
            {
                Options =
                [
                    Option.Integer("decimals", "Decimal places.", 2),
                    Option.Text("suffix", "What stands after the figure.", "%"),
                ],
                Create = options => Grouped(options, shift: 2, ".", ","),
                Examples = () => [Gives("0.1234", "12.34%"), Gives("12.5", "'1,250%'", "0")],
            },
            new("numeric.ordinal", RuleInput.Conversion, "Writes a whole number as an English ordinal.")
            {
                Create = _ =>
                    OfWholeNumber(
                        (ref value, in _) =>
                        {
                            var digits = value.ToText();
                            value =
                                digits
                                + digits switch
                                {
                                    [.., '1', _] => "th",
                                    [.., '1'] => "st",
                                    [.., '2'] => "nd",
                                    [.., '3'] => "rd",
                                    _ => "th",
                                };
                            return null;
                        }
                    ),
                Examples = () => [Gives("112", "112th"), Gives("'22'", "22nd"), Gives("-1", "-1st")],
            },
            new(
                "numeric.number_to_words",
                RuleInput.Conversion,
                "Spells out a whole number of up to 64 bits in English."
            )
            {
                Create = _ =>
                    OfWholeNumber(
                        (ref value, in _) =>
                        {
                            if (!value.TryGetInt64(out var number))
                                return "is too large to spell out";
                            value = number < 0 ? "minus " + Spell(unchecked((ulong)-number)) : Spell((ulong)number);
                            return null;
                        }
                    ),
                Examples = () =>
                    [
                        Gives("342", "three hundred and forty-two"),
                        Gives("-2001005", "minus two million one thousand and five"),
                        Fails("1.5"),
                    ],
            },
        ];

    private static RuleBody OfWholeNumber(RuleBody write)
    {
        var read = ConversionRules.ToInteger(new NumberReader(null, whole: true));
        return (ref value, in call) => read(ref value, call) ?? write(ref value, call);
    }

    private static RuleBody Grouped(RuleOptions options, int shift, string point, string thousands)
    {
        var places = options.Integer("decimals", max: 28);
        var prefix = options.Text("prefix");
        var suffix = options.Text("suffix");
        return ConversionRules.Numeric(NumberReader.Default, number =>
        {
            var plain = Decimals.Round(number, places, shift: shift).ToText();
            var end = plain.Length - (places > 0 ? places + 1 : 0);
            var text = new StringBuilder(prefix);
            for (var at = 0; at < end; at++)
                text.Append(at > 0 && plain[at - 1] != '-' && (end - at) % 3 == 0 ? thousands : "").Append(plain[at]);
            return text.Append(places > 0 ? point + plain[^places..] : "").Append(suffix).ToString();
        });
    }

    private static string Spell(ulong number)
    {
        if (number < 20)
            return Small[number];
        if (number < 100)
            return Tens[(number / 10) - 2] + (number % 10 == 0 ? "" : "-" + Small[number % 10]);
        var unit = 100UL;
        var name = "hundred";
        for (var (next, index) = (1000UL, 0); index < Thousands.Length && number >= next; next = unchecked(next * 1000))
            (unit, name) = (next, Thousands[index++]);
        var rest = number % unit;
        return $"{Spell(number / unit)} {name}{(rest == 0 ? "" : (rest < 100 ? " and " : " ") + Spell(rest))}";
    }
}
