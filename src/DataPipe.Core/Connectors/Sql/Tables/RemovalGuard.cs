namespace DataPipe.Core.Connectors.Sql.Tables;

/// <summary>The rules by which <c>sync</c> and <c>replace</c> remove nothing on doubt.</summary>
internal sealed class RemovalGuard(TableTarget target, string table, PlannedChanges changes)
{
    /// <summary>Why rows stay that <c>sync</c> would have removed, if any do.</summary>
    public string? Warning { get; private set; }

    private bool FailsOnReject => target.Mode == TableMode.Replace && !target.DespiteRejects;

    /// <summary>What can be told before the database is asked.</summary>
    public void CheckRecords()
    {
        if (target.Mode == TableMode.Replace && changes.ArePart)
            throw target.Error(
                "ReplaceWithRejects",
                $"'{table}' is not replaced by rejects that are fed back, since it would lack all other rows. Mend the input, and run all of it."
            );
        if (FailsOnReject && changes.Rejected > 0)
            throw CannotReplace(changes.Rejected, "");
        if (target.RemovesRows && changes.Count == 0 && !changes.ArePart && !target.MaxRemoved.AllowsAll)
            throw target.Error(
                "TooManyRemovals",
                $"No records reached '{table}', so it stays as it is. If it may be emptied, write maxRemoved: 100%."
            );
    }

    public bool Forbids(Dictionary<long, Refusal> refusals) => FailsOnReject && refusals.Count > 0;

    public void CheckRefusals(Dictionary<long, Refusal> refusals)
    {
        if (!Forbids(refusals))
            return;
        var first = refusals.Keys.Min();
        throw CannotReplace(refusals.Count, $" The first is record {first}: {refusals[first].Reason}");
    }

    /// <summary>True if <c>sync</c> deletes the rows that no record names.</summary>
    /// <param name="unreadableKeys">How many rejects have a key that no row can have, and so may have meant any.</param>
    public bool MayDelete(long unreadableKeys)
    {
        if (changes.ArePart)
            return false;

        var unknown = changes.RejectedWithUnknownKey + unreadableKeys;
        if (target.Mode != TableMode.Sync || unknown == 0 || target.DespiteRejects)
            return target.Mode == TableMode.Sync;
        Warning = $"No row is removed from '{table}', {RemovalLimit.BecauseKeysAreUnknown(unknown)}";
        return false;
    }

    /// <param name="rows">The rows in scope before the change.</param>
    public void CheckRemovals(TableOutcome outcome, long rows)
    {
        // A table that is not replaced for its refusals fails for those, which are the cause.
        if (!target.RemovesRows || Forbids(outcome.Refusals))
            return;
        var lost = target.Mode == TableMode.Replace ? outcome.Deleted - outcome.Inserted : outcome.Deleted;
        var most = target.MaxRemoved.Of(rows);
        if (lost > most)
            throw target.Error(
                "TooManyRemovals",
                $"'{table}' would lose {lost} of its {rows} rows, and maxRemoved allows {most}, so it stays as it is. Check that the input is whole, or raise maxRemoved."
            );
    }

    private DataPipeException CannotReplace(long rejects, string example) =>
        target.Error(
            "ReplaceWithRejects",
            $"'{table}' is not replaced, because it would lack the rows of {RemovalLimit.RejectedRecords(rejects)}. Mend the rejects, or write despiteRejects: true.{example}"
        );
}
