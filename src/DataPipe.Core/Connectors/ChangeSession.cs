namespace DataPipe.Core.Connectors;

/// <summary>One run's work on a <see cref="ChangeTarget"/>: first <see cref="Preview"/>, then perhaps <see cref="Apply"/>.</summary>
internal abstract class ChangeSession : IDisposable
{
    /// <summary>The table's name, or the method and the URL as written. It holds no secret.</summary>
    public abstract string Description { get; }

    /// <summary>
    /// Works out what <see cref="Apply"/> would do, and changes nothing. All outputs are previewed before any is applied,
    /// so this is where a guard such as <c>maxRemoved</c> throws. A resumed apply is not previewed again.
    /// </summary>
    public abstract ChangeCounts Preview(PlannedChanges changes, ChangeObserver observer);

    /// <summary>
    /// Makes the changes that the log does not show as made. The counts, and what the observer is told, cover all the
    /// records, also those that an earlier attempt dealt with. An exception stops the apply, which can then be resumed.
    /// </summary>
    public abstract ChangeCounts Apply(PlannedChanges changes, IChangeLog log, ChangeObserver observer);

    public virtual void Dispose() { }
}
