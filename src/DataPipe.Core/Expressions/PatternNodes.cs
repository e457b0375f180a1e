using System.Text.RegularExpressions;
using DataPipe.Core.Hosting;

namespace DataPipe.Core.Expressions;

/// <summary>An operator whose right side is a regular expression. It keeps the last one compiled, and limits its time.</summary>
internal abstract class PatternNode : Node
{
    private readonly Node _pattern;
    private readonly RegexOptions _options;
    private Regex? _last;

    /// <exception cref="DataPipeException">The pattern is a constant, and wrong.</exception>
    protected PatternNode(Node input, Node pattern, StringComparison casing)
    {
        Input = input;
        _pattern = pattern;
        _options =
            RegexOptions.CultureInvariant
            | (casing == StringComparison.Ordinal ? RegexOptions.None : RegexOptions.IgnoreCase);
        if (pattern is ConstantNode { Value.IsText: true } constant)
            Compile(constant.Value);
    }

    public override string? Field => Input.Field;

    protected Node Input { get; }

    public sealed override Value Evaluate(Scope scope)
    {
        var input = Input.Evaluate(scope);
        var regex = Compile(_pattern.ToText(_pattern.Evaluate(scope), scope));
        try
        {
            return Apply(regex, input, scope);
        }
        catch (RegexMatchTimeoutException)
        {
            throw ExpressionLimits.TooSlow(this);
        }
        catch (RegexParseException)
        {
            throw Fail("The replacement names a group that no pattern can have. Write $$ for a dollar sign.");
        }
    }

    protected abstract Value Apply(Regex regex, Value input, Scope scope);

    private Regex Compile(in Value pattern)
    {
        if (_last is { } last && pattern.Span.SequenceEqual(last.ToString()))
            return last;
        try
        {
            return _last = new Regex(pattern.AsString, _options, TimeSpan.FromSeconds(ExpressionLimits.PatternSeconds));
        }
        catch (RegexParseException mistake)
        {
            throw _pattern.Fail(
                $"The pattern is not a regular expression: {mistake.Error} at its character {mistake.Offset}. To match wildcards such as *, use -like."
            );
        }
    }
}

internal sealed class MatchNode(Node input, Node pattern, StringComparison casing) : PatternNode(input, pattern, casing)
{
    protected override Value Apply(Regex regex, Value input, Scope scope) =>
        regex.IsMatch(Input.ToText(input, scope).Span);
}

internal sealed class ReplaceNode(Node input, Node pattern, Node replacement, StringComparison casing)
    : PatternNode(input, pattern, casing)
{
    protected override Value Apply(Regex regex, Value input, Scope scope)
    {
        var with = replacement.ToText(replacement.Evaluate(scope), scope).AsString;
        if (input.Kind != ValueKind.List)
            return Replace(regex, input, with, scope);
        var size = new ResultSize(this);
        return Value.List([.. input.AsList.Select(item => size.Add(Replace(regex, item, with, scope)))]);
    }

    private Value Replace(Regex regex, in Value input, string with, Scope scope)
    {
        if (input.IsNull)
            return default;
        var text = Input.ToText(input, scope).AsString;
        long length = text.Length;
        return regex.Replace(text, match =>
        {
            // Each $ may stand for as much as the whole input, so refuse before building what cannot fit.
            ResultSize.CheckText(Math.Max(0L, with.AsSpan().Count('$') - 8) * text.Length, this);
            var result = match.Result(with);
            ResultSize.CheckText(length += result.Length - match.Length, this);
            return result;
        });
    }
}

internal sealed class SplitNode(Node input, Node pattern, Node? limit, StringComparison casing)
    : PatternNode(input, pattern, casing)
{
    protected override Value Apply(Regex regex, Value input, Scope scope)
    {
        var most = limit?.ToInteger(limit.Evaluate(scope), scope, min: 0)
            is > 0
                and <= ExpressionLimits.MaxValues
                and var given
            ? given
            : ExpressionLimits.MaxValues + 1;
        var parts = new List<Value>();
        foreach (var item in ListMembers.ItemsOf(input))
        {
            parts.AddRange(regex.Split(Input.ToText(item, scope).AsString, most).Select(Value.Text));
            ResultSize.CheckCount(parts.Count, this);
        }

        return Value.List(parts);
    }
}
