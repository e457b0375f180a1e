namespace DataPipe.Core.Formats;

/// <summary>What the items given to a writer amount to.</summary>
internal enum ItemLayout
{
    /// <summary>The items of one list, however few.</summary>
    List,

    /// <summary>Exactly one item, which is the whole document.</summary>
    Single,

    /// <summary>Several documents. A format that has no such thing writes a list.</summary>
    Documents,
}
