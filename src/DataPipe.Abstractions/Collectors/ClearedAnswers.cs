namespace DataPipe;

/// <summary>What Clear-DataPipeCache removed of one step's answers.</summary>
public sealed class ClearedAnswers
{
    internal ClearedAnswers(string step, long answers, string store) => (Step, Answers, Store) = (step, answers, store);

    public string Step { get; }

    /// <summary>How many were removed.</summary>
    public long Answers { get; }

    /// <summary>The file or server, with no password.</summary>
    public string Store { get; }
}
