namespace DataPipe.Core.Connectors;

/// <summary>
/// Hears what becomes of an output's records, each named by its number. It is called on the thread that called the session,
/// in any order of the records, and masks the secrets in what it keeps.
/// </summary>
internal abstract class ChangeObserver
{
    /// <summary>The rule of a record whose change may or may not have been made.</summary>
    public const string UnknownRule = "unknown";

    /// <summary>False when <see cref="Planned"/> is ignored, so that its rows need not be made.</summary>
    public virtual bool WantsPlan => false;

    /// <summary>A request that would be sent, or a table's row that would change.</summary>
    /// <param name="number">0 for a row that no record stands for.</param>
    /// <param name="action">The method, or insert, update or delete.</param>
    /// <param name="target">The URL, or the row's key.</param>
    /// <param name="before">The columns that change, as they are; null for a request or a new row.</param>
    /// <param name="after">The body, or the columns as they will be; null for a row that is deleted.</param>
    public virtual void Planned(long number, string action, string target, Value before, Value after) { }

    /// <summary>A record that was not written, or under <see cref="UnknownRule"/> may not have been.</summary>
    public virtual void Refused(long number, string? field, string rule, string message) { }

    /// <summary>A record whose change is made for good, while others may still fail. A table, which commits all at once, tells of none.</summary>
    public virtual void Written(long number) { }

    /// <summary>A service's answer to a record's request, whatever its status.</summary>
    public virtual void Answered(long number, int status, Value answer) { }

    /// <summary>Called several times a second, with the records dealt with so far. It throws when the user stops the run.</summary>
    public virtual void Progress(long done) { }
}
