using System.Text.RegularExpressions;
using DataPipe.Core.Config.Editing;

namespace DataPipe.Core.Config.Xml;

/// <summary>Where a part of an XML document stands.</summary>
internal abstract class XmlSpan
{
    public int Start { get; init; }

    public int End { get; set; }

    public abstract XmlSpan Member(SourceText source, int slot, string? key);
}

/// <summary>The elements of one name, or the pieces of one element's text, which are read as a list.</summary>
internal sealed class XmlGroupSpan(List<XmlSpan> items) : XmlSpan
{
    public List<XmlSpan> Items => items;

    public static XmlSpan Of(List<XmlSpan> items) =>
        items is [var only] ? only : new XmlGroupSpan(items) { Start = items[0].Start };

    public override XmlSpan Member(SourceText source, int slot, string? key) => items[slot];
}

/// <summary>The content between two tags, which may have comments and CDATA sections in it.</summary>
internal sealed partial class XmlTextSpan : XmlSpan
{
    /// <summary>The stretches that are neither a comment nor a processing instruction.</summary>
    public List<Match> Runs(SourceText source)
    {
        List<Match> runs = [];
        for (var part = Part().Match(source.Text, Start, End - Start); part.Success; part = part.NextMatch())
        {
            if (!part.Groups["aside"].Success)
                runs.Add(part);
        }
        return runs;
    }

    public override XmlSpan Member(SourceText source, int slot, string? key) => this;

    [GeneratedRegex(@"(?<aside><!--.*?-->|<\?.*?\?>)|<!\[CDATA\[.*?\]\]>|[^<]+", RegexOptions.Singleline)]
    private static partial Regex Part();
}

/// <summary>An attribute, from its name to its closing quote.</summary>
internal sealed class XmlAttributeSpan : XmlSpan
{
    public required string Key { get; init; }

    /// <summary>The position behind its opening quote.</summary>
    public int ValueStart { get; init; }

    public override XmlSpan Member(SourceText source, int slot, string? key) => this;
}
