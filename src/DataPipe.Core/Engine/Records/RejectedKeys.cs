using DataPipe.Core.Plans;

namespace DataPipe.Core.Engine.Records;

/// <summary>Tells whether a rejected record's key is the one that it would have had, so that it can protect its row from removal.</summary>
/// <param name="stepsBefore">The steps that lead to whoever asks, after those of the record's input.</param>
internal sealed class RejectedKeys(IReadOnlyList<string> keyFields, IReadOnlyList<Step> stepsBefore)
{
    private readonly FieldPath[] _paths = [.. keyFields.Select(name => new FieldPath(name))];

    /// <summary>The steps before one of the plan's steps, without those of the inputs unless it is among them.</summary>
    public static IReadOnlyList<Step> StepsBefore(Step step, Plan plan)
    {
        var steps = plan.InputOf(step)?.Chain.Steps ?? [.. plan.Chain.Steps, .. plan.OutputOf(step)?.Chain.Steps ?? []];
        return [.. steps.TakeWhile(other => other != step)];
    }

    /// <summary>False if the row was unreadable, its key is blank, or a step that would change the key did not finish.</summary>
    public bool IsKnown(RecordState reject)
    {
        if (reject.EndedAt is not { } last)
            return false;

        var own = (reject.Origin.Input?.Chain.Steps ?? []).Except(stepsBefore);
        var unfinished = own.Concat(stepsBefore).SkipWhile(step => step != last);
        return IsKnownBefore(unfinished.Where(step => step != last || !FinishedKey(last, reject)), reject);
    }

    /// <summary>True if the key is not blank, and none of the steps that the record missed would change it.</summary>
    public bool IsKnownBefore(IEnumerable<Step> missed, RecordState reject) =>
        !Array.Exists(_paths, path => path.Get(reject.Current).IsBlank) && !missed.Any(ChangesKey);

    private bool IsKey(string field) => keyFields.Any(key => FieldNames.Overlap(key, field));

    // A table's columns that are not named are only ever added, so they change no key that is there.
    private bool ChangesKey(Step step) =>
        step.Writes.Any(field => IsKey(field) && (field != FieldNames.All || step.Table is null));

    private bool FinishedKey(Step step, RecordState reject) =>
        step.TreatsFieldsApart
        && !reject.Errors.Skip(reject.ToleratedErrors).Any(error => error.Field is null || IsKey(error.Field));
}
