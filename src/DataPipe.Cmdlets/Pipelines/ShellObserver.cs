using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Runs;

namespace DataPipe.Cmdlets.Pipelines;

/// <summary>Carries records between a run and PowerShell's streams.</summary>
internal sealed class ShellObserver : IRunObserver
{
    private readonly DataPipeCmdlet _cmdlet;
    private readonly RunProgressBar _progress;
    private readonly ObjectWriter _writer = new();

    public ShellObserver(DataPipeCmdlet cmdlet, string name)
    {
        (_cmdlet, _progress) = (cmdlet, new RunProgressBar(cmdlet, name));
        var reader = new ObjectReader();
        ReadItem = (item, row) =>
        {
            try
            {
                reader.ToRow(item, row);
            }
            catch (DataPipeException error)
            {
                row.Set(item?.ToString());
                row.Problem = error;
            }
        };
    }

    /// <summary>Puts an object into a row. One that cannot be read is a reject.</summary>
    public Action<object?, Row> ReadItem { get; }

    public void OnRecord(Row record) => _cmdlet.WriteObject(_writer.ToObject(record));

    public void OnResult(RecordResult result) => _cmdlet.WriteObject(result);

    public void OnReject(Reject reject)
    {
        var causes = reject.Errors.Where(error => error.Step == reject.Step).ToList();
        var reason = string.Join(" ", causes.Select(error => causes.Count > 1 && error.Field is not null ? $"{error.Field}: {error.Message}" : error.Message));
        var problem = new DataPipeException("RecordRejected", $"{(reject.Source is null ? $"Record {reject.Line} was rejected" : "Rejected")} by step '{reject.Step}'. {reason}")
        {
            File = reject.Source,
            Line = reject.Source is null ? 0 : reject.Line,
            Field = causes.Count == 1 ? causes[0].Field : null,
        };
        _cmdlet.WriteError(DataPipeCmdlet.ToErrorRecord(problem, reject));
    }

    public void OnProgress(in RunProgress progress)
    {
        _cmdlet.FlushWarnings();
        _progress.Show(progress);
    }

    public void Warn(string message) => _cmdlet.Warn(message);

    public void EndProgress() => _progress.End();
}
