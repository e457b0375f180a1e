using System.Text.RegularExpressions;
using DataPipe.Core.Secrets;

namespace DataPipe.Core.Config.Editing;

/// <summary>Shows edits as the lines that go and come, each with its number.</summary>
internal static partial class EditPreview
{
    private const int MaxLines = 200;
    private const int MaxWidth = 400;

    /// <summary>With more of its line than this on either side, as in minified JSON, an edit is shown by itself.</summary>
    private const int MaxContext = 200;

    public static IReadOnlyList<string> Of(SourceText source, IEnumerable<TextEdit> edits)
    {
        List<string> shown = [];
        var counted = 0;
        var line = 1;
        var shift = 0;
        foreach (var hunk in Hunks(source, edits))
        {
            if (shown.Count > MaxLines)
                break;
            line += source.Text.AsSpan(counted, hunk.Start - counted).Count(source.NewLine[^1]);
            counted = hunk.Start;
            var before = LinesOf(source.Text[hunk.Start..hunk.End]);
            var after = LinesOf(TextEdits.Apply(source, hunk.Edits, hunk.Start, hunk.End));
            shown.AddRange(Show(source, hunk, before, after, line, shift));
            shift += after.Length - before.Length;
        }
        return shown.Count <= MaxLines ? shown : [.. shown[..MaxLines], "... and more"];
    }

    private static IEnumerable<string> Show(
        SourceText source,
        Hunk hunk,
        string[] before,
        string[] after,
        int line,
        int shift
    )
    {
        var same = before.AsSpan().CommonPrefixLength(after);
        var sameAtEnd = Enumerable
            .Reverse(before[same..])
            .Zip(Enumerable.Reverse(after[same..]))
            .TakeWhile(pair => pair.First == pair.Second)
            .Count();
        before = before[same..^sameAtEnd];
        after = after[same..^sameAtEnd];

        // Only a key that stands before the first change is sure to be no part of a secret.
        var unchanged = same > 0 ? "" : source.Text[hunk.Start..hunk.Edits[0].Start];
        var masked = Key().Match(unchanged).Value + Redactor.Mask;
        var isSecret = hunk.Edits.Exists(edit => edit.IsSecret);
        return Side('-', before, line + same).Concat(Side('+', after, line + same + shift));

        IEnumerable<string> Side(char sign, string[] lines, int first) =>
            lines
                .Take(isSecret ? 1 : MaxLines + 1)
                .Select(
                    (text, index) =>
                    {
                        var visible = Utf16.Shorten(text, MaxWidth);
                        if (isSecret || ConfigSecrets.MayBeIn(visible))
                            visible = index == 0 ? masked : Redactor.Mask;
                        return FormattableString.Invariant(
                            $"{sign} {first + index, 4}: {OneLine.Of(visible.Replace("\t", "    ", StringComparison.Ordinal))}"
                        );
                    }
                );
    }

    // Edits that touch the same line are shown together.
    private static List<Hunk> Hunks(SourceText source, IEnumerable<TextEdit> edits)
    {
        List<Hunk> hunks = [];
        foreach (var edit in edits.TakeWhile(_ => hunks.Count <= MaxLines))
        {
            var (start, end) = LinesAround(source, edit);
            if (hunks.Count == 0 || start >= hunks[^1].End)
                hunks.Add(new Hunk(start));
            hunks[^1].End = Math.Max(hunks[^1].End, end);
            hunks[^1].Edits.Add(edit);
        }
        return hunks;
    }

    private static (int Start, int End) LinesAround(SourceText source, TextEdit edit)
    {
        var start = source.LineStart(edit.Start);
        var isWholeLines = start == edit.Start && source[edit.End - 1] is '\0' or '\n' && edit.Text is [] or [.., '\n'];
        var end = isWholeLines ? edit.End : source.NextLine(edit.End);
        return edit.Start - start > MaxContext || end - edit.End > MaxContext ? (edit.Start, edit.End) : (start, end);
    }

    private static string[] LinesOf(string text)
    {
        var lines = text.Split(["\r\n", "\n", "\r"], StringSplitOptions.None);
        return lines[^1].Length == 0 ? lines[..^1] : lines;
    }

    [GeneratedRegex("""^[ \t-]{0,80}(["']?[\w.-]{1,80}["']?[ \t]*[:=][ \t]*|<[\w.:-]{1,80}[> ])?""")]
    private static partial Regex Key();

    /// <summary>Whole lines of the old text, and the edits in them.</summary>
    private sealed class Hunk(int start)
    {
        public int Start { get; } = start;

        public int End { get; set; } = start;

        public List<TextEdit> Edits { get; } = [];
    }
}
