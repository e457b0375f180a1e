using System.Text.RegularExpressions;
using DataPipe.Core.Plans;
using DataPipe.Core.Secrets;
using DataPipe.Core.Settings;

namespace DataPipe.Queue.Plans;

/// <summary>Finds the secrets that are spelled out in a pipeline, since a queued pipeline is stored as it is written.</summary>
internal static partial class PlanSecrets
{
    private const string Code = "SecretInPipeline";
    private const string Advice =
        "and a queued pipeline is stored as it is written. Write {env:NAME} in its place, and set that variable for the workers.";

    /// <summary>Refuses a connection's password. What only its name marks as a secret gets a warning.</summary>
    public static void Check(Plan plan, Action<string> warn)
    {
        List<Setting> tables =
        [
            .. plan
                .Steps.Select(step => step.Table)
                .Concat(plan.Inputs.Select(input => input.Table))
                .OfType<TableSpec>()
                .Select(table => table.Setting),
        ];
        var parameters = plan.Sources.SelectMany(source => source.Settings["parameters"].Entries()).ToList();
        var connections = plan
            .Steps.Select(step => step.Setting)
            .Concat(tables)
            .Select(setting => setting["sql"]["connection"]);
        if (connections.Concat(parameters).FirstOrDefault(setting => HasPassword(setting.Value)) is { } connection)
            throw new InvalidSettingsException(
                Code,
                [connection.Finding(FindingSeverity.Error, Code, $"This connection holds a password, {Advice}")]
            );

        var logins = plan
            .Steps.Select(step => step.Setting["http"])
            .Concat(tables)
            .Concat(plan.Notify.SelectMany(notify => notify.Source.Settings["notify"].Items()))
            .SelectMany(request => new[] { request["auth"], request["headers"], request["clientCertificate"] })
            .SelectMany(Leaves);
        foreach (var setting in logins.Concat(parameters).Where(IsSpelledOut))
        {
            var message = $"'{setting.Key}' looks like a secret, {Advice}";
            warn(setting.Finding(FindingSeverity.Warning, Code, message).ToString());
        }
    }

    public static bool HasPassword(Value value) => value.IsText && ConnectionPassword().IsMatch(value.Span);

    private static IEnumerable<Setting> Leaves(Setting setting) =>
        setting.Value.IsContainer ? StoredPlan.ChildrenOf(setting).SelectMany(Leaves) : [setting];

    private static bool IsSpelledOut(Setting setting) =>
        setting.Value is { IsText: true, IsBlank: false }
        && !setting.Value.Span.Contains('{')
        && !setting.Value.Span.Contains("://", StringComparison.Ordinal)
        && (SecretNames.Matches(setting.Key) || FieldNames.Same(setting.Key, "bearer"));

    [GeneratedRegex(
        @"://[^/:@{\s]*:[^/@{\s]+@|\b(password|pwd)\s*=\s*(?![""']?\{(env|param):)[^;&\s]",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex ConnectionPassword();
}
