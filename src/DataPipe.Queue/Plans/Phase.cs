using DataPipe.Core.Pipelines;

namespace DataPipe.Queue.Plans;

/// <summary>
/// Steps that all records pass before any goes on. In a parallel phase each part is a task. A <c>unique</c> step
/// must see the records in input order, so it is a serial phase, which one task takes all parts through.
/// </summary>
internal sealed record Phase(Range Steps, bool IsSerial)
{
    /// <summary>The last is always parallel, even with no steps: it is where records come to their end.</summary>
    public static List<Phase> Of(Plan plan)
    {
        List<Phase> phases = [];
        var start = 0;
        for (var index = 0; index < plan.Steps.Count; index++)
        {
            if (plan.Steps[index].Kind.Name != "unique")
                continue;
            if (index > start)
                phases.Add(new Phase(start..index, IsSerial: false));
            phases.Add(new Phase(index..(start = index + 1), IsSerial: true));
        }

        return [.. phases, new Phase(start..plan.Steps.Count, IsSerial: false)];
    }
}
