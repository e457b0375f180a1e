using System.Text;
using System.Text.RegularExpressions;

namespace DataPipe.Core.Formats.Yaml;

/// <summary>Empties the blank lines in which an editor left a tab, which the scanner would take for indentation.</summary>
internal static partial class YamlBlankLines
{
    /// <summary>Lines keep their numbers. In block text, a tab behind the indentation is content and stays.</summary>
    public static string WithoutTabs(string text)
    {
        if (!text.Contains('\t'))
            return text;
        var result = new StringBuilder(text.Length);
        var followsBlockHeader = false;
        int? blockIndent = null;
        for (var rest = text.AsSpan(); !rest.IsEmpty; )
        {
            var line = rest.IndexOfAny('\r', '\n') is >= 0 and var end ? rest[..end] : rest;
            var lineBreak = rest[line.Length..Math.Min(line.Length + 1, rest.Length)];
            rest = rest[(line.Length + lineBreak.Length)..];
            var indent = line.Length - line.TrimStart(' ').Length;
            if (!line.ContainsAnyExcept(' ', '\t'))
            {
                var stays = followsBlockHeader || indent >= blockIndent || indent == line.Length;
                result.Append(stays ? line : []).Append(lineBreak);
                continue;
            }
            if (followsBlockHeader)
                blockIndent = indent > 0 ? indent : null;
            else if (indent < blockIndent)
                blockIndent = null;
            followsBlockHeader = blockIndent is null && BlockHeader().IsMatch(line);
            if (followsBlockHeader && LeastIndent(line) is { } least)
            {
                blockIndent = least;
                followsBlockHeader = false;
            }
            result.Append(line).Append(lineBreak);
        }
        return result.ToString();
    }

    // Null where the block's first line shows its indentation. A whole document needs none, and |2 states its own.
    private static int? LeastIndent(ReadOnlySpan<char> header)
    {
        if (header.StartsWith("---") || header[0] is '|' or '>' or '!' or '&')
            return 0;
        return IndentIndicator().IsMatch(header) ? 1 : null;
    }

    [GeneratedRegex(@"[|>][+-]?[1-9]")]
    private static partial Regex IndentIndicator();

    [GeneratedRegex(@"(^|\s)[|>][1-9+-]{0,2}([ \t]+#.*|[ \t]*)$")]
    private static partial Regex BlockHeader();
}
