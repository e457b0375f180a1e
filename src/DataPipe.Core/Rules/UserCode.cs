namespace DataPipe.Core.Rules;

/// <summary>An expression, script block or class that a user gave as a rule or a condition.</summary>
internal static class UserCode
{
    public static bool IsExpression(in Value value) => value.IsText && value.Span.TrimStart() is ['$' or '(', ..];
}
