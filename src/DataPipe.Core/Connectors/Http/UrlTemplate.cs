using DataPipe.Core.Hosting;
using DataPipe.Core.Settings;
using DataPipe.Core.Templates;

namespace DataPipe.Core.Connectors.Http;

/// <summary>A URL in which a record's values can change the path's segments and the query's values, and nothing else.</summary>
internal sealed class UrlTemplate(Template template)
{
    public const int MaxLength = 60_000;

    public static string TooLong => $"The URL would be longer than {MaxLength} characters, which is the limit.";

    public Template Template => template;

    /// <summary>The URL for messages: as written, so that it shows no value, and without its query, which may hold a key.</summary>
    public string Name { get; } = template.ToString().Trim().Split('?')[0];

    public static UrlTemplate? Compile(Setting setting, bool withFields)
    {
        if ((withFields ? Template.CompileWithFields(setting) : Template.Compile(setting)) is not { } template)
            return null;

        // What a parameter or variable makes of the URL is known only when the run starts.
        var start = template.Parts.TakeWhile(part => part.Kind != PartKind.Field).ToList();
        if (
            start.Any(part => part.Kind != PartKind.Literal)
            || Mistake(string.Concat(start.Select(part => part.Text)), start.Count < template.Parts.Count)
                is not { } mistake
        )
            return new UrlTemplate(template);
        setting.Error(mistake, "InvalidUrl");
        return null;
    }

    /// <summary>The web address in this text, which may be relative to another; null if it is none.</summary>
    public static Uri? Parse(string text, Uri? relativeTo = null) =>
        text.Length <= MaxLength
        && (
            relativeTo is null
                ? Uri.TryCreate(text, UriKind.Absolute, out var url)
                : Uri.TryCreate(relativeTo, text, out url)
        )
        && url.Scheme is "http" or "https"
            ? url
            : null;

    /// <param name="separator">What joins the keys of a batch; null when there is none.</param>
    public Pattern Bind(RunEnvironment environment, string? separator = null)
    {
        var pattern = new Pattern();
        for (var index = 0; index < template.Parts.Count; index++)
        {
            var part = template.Parts[index];
            var before = pattern.FixedText;
            if (part.Kind == PartKind.Field)
            {
                Check(pattern.Slots.Count == 0 ? Mistake(before, beforeField: true) : null);
                Check(
                    before.Contains('#')
                        ? "A {field} after '#' is never sent. Write a '#' that is part of a value as %23."
                        : null
                );
                pattern.Add(Slot.InText(part.Text, EscapeAfter(before), separator));
                continue;
            }

            var text = template.TextOf(part, environment);
            var inQuery = before.Contains('?');
            if (part.Kind != PartKind.Literal && inQuery && before.LastIndexOf('=') > before.LastIndexOfAny(['?', '&']))
                text = EscapeAfter(before)(text);
            else if (part.Kind != PartKind.Literal)
                text = template.Parts.ElementAtOrDefault(index + 1) is { Kind: PartKind.Literal, Text: ['/', ..] }
                    ? text.Trim().TrimEnd('/')
                    : text.Trim();
            pattern.Add(text, part.IsSecret && inQuery);
        }

        Check(pattern.Slots.Count == 0 ? Mistake(pattern.FixedText, beforeField: false) : null);
        return pattern;
    }

    private static string? Mistake(string start, bool beforeField)
    {
        var host = start.IndexOf("://", StringComparison.Ordinal);
        if (beforeField && (host < 0 || start.IndexOfAny(['/', '?'], host + 3) < 0))
            return "A {field} may stand only in the path or query of a URL that starts with http:// or https://, so that no record can choose the host.";
        return Parse(start) switch
        {
            null => "The URL is not valid. It must start with http:// or https:// and a host.",
            { UserInfo.Length: > 0 } =>
                "The URL holds a user name or password. Give them as auth: { basic: { user: ..., password: ... } }.",
            _ => null,
        };
    }

    private static Func<string, string> EscapeAfter(string before)
    {
        var inPath = !before.Contains('?');

        // In OData's mail eq '{email}' or users('{id}'), the service decodes %27 before it looks for the closing quote.
        var quoted = before.AsSpan(before.LastIndexOfAny(inPath ? ['/'] : ['?', '&']) + 1).Count('\'') % 2 == 1;
        return text =>
            inPath && text is ("" or "." or "..")
                ? throw Slot.Refuse("In a URL's path, an empty value, '.' or '..' would name another resource.")
                : Uri.EscapeDataString(quoted ? text.Replace("'", "''", StringComparison.Ordinal) : text);
    }

    private void Check(string? mistake)
    {
        if (mistake is not null)
            throw template.Error("InvalidUrl", mistake);
    }
}
