using System.Text;
using DataPipe.Core.Rules.Reading;

namespace DataPipe.Core.Rules.Sanitizers;

/// <summary>Finds tags in one pass, without building a document.</summary>
internal static class HtmlTags
{
    public static string Strip(string html, string[] allowed)
    {
        var text = new StringBuilder(html.Length);
        var at = 0;
        foreach (var tag in Find(html))
        {
            AppendText(text, html.AsSpan(at..tag.Start));
            if (Words.Contains(allowed, tag.Name))
                text.Append(tag.Closes ? "</" : "<").Append(tag.Name).Append('>');
            at = tag.End;
        }

        AppendText(text, html.AsSpan(at));
        return text.ToString();
    }

    /// <summary>The tags, comments and declarations in order. Only a tag has a name.</summary>
    public static IEnumerable<(int Start, int End, string Name, bool Closes)> Find(string html)
    {
        // Nothing that starts past the last closing mark can close, so no search runs to the end in vain twice.
        var lastEnd = html.LastIndexOf('>');
        var lastCommentEnd = html.LastIndexOf("-->", StringComparison.Ordinal);
        var quotesClose = true;
        for (var at = html.IndexOf('<'); at >= 0 && at < lastEnd; at = html.IndexOf('<', at + 1))
        {
            if (!StartsTag(html[at + 1]))
                continue;
            var end =
                html.AsSpan(at).StartsWith("<!--") && at + 2 <= lastCommentEnd
                    ? html.IndexOf("-->", at + 2, StringComparison.Ordinal) + 2
                : quotesClose ? EndOutsideQuotes(html, at)
                : -1;
            if (end < 0)
                (end, quotesClose) = (html.IndexOf('>', at), false);
            var closes = html[at + 1] == '/';
            var name = html.AsSpan((closes ? at + 2 : at + 1)..(end + 1));
            yield return (
                at,
                end + 1,
                char.IsAsciiLetter(name[0]) ? name[..name.IndexOfAny(" \t\r\n\f/>")].ToString() : "",
                closes
            );
            at = end;
        }
    }

    private static bool StartsTag(char c) => char.IsAsciiLetter(c) || c is '/' or '!' or '?';

    // What is left must not form a new tag, as "<<b>script>" would, so a space goes between.
    private static void AppendText(StringBuilder text, ReadOnlySpan<char> part)
    {
        var previous = text.Length > 0 ? text[^1] : ' ';
        foreach (var c in part)
        {
            if (previous == '<' && StartsTag(c))
                text.Append(' ');
            text.Append(previous = c);
        }
    }

    private static int EndOutsideQuotes(string html, int at)
    {
        for (var previous = '<'; at >= 0 && at < html.Length; at++)
        {
            var c = html[at];
            if (c == '>')
                return at;
            if (previous == '=' && c is '"' or '\'' && (at = html.IndexOf(c, at + 1)) < 0)
                break;
            previous = char.IsWhiteSpace(c) ? previous : c;
        }

        return -1;
    }
}
