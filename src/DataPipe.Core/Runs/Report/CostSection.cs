using DataPipe.Core.Engine;
using DataPipe.Core.Pages;
using static DataPipe.Core.Pages.Figures;

namespace DataPipe.Core.Runs.Report;

/// <summary>What calls cost, and what skipping and the cache saved.</summary>
internal static class CostSection
{
    public static decimal Saved(PipelineRun run) => run.Steps.Sum(step => step.SavedBySkipping + step.SavedByReuse);

    public static Html Render(PipelineRun run)
    {
        var steps = run.Steps.Where(step => step.Calls + step.Reused + step.Asked > 0 || FullPrice(step) > 0).ToList();
        if (steps.Count == 0)
            return $"""<p class="muted">No step made a call or has a price.</p>""";

        var saved = Saved(run);
        var dearest = steps.Max(FullPrice);
        Html summary =
            saved > 0 && !IsShortOfBudget(run)
                ? Html.Of(
                    $"Without skipping and the cache, the run would have cost {Money(run.Cost + saved)}. It spent {Money(run.Cost)}, and saved {Percent((double)saved, (double)(run.Cost + saved))}."
                )
                : $"The run spent {Money(run.Cost)}.{(IsShortOfBudget(run) ? " The budget ran out before all records were served, so the whole job costs more." : "")}";
        Html headings = $"""
            <th>Step</th><th class="n">Calls sent</th><th class="n">Answers reused</th>
            <th class="n">Hit rate</th><th class="n">Cost of a usable answer</th><th class="n">{Key(
                "s2"
            )}Spent</th>
            <th class="n">{Key("s1")}Saved by skipping</th><th class="n">{Key(
                "s3"
            )}Saved by the cache</th><th>Share</th>
            """;
        return $"""<p class="muted">{summary}</p>{Table("Cost", "", headings, steps.Select(step => Row(step, dearest)))}""";
    }

    private static bool IsShortOfBudget(PipelineRun run) => run.Errors.Any(error => error.Rule == RunCalls.BudgetRule);

    private static decimal FullPrice(StepSummary step) => step.Cost + step.SavedBySkipping + step.SavedByReuse;

    private static Html Hits(StepSummary step) =>
        step.Asked == 0
            ? Html.Of($"<td></td><td></td>")
            : $"""<td class="n" title="{step.Hits} of {step.Asked}">{Percent(step.Hits, step.Asked)}</td>{Cell(step.CostPerHit ?? 0)}""";

    private static Html Row(StepSummary step, decimal dearest) =>
        $"""
            <tr><th scope="row">{step.Name}</th>{Cell(step.Calls)}{Cell(step.Reused)}{Hits(step)}{Cell(step.Cost)}{Cell(
                step.SavedBySkipping
            )}{Cell(step.SavedByReuse)}
            <td class="wide">{Bar(
                (double)dearest,
                ("s2", (double)step.Cost),
                ("s1", (double)step.SavedBySkipping),
                ("s3", (double)step.SavedByReuse)
            )}</td></tr>
            """;
}
