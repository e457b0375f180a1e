using DataPipe.Core.Hosting;

namespace DataPipe.Core.Expressions;

/// <summary><c>-like</c>, with PowerShell's wildcards: <c>*</c>, <c>?</c>, <c>[a-c]</c> and a backtick to escape one.</summary>
internal sealed class LikeNode(Node input, Node pattern, StringComparison casing) : Node
{
    private const int WorkBetweenChecks = 1 << 20;

    public override Value Evaluate(Scope scope)
    {
        var text = input.ToText(input.Evaluate(scope), scope).Span;
        var wildcard = pattern.ToText(pattern.Evaluate(scope), scope).Span;

        // Only the latest * is ever widened, so the work is at most the product of the two lengths.
        var at = 0;
        var next = 0;
        var afterStar = -1;
        var starEnd = 0;
        var work = 0L;
        var deadline = 0L;
        while (at < text.Length)
        {
            if (work > WorkBetweenChecks)
                (work, deadline) = (0, InTime(deadline, scope));
            if (next < wildcard.Length && wildcard[next] == '*')
                (afterStar, starEnd) = (++next, at);
            else if (next < wildcard.Length && Accept(wildcard, ref next, text[at]))
                at++;
            else if (afterStar >= 0)
                (work, next, at) = (work + next - afterStar + 1, afterStar, ++starEnd);
            else
                return false;
        }

        return !wildcard[next..].ContainsAnyExcept('*');
    }

    // The clock starts at the first check, so that a usual match never reads it.
    private long InTime(long deadline, Scope scope)
    {
        scope.Environment.Cancellation.ThrowIfCancellationRequested();
        var now = Environment.TickCount64;
        return deadline == 0 ? now + (ExpressionLimits.PatternSeconds * 1000)
            : now <= deadline ? deadline
            : throw ExpressionLimits.TooSlow(this);
    }

    private bool Accept(ReadOnlySpan<char> wildcard, ref int next, char found)
    {
        var first = wildcard[next++];
        if (first == '?')
            return true;
        if (first != '[')
            return Fold(first == '`' && next < wildcard.Length ? wildcard[next++] : first) == Fold(found);

        // A ] straight after [ is a member of the set.
        var length = next < wildcard.Length ? wildcard[(next + 1)..].IndexOf(']') + 1 : 0;
        if (length == 0)
            throw pattern.Fail("The wildcard pattern has a [ that is not closed. Write `[ to match the character.");
        var set = wildcard.Slice(next, length);
        next += length + 1;
        for (var at = 0; at < set.Length; at++)
        {
            var low = set[at];
            var high = at + 2 < set.Length && set[at + 1] == '-' ? set[at += 2] : low;
            if ((found >= low && found <= high) || (Fold(found) >= Fold(low) && Fold(found) <= Fold(high)))
                return true;
        }

        return false;
    }

    private char Fold(char letter) => casing == StringComparison.Ordinal ? letter : char.ToUpperInvariant(letter);
}
