namespace DataPipe.Core.Rules;

/// <summary>The table of built-in rules. A family is built when a search first reaches it, so the commonest come first.</summary>
internal static class BuiltInRules
{
    private static readonly Family[] Families =
    [
        new(RuleContexts.Sanitizer, SpaceAndCaseRules.Describe),
        new(RuleContexts.Sanitizer, ConversionRules.Describe),
        new(RuleContexts.Sanitizer, FilterRules.Describe),
        new(RuleContexts.Sanitizer, DateConversions.Describe),
        new(RuleContexts.Validator, PresenceChecks.Describe),
        new(RuleContexts.Validator, AddressChecks.Describe),
        new(RuleContexts.Validator, NumberChecks.Describe),
    ];

    public static IEnumerable<RuleDescriptor> All => Families.SelectMany(family => family.Rules);

    public static RuleDescriptor? Find(string context, string name)
    {
        foreach (var family in Families)
        {
            if (RuleContexts.Same(family.Context, context) && Array.Find(family.Rules, rule => rule.IsNamed(name)) is { } found)
                return found;
        }

        return null;
    }

    private sealed class Family(string context, Func<RuleDescriptor[]> describe)
    {
        public string Context => context;

        // Two threads may both build it; either result serves.
        public RuleDescriptor[] Rules => field ??=
            Array.ConvertAll(describe(), rule => rule with { Context = context, IsBuiltIn = true, IsCheck = rule.IsCheck || context == RuleContexts.Validator });
    }
}
