using System.Text;
using System.Text.RegularExpressions;
using DataPipe.Core.Files;

namespace DataPipe.Core.DotEnv;

/// <summary>Makes a .env.example: a file's names and comments without its values.</summary>
internal static partial class EnvExample
{
    public const string DefaultName = ".env.example";

    public static EnvDocument From(EnvDocument source)
    {
        var text = source.Saved.Text;
        var newLine = source.Saved.NewLine;
        var example = new StringBuilder(
            $"# Auto-generated from {OneLine.Of(Path.GetFileName(source.File.Path) ?? EnvSource.DefaultName)} — do not edit manually.\n# Copy to .env and fill in the values.\n\n"
        );
        HashSet<string> seen = [];
        var at = 0;
        foreach (var entry in source.File.Entries)
        {
            AppendComments(example, text[at..entry.Span.Start]);
            at = entry.Span.End;
            var comment = WithoutSecret(text[entry.Span.Tail..at].Trim(), out _);
            if (seen.Add(entry.Name))
                example.Append(entry.Name).Append(comment.Length > 0 ? "= " : "=").Append(comment).Append('\n');
        }

        AppendComments(example, text[at..]);
        return new EnvDocument(SavedText.Of(example.Replace("\n", newLine).ToString()), null);
    }

    /// <summary>Refuses a target whose values would be lost: the source, or without <paramref name="force"/> a file with values that is not named as an example.</summary>
    public static void CheckTarget(string source, string target, bool force)
    {
        if (!File.Exists(target))
            return;
        if (RealPath.Same(Path.GetFullPath(source), Path.GetFullPath(target)))
            throw new DataPipeException("WouldLoseValues", "The example would replace the file that it is made from.")
            {
                File = target,
            };
        if (
            !force
            && !target.EndsWith(".example", StringComparison.OrdinalIgnoreCase)
            && EnvDocument.Read(target).File is var old
            && (old.Findings.Count > 0 || old.Entries.Any(entry => entry.Text.Length > 0))
        )
            throw new DataPipeException(
                "WouldLoseValues",
                "The file holds values that the example would replace. Force it, or name another."
            )
            {
                File = target,
            };
    }

    private static void AppendComments(StringBuilder example, string lines)
    {
        char? open = null;
        using var reader = new StringReader(lines);
        while (reader.ReadLine() is { } line)
        {
            if (open is { } quote && line.Contains('#'))
                open = line.Contains(quote) ? null : quote;
            else
                example.Append(WithoutSecret(line, out open)).Append('\n');
        }
    }

    /// <summary>An old secret is often commented out rather than deleted.</summary>
    /// <param name="open">The quote that the secret leaves open, if it goes on in the next comment lines.</param>
    private static string WithoutSecret(string comment, out char? open)
    {
        open = null;
        if (
            CommentedAssignment().Match(comment) is not { Success: true } match
            || comment[match.Length..].Trim() is var value && !EnvSecrets.Matches(match.Groups["name"].Value, value)
        )
            return comment;
        if (value is ['"' or '\'', ..] && value.IndexOf(value[0], 1) < 0)
            open = value[0];
        return match.Value;
    }

    [GeneratedRegex(@"^(?>[\s#]+)(export(?>\s+))?(?<name>(?>[\w.-]+))(?>\s*)=")]
    private static partial Regex CommentedAssignment();
}
