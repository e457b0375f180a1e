using System.Collections;
using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Rules;
using DataPipe.Core.Rules.Combinators;

namespace DataPipe.Cmdlets.Rules;

[Cmdlet(VerbsLifecycle.Register, "DataPipeRule", DefaultParameterSetName = nameof(ScriptBlock))]
[OutputType(typeof(RuleInfo))]
public sealed class RegisterDataPipeRuleCommand : DataPipeCmdlet
{
    [Parameter(Mandatory = true, Position = 0)]
    public string Name { get; set; } = "";

    [Parameter(Mandatory = true, Position = 1, ParameterSetName = nameof(ScriptBlock))]
    public ScriptBlock? ScriptBlock { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Class))]
    [Alias("Type")]
    public Type? Class { get; set; }

    [Parameter(Mandatory = true, ParameterSetName = nameof(Rule))]
    [ArgumentCompleter(typeof(RuleNameCompleter))]
    public object? Rule { get; set; }

    [Parameter]
    [Alias("Options")]
    public IDictionary? Option { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    [ArgumentCompleter(typeof(RuleContextCompleter))]
    public string? Context { get; set; }

    [Parameter(ParameterSetName = nameof(ScriptBlock))]
    public SwitchParameter Check { get; set; }

    [Parameter(ParameterSetName = nameof(ScriptBlock))]
    [Parameter(ParameterSetName = nameof(Class))]
    public SwitchParameter IncludeBlank { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Summary { get; set; }

    [Parameter]
    public SwitchParameter Force { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    protected override void EndProcessing() =>
        OrStop(() =>
        {
            var registry = PerSession<RuleRegistry>();
            var rule = Describe(registry.Snapshot());
            rule = rule with
            {
                Name = Name,
                FullName = Name,
                Context = Context
                    ?? (
                        rule.Context.Length > 0 ? rule.Context
                        : rule.IsCheck ? RuleContexts.Validator
                        : RuleContexts.Sanitizer
                    ),
                Input = IncludeBlank ? RuleInput.Any : rule.Input,
                Summary = Summary ?? rule.Summary,
                IsBuiltIn = false,
                GivesWay = false,
            };
            registry.Register(rule, Force);
            if (PassThru)
                WriteObject(rule.ToInfo());
        });

    private RuleDescriptor Describe(RuleCatalog catalog)
    {
        var preset = Option is null ? null : SettingsReader.Read(Option).Value.AsMap;
        if (Rule is not null)
            return PresetRule.Describe(SettingsReader.Read(Rule), preset, catalog, Context);
        var own = Class is not null
            ? ClassRule.Describe(Class)
            : ScriptRule.Describe(
                new PowerShellScript(ScriptBlock!),
                Check || RuleContexts.Same(RuleContexts.Validator, Context)
            );
        return PresetRule.WithOptions(own, preset, catalog);
    }
}
