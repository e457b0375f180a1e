using System.Collections;
using System.Globalization;
using DataPipe.Core.Settings;
using static DataPipe.Core.Rules.RuleExample;

namespace DataPipe.Core.Rules.Combinators;

/// <summary>Rules made of other rules, an expression or a script block.</summary>
internal static class CombinatorRules
{
    public static RuleDescriptor[] Describe() =>
        [
            new(
                "collection.each",
                RuleInput.Filled,
                "Runs rules on each item of a list, or each value of a map. Errors name the item."
            )
            {
                Options = [Option.Required("rules", OptionType.List, "The rules for each item.")],
                Create = options => Each(options.Chain(options["rules"]), options.Compiler.Use),
                Examples = () =>
                    [
                        Gives("[' a', 'B ']", "[a, b]", "[trim, lower_case]"),
                        Fails("[a@ex.org, b]", "email"),
                        Gives("[]", "[]", "email"),
                    ],
            },
            new("logic.all_of", RuleInput.Any, "Runs several rules as one, which can have one message.")
            {
                Options = [Option.Required("rules", OptionType.List, "The rules.")],
                Create = options => Run(options.Chain(options["rules"])),
                Examples = () =>
                    [
                        Gives("4", "4", "[integer, positive]"),
                        Fails("-4", "{ rules: [integer, positive], message: not a count }"),
                    ],
            },
            new(
                "logic.at_least_one_of",
                RuleInput.Any,
                "Tries rules in turn, and takes the result of the first that passes."
            )
            {
                Name = "any_of",
                Options =
                [
                    Option.Required("rules", OptionType.List, "The alternatives. Each is a rule, or a list of rules."),
                ],
                Create = AnyOf,
                Examples = () => [Gives("Yes", "true", "[to_int, to_bool]"), Fails("abc", "[email, url]")],
            },
            new(
                "logic.conditional",
                RuleInput.Any,
                "Runs rules only if a condition holds, and perhaps others if it does not."
            )
            {
                Options =
                [
                    Option.Required("when", OptionType.Any, "An expression or script block; $_ is the value."),
                    Option.Required("then", OptionType.List, "The rules for when it is true."),
                    Option.List("else", "The rules for when it is false."),
                ],
                Create = options =>
                {
                    var holds = UserCode.Condition(options, "when");
                    var then = Run(options.Chain(options["then"]));
                    var otherwise = Run(options.Chain(options["else"]));
                    return (ref value, in call) => (holds(value, call) ? then : otherwise)(ref value, call);
                },
                Examples = () =>
                    [
                        Fails("''", "{ when: $country -eq 'US', then: required }") with
                        {
                            Record = "{ country: US }",
                        },
                        Gives("Ab", "ab", "{ when: $_.Length -gt 2, then: upper_case, else: lower_case }"),
                    ],
            },
            new(
                "logic.callback",
                RuleInput.Filled,
                "An expression or script block is true of the value. In a validate step, either can stand alone as an entry."
            )
            {
                Name = "check",
                IsCheck = true,
                Options = [Option.Required("test", OptionType.Any, "The expression or script block; $_ is the value.")],
                Create = options =>
                {
                    var holds = UserCode.Condition(options, "test");
                    var cause = options["test"].Value.IsText
                        ? $"does not pass the check {options.Text("test")}"
                        : "does not pass the script's check";
                    return (ref value, in call) => holds(value, call) ? null : cause;
                },
                Examples = () =>
                    [Passes("4", "$_ % 2 -eq 0"), Fails("9", "$_ -le $limit") with { Record = "{ limit: 5 }" }],
            },
            new(
                "logic.compute",
                RuleInput.Filled,
                "Replaces the value with the result of an expression or script block. In a clean step, either can stand alone as an entry."
            )
            {
                Options =
                [
                    Option.Required("using", OptionType.Any, "The expression or script block; $_ is the value."),
                ],
                Create = options => UserCode.Computation(options, "using"),
                Examples = () => [Gives("'21'", "42", "$_ * 2")],
            },
        ];

    public static RuleBody Run(RuleChain chain) =>
        (ref value, in call) => chain.Apply(ref value, call) ? null : RuleCall.Logged;

    private static RuleBody Each(RuleChain chain, RuleUse use) =>
        (ref value, in call) =>
        {
            if (!value.IsContainer)
                return $"is {value.KindName}, not a list";
            var shape = value.Kind == ValueKind.Map ? value.AsMap.Shape : null;
            Value[] items = shape is null ? [.. value.AsList] : [.. value.AsMap.Values];
            var originals = call.Original as IList;
            var passed = true;
            for (
                var index = 0;
                index < items.Length && (passed || (use != RuleUse.Clean && !call.Log.HaltOnError));
                index++
            )
            {
                call.Scope.Environment.Cancellation.ThrowIfCancellationRequested();
                var field =
                    shape is null ? string.Create(CultureInfo.InvariantCulture, $"{call.Field}[{index}]")
                    : call.Field.Length == 0 ? shape[index]
                    : $"{call.Field}.{shape[index]}";
                var hid = call.Log.HideValues;
                call.Log.HideValues |= shape is not null && Secrets.SecretNames.Matches(shape[index]);
                passed &= chain.Apply(
                    ref items[index],
                    call with
                    {
                        Field = field,
                        Original = originals?.Count == items.Length ? originals[index] : null,
                    }
                );
                call.Log.HideValues = hid;
            }

            value = shape is null ? Value.List(items) : new ValueMap(shape, items);
            return passed ? null : RuleCall.Logged;
        };

    private static RuleBody AnyOf(RuleOptions options)
    {
        RuleChain[] alternatives = [.. options["rules"].Items().Select(rules => options.Chain(rules))];
        if (alternatives.Length == 0)
            options["rules"].Error("'any_of' needs at least one rule.");
        return (ref value, in call) =>
        {
            var failures = call.Log.Failures;
            var known = failures.Count;
            var changes = call.Log.Changes?.Count ?? 0;
            foreach (var chain in alternatives)
            {
                var result = value;
                if (chain.Apply(ref result, call))
                {
                    failures.RemoveRange(known, failures.Count - known);
                    value = result;
                    return null;
                }

                call.Log.ForgetChanges(changes);
            }

            var tried = string.Join(", ", failures.Skip(known).Select(failure => failure.Rule).Distinct());
            failures.RemoveRange(known, failures.Count - known);
            return $"passes none of: {tried}";
        };
    }
}
