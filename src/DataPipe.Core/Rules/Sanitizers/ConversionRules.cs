using DataPipe.Core.Rules.Reading;
using DataPipe.Core.Settings;
using static DataPipe.Core.Rules.RuleExample;

namespace DataPipe.Core.Rules.Sanitizers;

/// <summary>Rules that read text as a number, boolean or list. What they cannot read exactly is an error.</summary>
internal static class ConversionRules
{
    private static OptionDescriptor Culture =>
        Option.Text("culture", "Whose separators the text uses, such as de-DE or en-US.");

    public static RuleDescriptor[] Describe() =>
        [
            new(
                "numeric.to_int",
                RuleInput.Conversion,
                "Reads a whole number of any size. A fraction is an error; round first to drop it."
            )
            {
                Options = [Culture],
                Create = options => ToInteger(new NumberReader(options.Culture(), whole: true)),
                Examples = () =>
                    [
                        Gives("'-12'", "-12"),
                        Gives("'1 200'", "1200"),
                        Gives("'12.0'", "12"),
                        Fails("'-12.9'"),
                        Fails("'1,234'"),
                        Gives("'1,234'", "1234", "{ culture: en-US }"),
                    ],
            },
            new("numeric.to_decimal", RuleInput.Conversion, "Reads an exact number, keeping its decimal places.")
            {
                Options = [Culture],
                Create = options =>
                    Numeric(new NumberReader(options.Culture()), [MethodImpl(Hot.Path)] (number) =>
                        number.TryGetCompact(out _, out _) ? number : Decimals.Plain(number)
                    ),
                Examples = () =>
                    [
                        Gives("'1.10'", "1.10"),
                        Gives("' 1 234,50 '", "1234.50"),
                        Gives("'($12.50)'", "-12.50"),
                        Fails("'1,234'"),
                        Gives("'1.234'", "1234", "{ culture: de-DE }"),
                    ],
            },
            new(
                "numeric.to_float",
                RuleInput.Conversion,
                "Reads a number and gives the nearest 64-bit floating-point one."
            )
            {
                Options = [Culture],
                Create = options => ToFloat(new NumberReader(options.Culture())),
                Examples = () =>
                    [Gives("'1e2'", "100.0"), Gives("'0.1000000000000000000001'", "0.1"), Fails("'1e999'")],
            },
            new(
                "numeric.clamp",
                RuleInput.Conversion,
                "Reads a number, and moves it to the nearer bound if it is outside them."
            )
            {
                Options = [Option.Min, Option.Max],
                Create = Clamp,
                Examples = () => [Gives("15", "10", "{ max: 10 }"), Gives("'0.5'", "0.5", "{ min: 0, max: 1 }")],
            },
            new(
                "numeric.round",
                RuleInput.Conversion,
                "Reads a number and rounds it exactly. Halves go away from zero."
            )
            {
                Options =
                [
                    Option.Integer("precision", "Decimal places; -2 rounds to hundreds.", 2),
                    Option.Choice("mode", "Which way to round.", "round", "ceil", "floor"),
                ],
                Create = Round,
                Examples = () =>
                    [
                        Gives("1.005", "1.01"),
                        Gives("1.1", "1.10", "{ mode: ceil }"),
                        Gives("-12.1", "-13", "{ precision: 0, mode: floor }"),
                    ],
            },
            new(
                "type.to_bool",
                RuleInput.Conversion,
                "Reads true, yes, y, t, on, 1 and their opposites in any case, and the words that Excel and people use in the main European languages."
            )
            {
                Options =
                [
                    Option.List("true_values", "More words that mean true."),
                    Option.List("false_values", "More words that mean false."),
                ],
                Create = ToBoolean,
                Examples = () =>
                    [
                        Gives("' Yes '", "true"),
                        Gives("FALSCH", "false"),
                        Fails("maybe"),
                        Fails("2"),
                        Gives("x", "true", "{ true_values: [x] }"),
                    ],
            },
            new(
                "type.to_string",
                RuleInput.Filled,
                "Turns a number, boolean or date into text, spelled as it is. Lists and maps stay as they are."
            )
            {
                Create = _ => Body.Convert(value => value.IsContainer || value.IsText ? value : value.ToText()),
                Examples = () => [Gives("2", "'2'"), Gives("1.10", "'1.10'"), Gives("true", "'true'")],
            },
            new(
                "type.to_array",
                RuleInput.Any,
                "Wraps a single value in a list. Null and blank become an empty list; lists and maps stay as they are."
            )
            {
                Create = _ =>
                    Body.Convert(value => value.IsContainer ? value : Value.List(value.IsBlank ? [] : [value])),
                Examples = () => [Gives("a", "[a]"), Gives("null", "[]")],
            },
        ];

    /// <summary>A rule that reads the value as a number and then changes it.</summary>
    public static RuleBody Numeric(NumberReader reader, Func<Value, Value> change) =>
        [MethodImpl(Hot.Path)]
        (ref value, in call) =>
        {
            if (reader.Read(ref value, call.Scope.DecimalComma) is { } cause)
                return cause;
            value = change(value);
            return null;
        };

    public static RuleBody ToInteger(NumberReader reader) =>
        [MethodImpl(Hot.Path)]
        (ref value, in call) =>
        {
            if (reader.Read(ref value, call.Scope.DecimalComma) is { } cause)
                return cause;
            var compact = value.TryGetCompact(out var digits, out var scale);
            if (compact && scale == 0)
                return null;
            if (Decimals.Places(value) > 0)
                return "is not a whole number";
            for (; compact && scale > 0; scale--)
                digits /= 10;
            value = compact ? digits : Decimals.Round(value, 0);
            return null;
        };

    private static RuleBody ToFloat(NumberReader reader) =>
        (ref value, in call) =>
        {
            if (reader.Read(ref value, call.Scope.DecimalComma) is { } cause)
                return cause;
            var nearest = Value.Number(value.ToDouble());
            value = nearest.IsInteger ? Decimals.Round(nearest, 1) : nearest;
            return nearest.IsFinite ? null : "is too large for a floating-point number";
        };

    private static RuleBody Clamp(RuleOptions options)
    {
        var (min, max) = options.Bounds();
        return Numeric(NumberReader.Default, number => !min.IsNull && Numbers.Compare(number, min) < 0 ? min
            : !max.IsNull && Numbers.Compare(number, max) > 0 ? max
            : number);
    }

    private static RuleBody Round(RuleOptions options)
    {
        var places = options.Integer("precision", -28, 28);
        var mode = options["mode"].Choice<Rounding>() ?? Rounding.Round;
        return Numeric(NumberReader.Default, number => Decimals.Round(number, places, mode));
    }

    private static RuleBody ToBoolean(RuleOptions options)
    {
        var ownTrue = options["true_values"].Texts();
        var ownFalse = options["false_values"].Texts();
        string[] yes =
        [
            .. ownTrue,
            .. "true 1 yes y t on ja wahr waar oui vrai sí si sì sim verdadero verdadeiro vero"
                .Split(' ')
                .Except(ownFalse, StringComparer.OrdinalIgnoreCase),
        ];
        string[] no = [.. ownFalse, .. "false 0 no n f off nein falsch nee onwaar non faux não nao falso".Split(' ')];
        return (ref value, in _) =>
        {
            if (value.Kind == ValueKind.Boolean)
                return null;
            var word =
                value.IsText ? Unicode.Trim(value.Span)
                : value.TryGetInt64(out var whole) ? Value.Number(whole).ToText()
                : "";
            var isTrue = Words.Contains(yes, word);
            if (!isTrue && !Words.Contains(no, word))
                return "is neither true nor false. Name other words in true_values and false_values";
            value = isTrue;
            return null;
        };
    }
}
