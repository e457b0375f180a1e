using DataPipe.Core.Config.Editing;
using DataPipe.Core.Formats.Xml;

namespace DataPipe.Core.Config.Xml;

/// <summary>Changes XML in place. An element is never written anew: its attributes, text and children are edited. Its comments stay.</summary>
internal sealed class XmlEditor(TextEdits edits, XmlMarkup markup) : NodeEditor<XmlSpan>(edits)
{
    private readonly Dictionary<XmlElementSpan, bool> _hasWords = [];

    protected override long LineOf(XmlSpan node) => Source.LineOf(node.Start);

    protected override XmlSpan Member(XmlSpan container, int slot, string? key) => container.Member(Source, slot, key);

    protected override void Change(XmlSpan node, in Value old, in Value wanted)
    {
        if (old == wanted)
            return;
        if (node is XmlGroupSpan || (node is XmlElementSpan { Parent: not null } && wanted.Kind == ValueKind.List))
        {
            var group = node as XmlGroupSpan ?? new XmlGroupSpan([node]);
            EditMembers(group, Draft.Between(Value.List(old.AsItems()), Value.List(wanted.AsItems())));
        }
        else if (node is XmlElementSpan && wanted.Kind == ValueKind.Map)
        {
            EditMembers(node, Draft.Between(XmlMeaning.MapOf(old), wanted));
        }
        else
        {
            ReplaceWhole(node, old, wanted);
        }
    }

    protected override void Replace(XmlSpan node, in Value old, in Value value)
    {
        if (node is XmlAttributeSpan attribute)
            Edits.Replace(attribute.ValueStart, attribute.End - 1, markup.Escape(value, Source[attribute.End - 1]));
        else if (node is XmlTextSpan text)
            SetText(text, value);
        else
            LeaveOnlyText((XmlElementSpan)node, value);
    }

    protected override void ChangeMembers(
        XmlSpan container,
        List<XmlSpan> removed,
        List<(string? Key, Value Value)> added
    )
    {
        removed.ForEach(Remove);
        if (added.Count == 0)
            return;
        if (container is XmlGroupSpan group)
        {
            if (group.Items[^1] is not XmlElementSpan last)
                throw new DataPipeException("UnsupportedValue", "A piece of text cannot be added between elements.");
            AddBehind(last, added.ConvertAll(item => (last.Key, Value.List([item.Value]))), keepsLayout: true);
            return;
        }

        var element = (XmlElementSpan)container;
        var members = added.ConvertAll(member => (Key: member.Key!, member.Value));
        AddAttributes(element, members.FindAll(member => XmlMarkup.IsAttribute(member.Key)));
        AddContent(
            element,
            string.Concat(
                members.Where(member => member.Key == XmlNames.TextKey).Select(member => markup.Escape(member.Value))
            ),
            members.FindAll(member => member.Key != XmlNames.TextKey && !XmlMarkup.IsAttribute(member.Key)),
            removed
        );
    }

    private bool HasWords(XmlElementSpan element)
    {
        if (!_hasWords.TryGetValue(element, out var hasWords))
            _hasWords[element] = hasWords = element.HasWords(Source);
        return hasWords;
    }

    /// <summary>The indentation of an element that has a line of its own; else null, as beside text.</summary>
    private string? IndentOf(XmlElementSpan element) =>
        Source.StartsLine(element.Start) && (element.Parent is null || !HasWords(element.Parent))
            ? Source.IndentOf(element.Start)
            : null;

    /// <summary>The end of the line, if only white space and comments that end on it follow the position; else -1.</summary>
    private int BlankLineEnd(int at)
    {
        at = Source.SkipSpaces(at);
        while (Source.Text.AsSpan(at).StartsWith("<!--"))
        {
            var end = Source.Text.IndexOf("-->", at, StringComparison.Ordinal) + "-->".Length;
            if (Source.HasLineBreak(at, end))
                return -1;
            at = Source.SkipSpaces(end);
        }
        return Source.IsLineEnd(at) ? at : -1;
    }

    private void LeaveOnlyText(XmlElementSpan element, in Value value)
    {
        var text = markup.Escape(value);
        element.Attributes(Source).ForEach(Remove);
        element.Children?.ForEach(Remove);
        if (element.Children is not null)
            SetTextAtEnd(element, text, isAlone: true);
        else if (element.CloseStart >= 0)
            SetText(element.Gaps(Source).Single(), value);
        else if (text.Length > 0)
            Open(element, text);
    }

    // Comments stay. The first run that holds words takes the text, in CDATA again if it was and can be.
    private void SetText(XmlTextSpan gap, in Value value)
    {
        var text = markup.Escape(value);
        var runs = gap.Runs(Source);
        var main = runs.Find(run => !run.ValueSpan.IsWhiteSpace()) ?? runs.FirstOrDefault();
        if (main is null)
            Edits.Insert(gap.End, text);
        else if (
            main.ValueSpan[0] == '<'
            && text.Length > 0
            && !text.Contains("&#", StringComparison.Ordinal)
            && !value.Span.Contains("]]>", StringComparison.Ordinal)
        )
            text = $"<![CDATA[{value.AsString}]]>";
        foreach (var run in runs)
            Edits.Replace(run.Index, run.Index + run.Length, run == main ? text : "");
    }

    private void Remove(XmlSpan node)
    {
        switch (node)
        {
            case XmlGroupSpan group:
                group.Items.ForEach(Remove);
                break;
            case XmlTextSpan text:
                SetText(text, "");
                break;
            case XmlElementSpan element
                when IndentOf(element) is not null && BlankLineEnd(element.OuterEnd(Source)) is >= 0 and var end:
                Edits.RemoveLines(element.Start, end);
                break;
            case XmlElementSpan element:
                Edits.Remove(element.Start, element.OuterEnd(Source));
                break;
            default:
                Edits.Remove(Source.Text.AsSpan(0, node.Start).TrimEnd().Length, node.End);
                break;
        }
    }

    private void AddAttributes(XmlElementSpan element, List<(string Key, Value Value)> attributes)
    {
        var last = element.Attributes(Source).LastOrDefault();
        var gap = last is not null && Source.StartsLine(last.Start) ? "\n" + Source.IndentOf(last.Start) : " ";
        var quote = last is null ? markup.Quote : Source[last.End - 1];
        Edits.Insert(
            element.StartTag(Source).Groups["close"].Index,
            string.Concat(attributes.Select(attribute => gap + markup.Attribute(attribute.Key, attribute.Value, quote)))
        );
    }

    private void AddContent(
        XmlElementSpan element,
        string text,
        List<(string Key, Value Value)> children,
        List<XmlSpan> removed
    )
    {
        if (element.Children is [.., var last])
        {
            AddBehind(last, children, keepsLayout: text.Length == 0);
            SetTextAtEnd(element, text, isAlone: text.Length > 0 && children.Count == 0 && removed.Count > 0);
            return;
        }

        var outer = text.Length > 0 || HasWords(element) ? null : IndentOf(element);
        var inner = outer is null ? null : outer + markup.Step;
        var elements = Elements(children, inner);
        if (elements.Count == 0 && text.Length == 0)
            return;
        var content = inner is null ? text + string.Concat(elements) : inner + string.Join("\n" + inner, elements);
        if (element.CloseStart < 0)
            Open(element, inner is null ? content : $"\n{content}\n{outer}");
        else if (inner is not null && Source.StartsLine(element.CloseStart))
            Edits.InsertLinesBefore(element.CloseStart, content);
        else if (elements.Count == 0)
            SetTextAtEnd(element, text, isAlone: true);
        else
            Edits.Insert(element.CloseStart, inner is null ? content : $"\n{content}\n{outer}");
    }

    /// <param name="isAlone">True if the text takes the place of all content, so that the white space in it must go.</param>
    private void SetTextAtEnd(XmlElementSpan element, string text, bool isAlone)
    {
        if (isAlone)
        {
            foreach (var gap in element.Gaps(Source))
                SetText(gap, "");
        }
        Edits.Insert(element.CloseStart, text);
    }

    private void AddBehind(XmlElementSpan sibling, List<(string Key, Value Value)> members, bool keepsLayout)
    {
        var indent = keepsLayout ? IndentOf(sibling) : null;
        var elements = Elements(members, indent);
        var end = sibling.OuterEnd(Source);
        if (elements.Count == 0)
            return;
        if (indent is not null && BlankLineEnd(end) is >= 0 and var lineEnd)
            Edits.InsertLinesAfter(lineEnd, indent + string.Join("\n" + indent, elements));
        else
            Edits.Insert(
                end,
                string.Concat(elements.Select(element => indent is null ? element : $"\n{indent}{element}"))
            );
    }

    private List<string> Elements(List<(string Key, Value Value)> members, string? indent) =>
        [.. members.SelectMany(member => markup.Elements(member.Key, member.Value, indent))];

    // <a /> becomes <a>content</a>.
    private void Open(XmlElementSpan element, string content)
    {
        var tag = element.StartTag(Source);
        var close = tag.Groups["close"];
        Edits.Replace(close.Index, close.Index + close.Length, $">{content}</{tag.Groups["name"].Value}>");
    }
}
