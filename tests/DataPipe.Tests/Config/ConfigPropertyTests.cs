using System.Text;
using System.Text.RegularExpressions;
using DataPipe.Core.Config;
using DataPipe.Core.Config.Xml;
using DataPipe.Core.Formats.Json;
using DataPipe.Core.Formats.Yaml;
using DataPipe.Tests.Formats.Documents;
using Tomlyn.Parsing;
using Tomlyn.Syntax;
using YamlDotNet.Core;

namespace DataPipe.Tests.Config;

/// <summary>After a random edit a file reads as expected and the bytes outside the value are the same, or the edit is refused.</summary>
public sealed partial class ConfigPropertyTests(ITestOutputHelper output)
{
    private const int EditsPerText = 8;

    [Theory]
    [InlineData("json", 0)]
    [InlineData("toml", 0)]
    [InlineData("yaml", 0.05)]
    public void Edits_of_the_public_suite_change_nothing_else(string format, double mayRefuse)
    {
        var folder = TestFiles.Shared($"data/{format}");
        var texts = JsonFormat
            .Parse(File.ReadAllBytes(Path.Combine(folder, "index.json")))
            .AsList.Where(test => test.AsMap["valid"].AsBoolean)
            .Select(test =>
                Encoding.UTF8.GetString(File.ReadAllBytes(Path.Combine(folder, test.AsMap["input"].AsString)))
            );
        Check(
            format,
            texts.SelectMany(text => new[] { text, text.Replace("\r\n", "\n").Replace("\n", "\r\n") }),
            mayRefuse
        );
    }

    [Theory]
    [InlineData("xml")]
    [InlineData("ini")]
    public void Edits_of_generated_files_change_nothing_else(string format)
    {
        var files = new GeneratedConfigs(new Random(22));
        Check(format, Enumerable.Range(0, 300).Select(_ => format == "xml" ? files.Xml() : files.Ini()), mayRefuse: 0);
    }

    private void Check(string format, IEnumerable<string> texts, double mayRefuse)
    {
        var random = new Random(7);
        var count = 0;
        List<string> refused = [];
        List<string> wrong = [];
        foreach (var text in texts)
        {
            var documents = TryRead(format, text);
            var editable = Enumerable.Range(0, documents.Count).Where(index => documents[index].IsContainer).ToList();
            for (var round = 0; editable.Count > 0 && round < EditsPerText; round++, count++)
            {
                var chosen = editable[random.Next(editable.Count)];
                var edit = RandomEdit.Of(format, documents[chosen], random);
                var options = new EditOptions { Document = Indexes.Key(chosen) };
                var about = $"{edit.Kind} {edit.Name} {edit.Value.Describe()} in {Escaped(text)}";
                try
                {
                    var edited = Edit.Apply(format, text, edit.Make, options);
                    Value[] expected =
                    [
                        .. documents.Select((document, index) => index == chosen ? edit.Expected : document),
                    ];
                    if (
                        (ReadsWrongly(format, edited, expected) ?? ChangesMore(format, text, edited, edit, options)) is
                        { } fault
                    )
                        wrong.Add($"{fault}: {about}\n    gave {Escaped(edited)}");
                }
                catch (DataPipeException error)
                {
                    refused.Add($"{error.ErrorId}: {about}");
                }
            }
        }

        output.WriteLine($"{format}: {count} edits, {refused.Count} refused.");
        Assert.InRange(count, 1000, int.MaxValue);
        Assert.True(wrong.Count == 0, string.Join('\n', wrong.Take(5)));
        Assert.True(refused.Count <= count * mayRefuse, string.Join('\n', refused.Take(5)));
    }

    private static string Escaped(string text) => OneLine.Of(text);

    // By the reader of Import-DataPipeFile. The few valid cases that it cannot read are listed in PublicSuiteTests.
    private static IReadOnlyList<Value> TryRead(string format, string text)
    {
        try
        {
            return format == "yaml" ? YamlFormat.Parse(text) : [Document.Read(format, text)];
        }
        catch (DataPipeException)
        {
            return [];
        }
    }

    private static string ReadsWrongly(string format, string edited, Value[] expected)
    {
        var read = TryRead(format, edited);
        var isSame =
            format == "xml" ? read is [var only] && XmlMeaning.Same(expected[0], only) : read.SequenceEqual(expected);
        return isSame ? null : "Reads wrongly";
    }

    private static string ChangesMore(string format, string text, string edited, RandomEdit edit, EditOptions options)
    {
        // Where a container is emptied or was empty, its own text changes, as from "a:" to "a: {}".
        var members = edit.Parent.Members.Count;
        var rewritesParent =
            (edit.Kind == EditKind.Add && members == 0) || (edit.Kind == EditKind.Remove && members == 1);
        var lostComments = Comments(format, text).Except(Comments(format, edited)).ToList();
        if (edit.Kind == EditKind.Remove)
        {
            if (!rewritesParent && !IsSubsequence(edited, text))
                return "A removal wrote something";
            return edit.Old.IsContainer || lostComments.Count <= MostCommentsOfOneEntry(format)
                ? null
                : "Comments were lost";
        }

        if (lostComments.Count > 0 && !edit.Old.IsContainer)
            return "Comments were lost";
        if (edit.Kind == EditKind.Set)
            return
                edit.Value == RandomEdit.Word
                && !edit.Old.IsContainer
                && !OnlyTheValueDiffers(format, text, edited, edit.Old)
                ? "More than the value differs"
                : null;

        // To take a member, <a/> must be opened, and the pair in [a: b] needs braces.
        if (rewritesParent)
            return null;
        if (!IsSubsequence(format == "xml" ? SelfClosing().Replace(text, ">") : text, edited))
            return "An addition took something away";
        var gotBraces = edited.Count(c => c == '{') > text.Count(c => c == '{');
        if (edit.Value.IsContainer || gotBraces || format is not ("json" or "yaml"))
            return null;
        var undone = Edit.Apply(format, edited, editor => editor.Remove(ConfigName.Parse(edit.Name)), options);
        return undone.TrimEnd() == text.TrimEnd() ? null : "Removing what was added did not restore the text";
    }

    // One behind the value; in XML one more inside the element and one in front of its text; INI may repeat an entry.
    private static int MostCommentsOfOneEntry(string format) => format is "xml" or "ini" ? 3 : 2;

    // The new text is the old one with one stretch swapped for the word, and that stretch spells the old value.
    private static bool OnlyTheValueDiffers(string format, string text, string edited, Value old)
    {
        // A value with no text of its own needs a space, a colon or an end tag as well.
        if (old.IsBlank && format is "yaml" or "xml" or "ini")
            return IsSubsequence(Blanks().Replace(text, ""), edited);

        // The lines of a block text follow its header, and a tag goes with the kind that it names.
        if (
            format == "yaml"
            && (
                old.Style is Core.Values.ScalarStyle.Literal or Core.Values.ScalarStyle.Folded
                || !old.IsText && text.Contains('!')
            )
        )
            return IsSubsequence(NewBlock().Replace(edited, ""), text);
        var word = NewWord().Match(edited);
        var before = edited[..word.Index];
        var after = edited[(word.Index + word.Length)..];
        if (!text.StartsWith(before, StringComparison.Ordinal) || !text.EndsWith(after, StringComparison.Ordinal))
            return false;
        var stretch = text[before.Length..^after.Length];
        return format switch
        {
            "json" => stretch == stretch.Trim()
                && Document.Read(format, stretch.Insert(0, "{\"v\":") + "}").AsMap["v"] == old,
            "toml" => stretch == stretch.Trim() && Document.Read(format, "v=" + stretch).AsMap["v"] == old,
            "xml" => !stretch.Replace("<c>", "").Contains('<'),
            _ => stretch == stretch.Trim(' ', '\t'),
        };
    }

    private static bool IsSubsequence(string part, string whole)
    {
        var found = 0;
        foreach (var c in whole)
            found += found < part.Length && part[found] == c ? 1 : 0;
        return found == part.Length;
    }

    // Found by the libraries' own scanners. The JSON suite has none.
    private static List<string> Comments(string format, string text)
    {
        List<string> comments = [];
        if (format == "yaml")
        {
            for (var scanner = new Scanner(new StringReader(text), skipComments: false); scanner.MoveNext(); )
                comments.AddRange(
                    scanner.Current is YamlDotNet.Core.Tokens.Comment comment ? [comment.Value.Trim()] : []
                );
        }
        else if (format == "toml")
        {
            var lexer = TomlLexer.Create(text);
            lexer.Mode = TomlLexerMode.Value;
            while (lexer.MoveNext())
                comments.AddRange(lexer.Current.Kind == TokenKind.Comment ? [lexer.GetText(lexer.Current)] : []);
        }
        else
        {
            comments.AddRange(GeneratedComment().Matches(text).Select(comment => comment.Value));
        }
        return comments;
    }

    [GeneratedRegex(@"\s|/>|''|""""|![^\s,]*|[|>][+-]?|null|~")]
    private static partial Regex Blanks();

    [GeneratedRegex(@"[|>]-|\s*[""']?" + RandomEdit.Word + @"[""']?")]
    private static partial Regex NewBlock();

    [GeneratedRegex(" ?/>")]
    private static partial Regex SelfClosing();

    [GeneratedRegex(@"(?<=<!-- |; )c\d+")]
    private static partial Regex GeneratedComment();

    [GeneratedRegex("([\"']?)" + RandomEdit.Word + @"\1")]
    private static partial Regex NewWord();
}
