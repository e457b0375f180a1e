using System.Collections;
using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Compiler;
using DataPipe.Core.Plans;
using DataPipe.Core.Runs.Execution;
using DataPipe.Core.Runs.Testing;
using DataPipe.Core.Secrets;

namespace DataPipe.Cmdlets.Pipelines;

[Cmdlet(VerbsDiagnostic.Test, "DataPipeline")]
[OutputType(typeof(bool), typeof(Finding))]
public sealed class TestDataPipelineCommand : PipelineCmdlet
{
    [Parameter(Mandatory = true, Position = 0, ValueFromPipeline = true)]
    [Alias("Path", "LiteralPath")]
    public object Pipeline { get; set; } = null!;

    [Parameter]
    public IDictionary? Parameter { get; set; }

    [Parameter]
    public string[]? EnvFile { get; set; }

    [Parameter]
    public SwitchParameter AllowScript { get; set; }

    [Parameter]
    public SwitchParameter Detailed { get; set; }

    [Parameter]
    public SwitchParameter Assert { get; set; }

    protected override void ProcessRecord() =>
        OrEndScript(() =>
        {
            var findings = Check().OrderBy(finding => finding.Line).ToList();
            var errors = findings.FindAll(finding => finding.Severity == FindingSeverity.Error);
            if (Detailed)
                WriteObject(findings, enumerateCollection: true);
            else
                findings
                    .FindAll(finding => !Assert || finding.Severity != FindingSeverity.Error)
                    .ForEach(finding => WriteWarning(finding.ToString()));
            if (Assert && errors.Count > 0)
                throw new InvalidSettingsException(PlanCompiler.ErrorId, errors);
            if (!Detailed && !Assert)
                WriteObject(errors.Count == 0);
        });

    private List<Finding> Check()
    {
        List<Finding> findings = [];
        if (Lint(findings) is not { } plan || findings.Exists(finding => finding.Severity == FindingSeverity.Error))
            return findings;

        var secrets = new Redactor();
        var request = new RunRequest(plan)
        {
            Parameters = ToParameters(Parameter, secrets),
            Variables = LoadVariables(EnvFile),
            AllowScript = AllowScript,
            Formats = PerSession<StandardFormats>(),
            Secrets = secrets,
            Host = Shell,
            Cancellation = Cancellation,
        };
        findings.AddRange(plan.Tests.SelectMany((test, index) => PipelineTester.Run(test, index + 1, request)));
        WriteVerbose($"Ran {plan.Tests.Count} test(s) of '{plan.Name}'.");
        return findings;
    }

    private Plan? Lint(List<Finding> findings)
    {
        try
        {
            var source = PSObjects.Unwrap(Pipeline) is Pipeline ? null : ToSource(Pipeline);
            var plan = source is null ? ToPlan(Pipeline) : PlanCompiler.Check(source, Catalogs);
            findings.AddRange(source?.Settings.Findings ?? []);
            PipelineLinter.Check(plan, findings);
            return plan;
        }
        catch (DataPipeException error) when (error.ErrorId is not ("FileNotFound" or "CannotRead"))
        {
            findings.Add(Finding.Of(error));
            return null;
        }
    }
}
