using DataPipe.Core.Engine;
using DataPipe.Core.Formats;

namespace DataPipe.Core.Runs;

/// <summary>Groups a run's errors by cause, and keeps the first few of each as samples. One thread at a time.</summary>
internal sealed class ErrorLedger(RunContext run)
{
    public const int MaxSamples = 20;
    public const int MaxGroups = 200;
    private const int MaxSampleLength = 2000;

    private readonly Dictionary<(string Step, string? Field, string Rule, bool Rejected), (ErrorSummary Summary, List<ErrorSample> Samples)> _groups = [];

    /// <summary>The most frequent first.</summary>
    public ErrorSummary[] Summaries => [.. _groups.Values.Select(group => group.Summary).OrderByDescending(summary => summary.Count)];

    public void Add(RecordState record)
    {
        for (var index = 0; index < record.Errors.Count; index++)
        {
            var error = record.Errors[index];
            var key = (error.Step, error.Field, error.Rule, Rejected: record.Status == RecordStatus.Rejected && index >= record.ToleratedErrors);

            // Field names can come from the data, as with '*', and so have no bound of their own.
            if (_groups.Count >= MaxGroups && !_groups.ContainsKey(key))
                key.Field = null;
            if (!_groups.TryGetValue(key, out var group))
            {
                List<ErrorSample> samples = [];
                _groups[key] = group = (new ErrorSummary { Step = key.Step, Field = key.Field, Rule = key.Rule, Rejected = key.Rejected, Samples = samples }, samples);
            }

            group.Summary.Count++;
            if (group.Samples.Count < MaxSamples)
                group.Samples.Add(new ErrorSample { Source = record.Source, Line = record.Input.Line, Message = error.Message, Record = Show(record) });
        }
    }

    private string Show(RecordState record)
    {
        var input = RecordStory.MaskedInput(record, run.MaskFor(record));
        var text = input.IsNull ? "" : Json.ToText(RejectFile.Writable(input));
        return text.Length <= MaxSampleLength ? text : string.Concat(text.AsSpan(0, MaxSampleLength - (char.IsLowSurrogate(text[MaxSampleLength]) ? 1 : 0)), "...");
    }
}
