using System.Text.RegularExpressions;
using DataPipe.Core.Hosting;
using DataPipe.Core.Rules.Reading;
using DataPipe.Core.Secrets;

namespace DataPipe.Core.Rules;

/// <summary>One rule at its place in a chain: decides which values reach it, and words its failures.</summary>
internal sealed class RuleStage(RuleDescriptor descriptor, RuleBody body, int index, RuleOptions options)
{
    private readonly RuleInput _input = descriptor.Input;
    private readonly string? _message = options.Message();
    private readonly string _code = options.Code;
    private readonly bool _hasInnerRules = options.HasInnerRules;

    public RuleDescriptor Descriptor => descriptor;

    public bool Rewrites { get; } = !descriptor.IsCheck;

    public bool IsPure { get; } =
        descriptor.IsBuiltIn
        && descriptor.Context != RuleContexts.Combinator
        && !options.HasInnerRules
        && !descriptor.Options.Any(option => option.Name == "pattern");

    public bool Halts { get; } = options.Flag("halt");

    [MethodImpl(Hot.Inline)]
    public string? Run(ref Value value, in RuleCall call)
    {
        if (_input == RuleInput.Text)
            return value.IsText ? body(ref value, call) : null;
        if (_input != RuleInput.Any && value.IsBlank)
        {
            if (_input == RuleInput.Conversion)
                value = default;
            return null;
        }

        return _input == RuleInput.Scalar && !value.IsText ? RunOnText(ref value, call)
            : _hasInnerRules ? RunInnerRules(ref value, call)
            : body(ref value, call);
    }

    public void LogChange(in Value before, in Value after, in RuleCall call)
    {
        // 1.10 equals 1.1, and 12:00Z equals 13:00+01:00, but a change of spelling is still a change.
        if (
            !_hasInnerRules
            && (
                before != after
                || (before.Kind is ValueKind.Number or ValueKind.DateTime && before.ToText() != after.ToText())
            )
        )
            call.Log.Changes!.Add(new RuleChange(call.Field, descriptor.Name, before.Detach(), after.Detach()));
    }

    [MethodImpl(Hot.Path)]
    public void LogFailure(in Value value, string cause, Exception? thrown, in RuleCall call)
    {
        if (cause == RuleCall.Logged && thrown is null && _message is null)
            return;
        var hide = call.Log.HideValues;
        var subject =
            hide || value.IsBlank || value.IsContainer || value.Kind == ValueKind.Binary
                ? "The value"
                : value.Describe();
        var text = _message is not null
            ? Fill(
                _message,
                call.Field,
                hide ? Redactor.Mask
                    : value.IsText ? value.Describe()[1..^1]
                    : value.Describe()
            )
            : thrown switch
            {
                null => string.Concat(
                    subject,
                    " ",
                    cause,
                    _input == RuleInput.Conversion && value.IsText && !hide
                        ? "." + Explain(Unicode.Trim(value.Span))
                        : "."
                ),
                RegexMatchTimeoutException => $"{subject} took longer to match than the pattern's time limit.",

                // What a script or parser says may quote the value.
                _ when hide => "The value could not be processed. The cause is withheld, because the field is secret.",
                DataPipeException error => error.Reason,
                _ => thrown.Message,
            };
        call.Log.Failures.Add(
            new RuleFailure(
                call.Field,
                descriptor.Name,
                text,
                index,
                hide ? null
                    : thrown is ScriptException { InnerException: { } inner } ? inner
                    : thrown
            )
            {
                Code = _code,
            }
        );
    }

    // What exports put in a cell that has no value.
    private static string Explain(ReadOnlySpan<char> text) =>
        Words.Contains(
            ["n/a", "#n/a", "na", "null", "none", "nan", "nat", @"\N", "-", "–", "—", "?", "0000-00-00"],
            text
        )
            ? " If it stands for no value, list it in null_if before this rule."
        : text is ['#', >= 'A' and <= 'Z', .., '!' or '?'] or ['#', '#', '#', ..]
            ? " A spreadsheet wrote this in the place of a value that it could not work out or show."
        : "";

    // In one pass, so that a field named "{value}" stays as it is.
    private static string Fill(string template, string field, string value) =>
        string.Join(
            value,
            template
                .Split("{value}")
                .Select(part => part.Replace("{field}", field.Length > 0 ? field : "value", StringComparison.Ordinal))
        );

    private string? RunOnText(ref Value value, in RuleCall call)
    {
        if (value.Kind is not (ValueKind.Number or ValueKind.Boolean or ValueKind.DateTime))
            return $"is {value.KindName}, not text";
        value = value.ToText();
        return body(ref value, call);
    }

    // A message on a combinator stands in for those of the rules inside it.
    private string? RunInnerRules(ref Value value, in RuleCall call)
    {
        var failures = call.Log.Failures;
        var known = failures.Count;
        var changes = call.Log.Changes?.Count ?? 0;
        var cause = body(ref value, call);
        if (cause is not null)
            call.Log.ForgetChanges(changes);
        if (_message is not null)
            failures.RemoveRange(known, failures.Count - known);
        return cause;
    }
}
