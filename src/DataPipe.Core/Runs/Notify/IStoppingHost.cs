namespace DataPipe.Core.Runs;

/// <summary>A shell that refuses to run scripts once it has been told to stop.</summary>
internal interface IStoppingHost
{
    /// <summary>Runs scripts all the same, as a <c>finally</c> block does.</summary>
    void DespiteStop(Action work);
}
