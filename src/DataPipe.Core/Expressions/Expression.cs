using DataPipe.Core.Hosting;
using DataPipe.Core.Secrets;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Expressions;

/// <summary>A compiled expression. It looks like PowerShell, but reaches no command, type or file. Immutable and safe between threads.</summary>
internal sealed class Expression
{
    private readonly Node _root;
    private readonly References _reads;

    private Expression(string text, Node root, References reads)
    {
        var readsSecret = reads.EnvironmentNames.Count > 0 || reads.Names.Exists(SecretNames.Matches);
        Text = text;
        _root = readsSecret ? new SecretNode(root) : root;
        _reads = reads;
    }

    public string Text { get; }

    /// <summary>
    /// The record's fields that are read, each with all the dotted names after it. <c>user.email.Length</c> is served
    /// by a column of that name, else by <c>user.email</c>, else by <c>user</c>.
    /// </summary>
    public IReadOnlyList<string> Fields => _reads.Fields;

    /// <summary>The fields read through <c>$input:</c>, in the form of <see cref="Fields"/>.</summary>
    public IReadOnlyList<string> InputFields => _reads.InputFields;

    public IReadOnlyList<string> Parameters => _reads.Parameters;

    public IReadOnlyList<string> EnvironmentNames => _reads.EnvironmentNames;

    /// <summary>True when <c>$_</c> is read outside any <c>{ }</c> block.</summary>
    public bool ReadsItem => _reads.Item;

    /// <summary>The first-level members read from the outermost <c>$_</c>.</summary>
    public IReadOnlyList<string> ItemMembers => _reads.ItemMembers;

    /// <exception cref="DataPipeException">InvalidExpression, naming the column and the cause.</exception>
    public static Expression Parse(string text)
    {
        var reads = new References();
        return new Expression(text, new Parser(text, reads).ParseAll(), reads);
    }

    public static Expression Constant(Value value) =>
        new(value.ToString(), new ConstantNode(value.Detach()), new References());

    /// <summary>A setting that is always an expression, such as <c>when</c>. Null if it is absent, or wrong and reported.</summary>
    public static Expression? Compile(Setting setting)
    {
        if (setting.Value.IsText)
            return Parse(setting, "");
        if (setting.Value.Kind == ValueKind.Boolean)
            return Constant(setting.Value);
        if (setting.Exists)
            ReportNotText(setting);
        return null;
    }

    /// <summary>A setting that is an expression if it starts with <c>$</c> or <c>(</c>, and else a literal. Null if it is wrong and reported.</summary>
    public static Expression? CompileValue(Setting setting)
    {
        var value = setting.Value;
        if (value.IsText && value.Span is ['$' or '(', ..])
            return Parse(setting, " If this is meant as plain text, write { literal: ... }.");
        if (value.IsText && NamesVariable(value.Span))
            setting.Warning(
                "This is written as it stands, since only what starts with $ or ( is an expression. Put an expression in parentheses, such as (1 - $n) or (\"Hi $name\"), and plain text under { literal: ... }.",
                "VariableInLiteral"
            );
        if (setting.IsMap && value.AsMap.Count == 1 && value.AsMap.TryFind("literal", out var literal))
            value = literal;
        if (!value.HoldsHostObject)
            return Constant(value);
        ReportNotText(setting);
        return null;
    }

    /// <summary>The result, which may borrow text from the record or from <see cref="Scope.Text"/>.</summary>
    /// <exception cref="DataPipeException">ExpressionFailed, naming the field and value where there is one.</exception>
    [MethodImpl(Hot.Inline)]
    public Value Evaluate(Scope scope)
    {
        if (_reads.Blocks)
            Block.ResetCount();
        return _root.Evaluate(scope);
    }

    /// <summary>The result as a condition: a boolean or the text true or false. Null and blank are false; anything else is an error.</summary>
    [MethodImpl(Hot.Inline)]
    public bool Test(Scope scope) => _root.ToCondition(Evaluate(scope), scope);

    /// <summary>True if one of its fields is an operand of <c>??</c>, which has a use for its absence.</summary>
    public bool HasFallback(string field) => _reads.FieldsWithFallback.Contains(field);

    public override string ToString() => Text;

    private static Expression? Parse(Setting setting, string advice)
    {
        var text = setting.Value.AsString;
        try
        {
            return Parse(text);
        }
        catch (DataPipeException mistake)
        {
            // "$5 off" and "(none)" are more likely text than a slip in an expression.
            var looksLikeText = text is ['$', >= '0' and <= '9', ..] || !text.Contains('$');
            setting.Error(mistake.Reason + (looksLikeText ? advice : ""), mistake.ErrorId);
            return null;
        }
    }

    // A $ before a letter or a brace, and not in the middle of a word as in US$ or pa$word.
    private static bool NamesVariable(ReadOnlySpan<char> text)
    {
        for (var at = 1; at < text.Length - 1; at++)
        {
            if (
                text[at] == '$'
                && !char.IsLetterOrDigit(text[at - 1])
                && (char.IsLetter(text[at + 1]) || text[at + 1] is '{' or '_')
            )
                return true;
        }

        return false;
    }

    private static void ReportNotText(Setting setting) =>
        setting.Error(
            setting.Value.HoldsHostObject
                ? "Expected an expression, found a script block. Write the expression in single quotes, such as '$price * 2', or use a script step."
                : $"Expected an expression, found {setting.Value.KindName}. If it is one, put it in quotes.",
            "InvalidExpression"
        );
}
