using System.Globalization;
using DataPipe.Core.Pages;
using static DataPipe.Core.Pages.Figures;

namespace DataPipe.Core.Runs.Report;

/// <summary>Rejects and step errors grouped by reason, with samples that the page's script searches.</summary>
internal static class ErrorsSection
{
    /// <summary>With more than this, all but the first reason start closed, so that the list of reasons can be taken in.</summary>
    private const int FewSamples = 20;

    public static Html Render(PipelineRun run, bool withSamples)
    {
        if (run.Errors.Count == 0)
            return $"""<p class="muted">{(run.Rejected + run.WithErrors > 0 ? "The reasons were not recorded." : "No record was rejected, and no step failed on one.")}</p>""";

        var reasons = run.Errors.OrderByDescending(error => error.Rejected).ThenByDescending(error => error.Count);
        var commonest = run.Errors.Max(error => error.Count);
        var samples = run.Errors.Sum(error => error.Samples.Count);
        return $"""
            <p class="muted">{Count(
                run.Rejected,
                "record"
            )} rejected and {run.WithErrors} written with errors. One record can have several reasons.
            {(
                withSamples
                    ? "Samples are the first of their kind, with secrets masked."
                    : "Messages and records were left out of this report."
            )}</p>
            <div id="finder" role="search" hidden><label for="search">Search</label><input id="search" type="search" autocomplete="off" aria-keyshortcuts="/" placeholder="Step, field, rule, line or value (press /)"><span id="found" class="muted" role="status"></span></div>
            {reasons.Select(
                (error, index) => Reason(error, commonest, withSamples, open: samples <= FewSamples || index == 0)
            )}
            """;
    }

    private static Html Reason(ErrorSummary error, long commonest, bool withSamples, bool open) =>
        $"""
            <details class="card reason"{(open ? " open" : "")}><summary><strong class="n">{error.Count}</strong>{Bar(
                commonest,
                (error.Rejected ? "bad" : "warn", error.Count)
            )}
            <span class="cause">{Labelled("step", error.Step)}{Labelled("field", error.Field)}{Labelled(
                "rule",
                error.Rule
            )}</span>
            <span class="status {(error.Rejected ? "bad" : "warn")}">{(
                error.Rejected ? "Rejected" : "Went on"
            )}</span></summary>
            <ul>{error.Samples.Select(sample => Sample(sample, withSamples))}</ul>
            {(
                error.Count > error.Samples.Count
                    ? Html.Of(
                        $"<p class=\"muted more\">And {error.Count - error.Samples.Count} more{(error.Rejected ? " among the rejects" : "")}.</p>"
                    )
                    : Html.Empty
            )}</details>
            """;

    private static Html Labelled(string label, string? name) =>
        string.IsNullOrEmpty(name)
            ? Html.Empty
            : $"""<span><span class="muted">{label}</span> <bdi>{name}</bdi></span> """;

    // The line has no group separators, so that it can be pasted into an editor or searched for.
    private static Html Sample(ErrorSample sample, bool withSamples) =>
        $"""
            <li><code class="place">{FileName(sample.Source) ?? "record"}:{sample.Line.ToString(
                CultureInfo.InvariantCulture
            )}</code>
            {(
                withSamples
                    ? Html.Of(
                        $"<div><p class=\"text\">{sample.Message}</p> <code class=\"text muted\">{sample.Record}</code></div>"
                    )
                    : Html.Empty
            )}</li>
            """;
}
