using System.Runtime.ExceptionServices;
using DataPipe.Core.Rules.Reading;
using Ganss.Xss;

namespace DataPipe.Core.Rules.Sanitizers;

/// <summary>The only place that names HtmlSanitizer, which therefore loads with the first html_purify.</summary>
internal static class HtmlPurifier
{
    public const int MaxLength = 1 << 20;
    public const int MaxTags = 10_000;
    public const int MaxOpenTags = 256;

    // A parser opens such tags as <b> again in each later paragraph until they are closed, so a small text can give millions.
    public const int MaxReopened = 30_000;

    // The library recurses once per level, and only its parser knows the true depth. This much holds MaxTags levels.
    private const int StackBytes = 64 << 20;

    // Their content is code or settings, not text.
    private static readonly string[] Active =
    [
        "script",
        "style",
        "template",
        "noscript",
        "iframe",
        "object",
        "embed",
        "noembed",
        "noframes",
        "title",
        "base",
        "meta",
        "link",
    ];

    // These need no end tag, and do not nest.
    private static readonly string[] SelfEnding =
    [
        "",
        "area",
        "br",
        "col",
        "dd",
        "dt",
        "hr",
        "img",
        "input",
        "li",
        "link",
        "meta",
        "option",
        "p",
        "source",
        "td",
        "th",
        "tr",
        "wbr",
    ];

    private static readonly string[] Formatting =
    [
        "a",
        "b",
        "big",
        "code",
        "em",
        "font",
        "i",
        "nobr",
        "s",
        "small",
        "strike",
        "strong",
        "tt",
        "u",
    ];

    public static RuleBody Create(string[] tags, RuleOptions options)
    {
        var attributes = options["attributes"].Texts();
        foreach (
            var name in tags.Where(tag => Words.Contains(Active, tag))
                .Concat(
                    attributes.Where(name =>
                        name.StartsWith("on", StringComparison.OrdinalIgnoreCase) && name != "open"
                    )
                )
        )
            options.Given.Error($"html_purify cannot allow '{name}': its result would not be safe.");

        var sanitizer = new HtmlSanitizer { KeepChildNodes = true };
        sanitizer.AllowedTags.Clear();
        sanitizer.AllowedTags.UnionWith(tags);
        sanitizer.AllowedAttributes.Clear();
        sanitizer.AllowedAttributes.UnionWith(attributes);
        sanitizer.AllowedSchemes.Add("mailto");
        sanitizer.RemovingTag += (_, removal) =>
        {
            if (Words.Contains(Active, removal.Tag.LocalName))
                removal.Tag.TextContent = "";
        };
        return (ref value, in _) =>
        {
            var html = value.AsString;
            var marks = html.AsSpan().Count('<');
            if (html.Length > MaxLength || marks > MaxTags)
                return $"has more than {MaxLength} characters or {MaxTags} tags, which is the limit";
            if (marks > MaxOpenTags && NestsTooDeep(html))
                return $"leaves too many tags open at once: the limit is {MaxOpenTags}, and less in a long text";
            value = marks > MaxOpenTags ? OnLargeStack(() => Sanitize(sanitizer, html)) : Sanitize(sanitizer, html);
            return null;
        };
    }

    private static string Sanitize(HtmlSanitizer sanitizer, string html)
    {
        try
        {
            return sanitizer.Sanitize(html).Trim();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            // One broken fragment must cost its record, not the run.
            throw new DataPipeException("InvalidHtml", "The HTML is too broken to be made safe.", error);
        }
    }

    private static bool NestsTooDeep(string html)
    {
        var open = new List<string>();
        var formatting = 0;
        var reopened = 0;
        foreach (var (_, end, name, closes) in HtmlTags.Find(html))
        {
            var formats = Words.Contains(Formatting, name);
            var before = open.Count;
            if (
                closes
                && open.FindLastIndex(known => known.Equals(name, StringComparison.OrdinalIgnoreCase))
                    is >= 0
                        and var at
            )
                open.RemoveAt(at);
            else if (!closes && (formats || html[end - 2] != '/') && !Words.Contains(SelfEnding, name))
                open.Add(name);
            formatting += formats ? open.Count - before : 0;
            if (open.Count > MaxOpenTags || (reopened += formatting) > MaxReopened)
                return true;
        }

        return false;
    }

    private static string OnLargeStack(Func<string> work)
    {
        var result = "";
        ExceptionDispatchInfo? failure = null;
        var thread = new Thread(
            () =>
            {
                try
                {
                    result = work();
                }
                catch (Exception error)
                {
                    failure = ExceptionDispatchInfo.Capture(error);
                }
            },
            StackBytes
        );
        thread.Start();
        thread.Join();
        failure?.Throw();
        return result;
    }
}
