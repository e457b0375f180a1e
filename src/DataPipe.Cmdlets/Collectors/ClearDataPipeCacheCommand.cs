using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Hosting;
using DataPipe.Core.Settings;
using DataPipe.Core.Store;

namespace DataPipe.Cmdlets.Collectors;

[Cmdlet(VerbsCommon.Clear, "DataPipeCache", SupportsShouldProcess = true)]
[OutputType(typeof(ClearedAnswers))]
public sealed class ClearDataPipeCacheCommand : DataPipeCmdlet
{
    [Parameter(Position = 0)]
    [SupportsWildcards]
    [ValidateNotNullOrEmpty]
    public string[] Step { get; set; } = ["*"];

    // Text and not a TimeSpan, to which PowerShell would bind 30d as thirty ticks.
    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? OlderThan { get; set; }

    [Parameter]
    public SwitchParameter Expired { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string? Store { get; set; }

    [Parameter]
    public SwitchParameter PassThru { get; set; }

    protected override void ProcessRecord() =>
        OrStop(() =>
        {
            var environment = new RunEnvironment { Cancellation = Cancellation };
            var expiredAt = Expired ? environment.Now : (DateTimeOffset?)null;
            var storedBefore = environment.Now - Age();
            using var store = DataStore.OpenExisting(ResolveStore(Store, environment.Variables), environment);
            if (store is null)
            {
                if (Store is not null)
                    Warn("There is no store at that place, so there is nothing to clear.");
                return;
            }

            foreach (
                var (step, count) in store
                    .Cache.Count(expiredAt, storedBefore)
                    .Where(entry => Step.Any(pattern => Wildcards.Matches(entry.Step, pattern)))
            )
            {
                if (!ShouldProcess(store.Name, $"Remove {count} cached answers of step '{step}'"))
                    continue;
                store.Cache.Clear(step, expiredAt, storedBefore);
                if (PassThru)
                    WriteObject(new ClearedAnswers(step, count, store.Name));
            }
        });

    private TimeSpan? Age() =>
        OlderThan is null ? null
        : Durations.TryParse(OlderThan, out var age) ? age
        : throw new DataPipeException(
            "InvalidSetting",
            "-OlderThan takes a TimeSpan, or a time with its unit in quotes, such as '12h' or '30d'."
        );
}
