using System.Globalization;

namespace DataPipe.Core.Expressions;

/// <summary>Methods of text. As in .NET they heed case; unlike there, a position past the end gives what there is.</summary>
internal static class TextMembers
{
    public static Member[] Create() =>
        [
            new(Receiver.Text, "Trim(characters?)", call => Trim(call, start: true, end: true)),
            new(Receiver.Text, "TrimStart(characters?)", call => Trim(call, start: true, end: false)),
            new(Receiver.Text, "TrimEnd(characters?)", call => Trim(call, start: false, end: true)),
            new(Receiver.Text, "ToUpper()", ToUpper),
            new(Receiver.Text, "ToLower()", ToLower),
            new(Receiver.Text, "ToUpperInvariant()", ToUpper),
            new(Receiver.Text, "ToLowerInvariant()", ToLower),
            new(Receiver.Text, "ToTitleCase()", call =>
                CultureInfo.InvariantCulture.TextInfo.ToTitleCase(ToLower(call).AsString)
            ),
            new(Receiver.Text, "Substring(start, length?)", call =>
                Cut(call.Target, call.Integer(0), call.Has(1) ? call.Integer(1) : int.MaxValue)
            ),
            new(Receiver.Text, "Left(length)", call => Cut(call.Target, 0, call.Integer(0))),
            new(Receiver.Text, "Right(length)", call =>
                Cut(call.Target, Math.Max(0, call.Target.Span.Length - call.Integer(0)), int.MaxValue)
            ),
            new(Receiver.Text, "StartsWith(text)", call => call.Target.Span.StartsWith(call.Text(0).Span)),
            new(Receiver.Text, "EndsWith(text)", call => call.Target.Span.EndsWith(call.Text(0).Span)),
            new(Receiver.Text, "LastIndexOf(text)", call => call.Target.Span.LastIndexOf(call.Text(0).Span)),
            new(Receiver.Text, "Similarity(other)", Similarity),
            new(Receiver.Text, "Replace(old, new)", Replace),
            new(Receiver.Text, "Split(separator?)", Split),
            new(Receiver.Text, "PadLeft(width, character?)", call =>
                call.Target.AsString.PadLeft(Width(call), Padding(call))
            ),
            new(Receiver.Text, "PadRight(width, character?)", call =>
                call.Target.AsString.PadRight(Width(call), Padding(call))
            ),
        ];

    /// <summary>As much of the range as the text has. A cut inside a surrogate pair moves to before it, since half of one cannot be written.</summary>
    public static Value Cut(in Value text, int start, int length)
    {
        var from = Boundary(text.Span, start);
        var to = Boundary(text.Span, (long)start + length);
        return text.Slice(from, to - from);
    }

    private static int Boundary(ReadOnlySpan<char> text, long at) =>
        at >= text.Length ? text.Length
        : at > 0 && char.IsSurrogatePair(text[(int)at - 1], text[(int)at]) ? (int)at - 1
        : (int)at;

    private static Value ToUpper(Invocation call) =>
        call.Scope.Text.Commit(call.Target.Span.ToUpperInvariant(call.Scope.Text.Reserve(call.Target.Span.Length)));

    private static Value ToLower(Invocation call) =>
        call.Scope.Text.Commit(call.Target.Span.ToLowerInvariant(call.Scope.Text.Reserve(call.Target.Span.Length)));

    private static Value Trim(in Invocation call, bool start, bool end)
    {
        // An empty set means white space.
        var characters = call.Has(0) ? call.Text(0).Span : default;
        var text = call.Target.Span;
        var rest = start ? text.TrimStart(characters) : text;
        return call.Target.Slice(text.Length - rest.Length, (end ? rest.TrimEnd(characters) : rest).Length);
    }

    // One less the typing errors for each character of the longer text, to three places.
    private static Value Similarity(Invocation call)
    {
        var one = call.Target.AsString.ToUpperInvariant();
        var other = call.Text(0).AsString.ToUpperInvariant();
        var longer = Math.Max(one.Length, other.Length);
        if (longer > ExpressionLimits.MaxSimilarText)
            throw call.Owner.Expected(
                $"texts of at most {ExpressionLimits.MaxSimilarText} characters to compare",
                one.Length == longer ? call.Target : call.Text(0),
                call.Scope
            );
        return longer == 0
            ? 1
            : Math.Round(1 - ((decimal)EditDistance.Between(one, other) / longer), 3, MidpointRounding.ToZero);
    }

    private static Value Replace(Invocation call)
    {
        var old = call.Text(0);
        var with = call.Text(1);
        var count = old.Span.IsEmpty ? 0 : call.Target.Span.Count(old.Span);
        if (count == 0)
            return call.Target;
        var rest = call.Target.Span;
        var length = ResultSize.CheckText(
            rest.Length + ((long)count * (with.Span.Length - old.Span.Length)),
            call.Owner
        );
        var room = call.Scope.Text.Reserve(length);
        for (; count > 0; count--)
        {
            var at = rest.IndexOf(old.Span);
            rest[..at].CopyTo(room);
            with.Span.CopyTo(room[at..]);
            rest = rest[(at + old.Span.Length)..];
            room = room[(at + with.Span.Length)..];
        }

        rest.CopyTo(room);
        return call.Scope.Text.Commit(length);
    }

    private static Value Split(Invocation call)
    {
        const int Most = ExpressionLimits.MaxValues + 1;
        var parts =
            call.Target.IsBlank ? []
            : call.Has(0) ? call.Target.AsString.Split(call.Text(0).AsString, Most)
            : call.Target.AsString.Split((char[]?)null, Most, StringSplitOptions.RemoveEmptyEntries);
        ResultSize.CheckCount(parts.Length, call.Owner);
        return Value.List(Array.ConvertAll(parts, Value.Text));
    }

    private static int Width(in Invocation call) => ResultSize.CheckText(call.Integer(0), call.Owner);

    private static char Padding(in Invocation call) =>
        !call.Has(1) ? ' '
        : call.Text(1) is var text && text.Span is [var only] ? only
        : throw call.Arguments[1].Expected("one character to pad with", text, call.Scope);
}
