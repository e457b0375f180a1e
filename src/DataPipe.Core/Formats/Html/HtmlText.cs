using System.Text;
using AngleSharp.Dom;

namespace DataPipe.Core.Formats.Html;

/// <summary>The text of an element as a browser shows it: runs of white space are one space, and blocks and <c>br</c> start lines.</summary>
internal sealed class HtmlText
{
    private readonly StringBuilder _text = new();

    // The space or line break that is due if more text follows.
    private char? _pending;
    private bool _hasKeptSpace;

    public static string Of(IElement element)
    {
        var reader = new HtmlText();
        reader.AppendChildren(element, KeepsSpace(element));
        var text = reader._text.ToString();
        // Pages pad cells, and fill empty ones, with no-break spaces.
        return reader._hasKeptSpace ? text : text.Trim();
    }

    public static bool IsHidden(IElement element) =>
        element.LocalName is "script" or "style" or "template"
        || element.HasAttribute("hidden")
        || HasStyle(element, "display:none");

    private static bool KeepsSpace(IElement element) =>
        element.LocalName == "pre" || HasStyle(element, "white-space:pre");

    private static bool HasStyle(IElement element, string declaration) =>
        element.GetAttribute("style") is { } style
        && style.Replace(" ", "", StringComparison.Ordinal).Contains(declaration, StringComparison.OrdinalIgnoreCase);

    private static char? BreakAround(IElement element) =>
        element.LocalName switch
        {
            "p" or "div" or "li" or "tr" or "pre" or "dt" or "dd" or "hr" or "blockquote" => '\n',
            ['h', >= '1' and <= '6'] => '\n',
            "td" or "th" => ' ',
            _ => null,
        };

    private void AppendChildren(INode parent, bool keepsSpace)
    {
        _hasKeptSpace |= keepsSpace;
        foreach (var node in parent.ChildNodes)
        {
            if (node is IText text)
                Append(text.Data, keepsSpace);
            else if (node is IElement element && !IsHidden(element))
                Append(element, keepsSpace);
        }
    }

    private void Append(IElement element, bool keepsSpace)
    {
        if (element.LocalName == "br")
        {
            _text.Append('\n');
            _pending = null;
            return;
        }
        Separate(BreakAround(element));
        AppendChildren(element, keepsSpace || KeepsSpace(element));
        Separate(BreakAround(element));
    }

    private void Append(string text, bool keepsSpace)
    {
        foreach (var c in text)
        {
            if (!keepsSpace && c is ' ' or '\t' or '\n' or '\r' or '\f')
            {
                Separate(' ');
                continue;
            }
            if (_pending is { } separator && _text.Length > 0 && _text[^1] != '\n')
                _text.Append(separator);
            _pending = null;
            _text.Append(c);
        }
    }

    private void Separate(char? separator)
    {
        if (separator is not null && _pending != '\n')
            _pending = separator;
    }
}
