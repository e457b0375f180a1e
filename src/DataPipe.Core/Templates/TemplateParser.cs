using System.Text;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Templates;

/// <summary>
/// Splits text at <c>{param:x}</c>, <c>{env:X}</c> and <c>{field}</c>. <c>{{</c> and <c>}}</c> are braces. So is a brace that cannot
/// start a placeholder, because a space, a double quote or <c>}</c> follows: JSON and GraphQL can be pasted as they are.
/// </summary>
internal static class TemplateParser
{
    /// <summary>The parts of a setting's text; null after a mistake, which goes to the setting. The text is not quoted back: it may hold a password.</summary>
    public static List<TemplatePart>? Parse(string text, Setting setting)
    {
        List<TemplatePart> parts = [];
        var literal = new StringBuilder();

        // For each plain brace still open, whether it was doubled. Its closing brace is then doubled too.
        var doubled = new Stack<bool>();
        for (var at = 0; at < text.Length; at++)
        {
            var current = text[at];
            var next = at + 1 < text.Length ? text[at + 1] : ' ';
            if (current == '}')
            {
                at += (!doubled.TryPop(out var wasDoubled) || wasDoubled) && next == '}' ? 1 : 0;
            }
            else if (current == '{' && (next is '{' or '"' or '}' || char.IsWhiteSpace(next)))
            {
                doubled.Push(next == '{');
                at += next == '{' ? 1 : 0;
            }
            else if (current == '{')
            {
                var length = text.AsSpan(at + 1).IndexOfAny("{}\n");
                if (
                    length < 0
                    || text[at + 1 + length] != '}'
                    || Placeholder(text.Substring(at + 1, length)) is not { Text.Length: > 0 } part
                )
                {
                    setting.Error(
                        $"The '{{' at character {at + 1} starts no {{field}}, {{param:name}} or {{env:NAME}}. For a plain brace, write '{{{{'.",
                        "InvalidTemplate"
                    );
                    return null;
                }

                EndLiteral();
                parts.Add(part);
                at += length + 1;
                continue;
            }

            literal.Append(current);
        }

        EndLiteral();
        return parts;

        void EndLiteral()
        {
            if (literal.Length > 0)
                parts.Add(new TemplatePart(PartKind.Literal, literal.ToString()));
            literal.Clear();
        }
    }

    private static TemplatePart Placeholder(string name) =>
        name.StartsWith("param:", StringComparison.OrdinalIgnoreCase)
            ? new(PartKind.Parameter, name["param:".Length..].Trim())
        : name.StartsWith("env:", StringComparison.OrdinalIgnoreCase)
            ? new(PartKind.Variable, name["env:".Length..].Trim())
        : new(PartKind.Field, name.Trim());
}
