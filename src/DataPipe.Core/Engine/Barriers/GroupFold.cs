using DataPipe.Core.Engine.Records;

namespace DataPipe.Core.Engine.Barriers;

/// <summary>Folds the records of one group after another into the first of each. Belongs to one batch.</summary>
internal abstract class GroupFold
{
    public virtual void Begin(RecordState first) { }

    /// <summary>
    /// Takes the next member, and ends it as <see cref="RecordStatus.Filtered"/>. What it keeps of the member beside the
    /// first record's fields must be detached.
    /// </summary>
    public abstract void Add(RecordState first, RecordState member);

    public virtual void End(RecordState first) { }
}
