using DataPipe.Core.Config.Editing;
using DataPipe.Core.Formats;

namespace DataPipe.Core.Config;

/// <summary>A document that knows where its values stand in its text, and how to change them there.</summary>
internal abstract class EditableDocument(SourceText source, ReadRequest request) : ConfigDocument
{
    public SourceText Source => source;

    /// <summary>How many keys may lead to a value. The rest of a longer name is one key with dots.</summary>
    public virtual int MaxLevels => Limits.MaxDepth;

    /// <summary>False for INI and .env, which have only a level or two of keys.</summary>
    public bool HasLists => MaxLevels == Limits.MaxDepth;

    /// <summary>True if the format has a second way to write values, which is plainer and fits more places.</summary>
    public virtual bool HasPlainerStyle => false;

    protected ReadRequest Request => request;

    /// <summary>A value as this format will read it back. A date is text in JSON, and everything is in XML.</summary>
    public abstract Value Adapt(in Value value);

    /// <summary>Makes the changes to the text that turn the chosen document into the draft.</summary>
    public abstract void Write(Draft draft, TextEdits edits);

    /// <summary>Parses an edited text, and throws unless it differs from this one by the draft alone.</summary>
    /// <param name="force">Allows changes that reach other places through a YAML anchor.</param>
    public abstract void Verify(string edited, Draft draft, bool force);

    public static DataPipeException Unsafe(string reason, long line = 0) =>
        new("UnsafeEdit", $"The edit cannot be made safely, so the file was left as it is. {reason}") { Line = line };

    protected static void DemandSame(bool isSame)
    {
        if (!isSame)
            throw Unsafe("The new text would not read as was asked.");
    }

    /// <summary>The node at these slots or, where they lead into what is not yet written, the last one on the way.</summary>
    protected TNode NodeAt<TNode>(TNode node, IReadOnlyList<int> slots, Func<TNode, int, string?, TNode> member)
    {
        var value = Root;
        foreach (var slot in slots)
        {
            if (!value.IsContainer || slot >= value.MemberCount())
                break;
            node = member(node, slot, value.KeyAt(slot));
            value = value.MemberAt(slot);
        }
        return node;
    }

    /// <summary>The request for reading an edited text, whose warnings were all given for the old one.</summary>
    protected ReadRequest Quietly() => request with { Options = request.Options with { Warn = null } };
}
