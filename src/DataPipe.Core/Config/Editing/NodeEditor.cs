namespace DataPipe.Core.Config.Editing;

/// <summary>
/// Walks a draft beside the nodes that say where its values stand, and asks the format for the smallest edits: a map
/// that replaces a map is changed key by key, so that what stays keeps its comments.
/// </summary>
internal abstract class NodeEditor<TNode>(TextEdits edits)
    where TNode : class
{
    // True below a key that is named like a secret.
    private bool _hidden;

    protected TextEdits Edits => edits;

    protected SourceText Source => edits.Source;

    public void Apply(TNode node, Draft draft)
    {
        if (draft.IsReplaced)
            Change(node, draft.Old, draft.Result());
        else if (draft.Old.IsContainer)
            EditMembers(node, draft);
    }

    /// <summary>The node of a member, by its key in a map and by its slot in a list.</summary>
    protected abstract TNode Member(TNode container, int slot, string? key);

    protected abstract long LineOf(TNode node);

    /// <summary>Writes a value in the place of the node's.</summary>
    protected abstract void Replace(TNode node, in Value old, in Value value);

    /// <summary>Takes members out, and adds others behind the last.</summary>
    protected abstract void ChangeMembers(TNode container, List<TNode> removed, List<(string? Key, Value Value)> added);

    /// <summary>False where the container must be written anew for members to come or go.</summary>
    protected virtual bool CanChangeMembers(TNode container, List<TNode> removed) => true;

    /// <summary>Makes the node hold another value, with as little change to its text as can be.</summary>
    protected virtual void Change(TNode node, in Value old, in Value wanted)
    {
        if (old == wanted)
            return;
        if (old.IsContainer && old.Kind == wanted.Kind)
            EditMembers(node, Draft.Between(old, wanted));
        else
            ReplaceWhole(node, old, wanted);
    }

    /// <summary>True for a member that the container has without writing it, and that is set by adding it.</summary>
    protected virtual bool IsInherited(TNode container, string? key) => false;

    /// <summary>The node that holds a container's members, which is another where the container is an alias.</summary>
    protected virtual TNode Written(TNode container) => container;

    protected void ReplaceWhole(TNode node, in Value old, in Value wanted)
    {
        edits.IsSecret = _hidden || edits.Secrets.AreIn(old) || edits.Secrets.AreIn(wanted);
        try
        {
            Replace(node, old, wanted);
        }
        catch (DataPipeException error) when (error.Line == 0)
        {
            error.Line = LineOf(node);
            throw;
        }
    }

    protected void EditMembers(TNode node, Draft draft)
    {
        node = Written(node);
        var old = draft.Old;
        var result = draft.Result();
        var gone = draft.Members.Where(member => member.Value.IsRemoved).Select(member => member.Key).ToList();
        var removed = gone.ConvertAll(slot => Member(node, slot, old.KeyAt(slot)));
        var added = draft.Added;
        if (removed.Count + added.Count > 0 && !CanChangeMembers(node, removed))
        {
            ReplaceWhole(node, old, result);
            return;
        }

        var wasHidden = _hidden;
        foreach (var (slot, member) in draft.Members.Where(member => !member.Value.IsRemoved))
        {
            var key = old.KeyAt(slot);
            _hidden = wasHidden || Hides(old, key) || Hides(result, key);
            if (!member.IsReplaced || !IsInherited(node, key))
                Apply(Member(node, slot, key), member);
            else if (member.Result() != member.Old)
                added.Add((key, member.Result()));
        }

        _hidden = wasHidden;
        if (removed.Count + added.Count == 0)
            return;
        edits.IsSecret =
            _hidden
            || gone.Exists(slot => Hides(old, old.KeyAt(slot)) || edits.Secrets.AreIn(old.MemberAt(slot)))
            || added.Exists(member => Hides(result, member.Key) || edits.Secrets.AreIn(member.Value));
        try
        {
            ChangeMembers(node, removed, added);
        }
        catch (DataPipeException error) when (error.Line == 0)
        {
            error.Line = LineOf(node);
            throw;
        }
    }

    private bool Hides(in Value container, string? key) => key is not null && edits.Secrets.Hides(container.AsMap, key);
}
