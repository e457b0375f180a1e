using System.Collections;
using System.Collections.Concurrent;
using System.Diagnostics;
using DataPipe.Cmdlets.Pipelines;
using DataPipe.Core.Secrets;
using DataPipe.Core.Steps;
using DataPipe.Queue.Workers;

namespace DataPipe.Cmdlets.Queue;

[Cmdlet(VerbsLifecycle.Start, "DataPipeWorker", SupportsShouldProcess = true)]
[OutputType(typeof(void))]
public sealed class StartDataPipeWorkerCommand : PipelineCmdlet
{
    private static readonly TimeSpan Tick = TimeSpan.FromMilliseconds(100);

    private readonly ConcurrentQueue<string> _trace = new();

    [Parameter(Position = 0)]
    [ValidateNotNullOrEmpty]
    public string? Store { get; set; }

    [Parameter]
    [ValidateNotNullOrEmpty]
    public string[] Queue { get; set; } = ["default"];

    [Parameter]
    [ValidateRange(1, 64)]
    public int ThrottleLimit { get; set; } = BatchPump.UsualWorkers;

    [Parameter]
    public SwitchParameter AllowScript { get; set; }

    [Parameter]
    public string[]? EnvFile { get; set; }

    [Parameter]
    public IDictionary? Parameter { get; set; }

    [Parameter]
    [ValidateRange(0, 86_400)]
    public int DrainTimeout { get; set; } = 60;

    protected override void EndProcessing() =>
        OrEndScript(() =>
        {
            var queues = string.Join(", ", Queue);
            if (!ShouldProcess(queues, "Work on the queue"))
                return;
            using var signals = new StopSignals(Cancellation);
            using var worker = new Worker(ToOptions());
            try
            {
                Tell(
                    $"Working on {queues} at {worker.StoreName}, {ThrottleLimit} at a time, {(AllowScript ? "with" : "without")} scripts."
                );
                for (; signals.Count == 0; Thread.Sleep(Tick))
                    Report();
                Tell("Finishing the parts at hand.");
            }
            finally
            {
                // Also when the shell has stopped the command, and nothing more can be written.
                var drained = worker.Drain();
                var clock = Stopwatch.StartNew();
                while (!drained.IsCompleted && signals.Count < 2 && clock.Elapsed.TotalSeconds < DrainTimeout)
                    Task.WaitAny([drained], Tick);
            }

            Report();
        });

    private WorkerOptions ToOptions() =>
        new()
        {
            Store = Store,
            Queues = Queue,
            ThrottleLimit = ThrottleLimit,
            CreateShell = AllowScript ? () => new WorkerShell() : null,
            Variables = LoadVariables(EnvFile),
            Parameters = ToParameters(Parameter, new Redactor()),
            SqlProviders = Catalogs.SqlProviders,
            Warn = Warn,
            Trace = _trace.Enqueue,
        };

    private void Tell(string message) => WriteInformation(new HostInformationMessage { Message = message }, ["PSHOST"]);

    private void Report()
    {
        FlushWarnings();
        while (_trace.TryDequeue(out var message))
            WriteVerbose(message);
    }
}
