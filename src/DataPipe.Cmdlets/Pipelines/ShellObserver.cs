using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Runs.Execution;

namespace DataPipe.Cmdlets.Pipelines;

/// <summary>Carries records between a run and PowerShell's streams.</summary>
internal sealed class ShellObserver : IRunObserver
{
    private readonly DataPipeCmdlet _cmdlet;
    private readonly RunProgressBar _progress;
    private readonly ObjectReader _reader;
    private readonly ObjectWriter _writer = new();
    private readonly PipedOriginals? _originals;
    private bool _sawFile;

    /// <param name="handsBack">True when piped objects come out again as records.</param>
    /// <param name="fieldsUsed">All that need be read of a piped file or process; null for all members.</param>
    public ShellObserver(
        DataPipeCmdlet cmdlet,
        string name,
        bool handsBack = false,
        IReadOnlyList<string>? fieldsUsed = null
    )
    {
        _cmdlet = cmdlet;
        _progress = new RunProgressBar(cmdlet, name);
        _originals = handsBack ? new() : null;
        _reader = new ObjectReader(cmdlet.Warn, fieldsUsed);
        ReadItem = Read;
    }

    /// <summary>Puts an object into a row. One that cannot be read is a reject.</summary>
    public Action<object?, Row> ReadItem { get; }

    /// <summary>The fields that the pipeline needs of its input.</summary>
    public IReadOnlyList<string> FieldsRead { get; init; } = [];

    public void OnRecord(Row record)
    {
        var made = _writer.ToObject(record);
        _originals?.Restore(record, made);
        _cmdlet.WriteObject(made);
    }

    public void OnResult(RecordResult result) => _cmdlet.WriteObject(result);

    public void OnReject(Reject reject)
    {
        var causes = reject.Errors.Where(error => error.Step == reject.Step).ToList();
        var reason = string.Join(
            " ",
            causes.Select(error =>
                causes.Count > 1 && error.Field is not null ? $"{error.Field}: {error.Message}" : error.Message
            )
        );
        var problem = new DataPipeException(
            "RecordRejected",
            $"{(reject.Source is null ? $"Record {reject.Line} was rejected" : "Rejected")} by step '{reject.Step}'. {reason}"
        )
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

    private void Read(object? item, Row row)
    {
        if (!_sawFile && item is PSObject { BaseObject: FileInfo } file)
        {
            _sawFile = true;

            // A pipeline that names only properties of a file is about files.
            if (
                FieldsRead.Count == 0
                || FieldsRead.Any(field => file.Properties[new FieldPath(field).RootName] is null)
            )
                Warn(
                    "A piped file is a record of its name, size and dates. To work on what is in it, name it with -Path."
                );
        }

        try
        {
            _reader.ToRow(item, row);
            _originals?.Remember(item, row);
        }
        catch (DataPipeException error)
        {
            row.Set(item?.ToString());
            row.Problem = error;
        }
    }
}
