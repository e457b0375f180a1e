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

    /// <param name="traces">The <see cref="ConfigSecrets.TracesIn"/> the document that is edited.</param>
    public static IReadOnlyList<string> Of(SourceText source, IEnumerable<TextEdit> edits, HashSet<string> traces)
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
            var same = before.AsSpan().CommonPrefixLength(after);
            var sameAtEnd = CommonSuffixLength(before[same..], after[same..]);

            // Only a key that stands before the first change is sure to be no part of a secret.
            var key = same > 0 ? "" : Key().Match(source.Text[hunk.Start..hunk.Edits[0].Start]).Value;
            var mask = new Mask(key, hunk.Edits.Exists(edit => edit.IsSecret), TracesBeside(source, hunk, traces));
            shown.AddRange(Show('-', before[same..^sameAtEnd], line + same, mask));
            shown.AddRange(Show('+', after[same..^sameAtEnd], line + same + shift, mask));
            shift += after.Length - before.Length;
        }
        return shown.Count <= MaxLines ? shown : [.. shown[..MaxLines], "... and more"];
    }

    private static int CommonSuffixLength(IEnumerable<string> one, IEnumerable<string> other) =>
        one.Reverse().Zip(other.Reverse()).TakeWhile(pair => pair.First == pair.Second).Count();

    // A line may also hold a secret that no edit touches, and whose name stands on another line.
    private static List<string> TracesBeside(SourceText source, Hunk hunk, HashSet<string> traces)
    {
        var kept = TextEdits.Apply(source, hunk.Edits.Select(edit => edit with { Text = "\n" }), hunk.Start, hunk.End);
        return [.. traces.Where(kept.Contains)];
    }

    private static IEnumerable<string> Show(char sign, string[] lines, int firstLine, Mask mask)
    {
        for (var index = 0; index < Math.Min(lines.Length, mask.HidesAll ? 1 : MaxLines + 1); index++)
        {
            var visible = Utf16.Shorten(lines[index], MaxWidth);
            if (mask.HidesAll || ConfigSecrets.MayBeIn(visible) || mask.Traces.Exists(lines[index].Contains))
                visible = (index == 0 ? mask.Key : "") + Redactor.Mask;
            visible = OneLine.Of(visible.Replace("\t", "    ", StringComparison.Ordinal));
            yield return FormattableString.Invariant($"{sign} {firstLine + index, 4}: {visible}");
        }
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

    /// <summary>Which lines of a hunk are hidden.</summary>
    /// <param name="Key">What may still be shown of the first line.</param>
    /// <param name="Traces">Texts that give a secret away.</param>
    private sealed record Mask(string Key, bool HidesAll, List<string> Traces);

    /// <summary>Whole lines of the old text, and the edits in them.</summary>
    private sealed class Hunk(int start)
    {
        public int Start { get; } = start;

        public int End { get; set; } = start;

        public List<TextEdit> Edits { get; } = [];
    }
}
