namespace DataPipe;

/// <summary>How much of a run the history keeps.</summary>
public enum HistoryDetail
{
    /// <summary>The run, its steps and fields, and a few samples of each error.</summary>
    Summary,

    /// <summary>Also each record's input, result and step outcomes.</summary>
    Records,
}
