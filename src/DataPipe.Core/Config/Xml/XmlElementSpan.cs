using System.Text.RegularExpressions;
using DataPipe.Core.Config.Editing;
using DataPipe.Core.Formats.Xml;

namespace DataPipe.Core.Config.Xml;

/// <summary>An element. The reader tells where its tags start; the inside of its start tag is looked at on demand.</summary>
internal sealed partial class XmlElementSpan(XmlElementSpan? parent, string key) : XmlSpan
{
    private ILookup<string, XmlSpan>? _byKey;

    public XmlElementSpan? Parent => parent;

    public string Key => key;

    /// <summary>The start of its end tag; -1 if it closes itself.</summary>
    public int CloseStart { get; set; } = -1;

    public List<XmlElementSpan>? Children { get; set; }

    /// <summary>The start tag, with the groups <c>name</c> and <c>close</c>, and those of each attribute.</summary>
    public Match StartTag(SourceText source) => Tag().Match(source.Text, Start);

    /// <summary>The position behind the whole element.</summary>
    public int OuterEnd(SourceText source) =>
        CloseStart < 0 ? Start + StartTag(source).Length : source.Text.IndexOf('>', CloseStart) + 1;

    public List<XmlAttributeSpan> Attributes(SourceText source)
    {
        var groups = StartTag(source).Groups;
        return
        [
            .. groups["attribute"]
                .Captures.Zip(groups["quoted"].Captures, (name, quoted) => new XmlAttributeSpan
                    {
                        Key = "@" + XmlNames.ToKey(name.Value),
                        Start = name.Index,
                        ValueStart = quoted.Index + 1,
                        End = quoted.Index + quoted.Length,
                    }),
        ];
    }

    /// <summary>What stands before, between and behind its children.</summary>
    public IEnumerable<XmlTextSpan> Gaps(SourceText source)
    {
        if (CloseStart < 0)
            yield break;
        var start = Start + StartTag(source).Length;
        foreach (var child in Children ?? [])
        {
            yield return new XmlTextSpan { Start = start, End = child.Start };
            start = child.OuterEnd(source);
        }
        yield return new XmlTextSpan { Start = start, End = CloseStart };
    }

    /// <summary>True if it holds text other than the white space that lays its children out.</summary>
    public bool HasWords(SourceText source) =>
        Gaps(source)
            .Any(gap =>
                source.Text.AsSpan(gap.Start..gap.End).ContainsAnyExcept(" \t\r\n")
                && gap.Runs(source).Exists(run => run.ValueSpan.ContainsAnyExcept(" \t\r\n"))
            );

    public override XmlSpan Member(SourceText source, int slot, string? name)
    {
        if (name == XmlNames.TextKey)
            return XmlGroupSpan.Of([
                .. Gaps(source).Where(gap => gap.Runs(source).Exists(run => run.ValueSpan is not "<![CDATA[]]>")),
            ]);
        _byKey ??= Attributes(source)
            .Select(attribute => (attribute.Key, Span: (XmlSpan)attribute))
            .Concat((Children ?? []).Select(child => (child.Key, Span: (XmlSpan)child)))
            .ToLookup(member => member.Key, member => member.Span);
        return XmlGroupSpan.Of([.. _byKey[name!]]);
    }

    [GeneratedRegex(
        """\G<(?<name>[^\s/>]+)(\s+(?<attribute>[^\s=/>]+)\s*=\s*(?<quoted>"[^"]*"|'[^']*'))*(?<close>\s*/?>)""",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex Tag();
}
