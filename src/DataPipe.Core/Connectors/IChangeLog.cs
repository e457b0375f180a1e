namespace DataPipe.Core.Connectors;

/// <summary>An output's notes in the checkpoint, which outlive a crash. Safe between threads.</summary>
internal interface IChangeLog
{
    /// <summary>What earlier attempts appended, in order.</summary>
    IEnumerable<Value> Earlier { get; }

    /// <summary>When this returns, the entry survives a kill of the process. It must hold no secret.</summary>
    /// <param name="flush">Also waits for the disk, so that it survives a loss of power.</param>
    void Append(in Value entry, bool flush = false);
}
