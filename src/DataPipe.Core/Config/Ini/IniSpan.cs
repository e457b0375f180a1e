using DataPipe.Core.Formats.Ini;

namespace DataPipe.Core.Config.Ini;

/// <summary>All the lines that make up the document, one section or one entry. Each of the last two may be repeated.</summary>
/// <param name="Sections">None for an entry. The document has all of them, the one with no name first.</param>
internal sealed record IniSpan(
    IniSpan? Parent,
    string? Key,
    IReadOnlyList<IniSection> Sections,
    IReadOnlyList<IniEntry> Entries
)
{
    private ILookup<string, IniEntry>? _entries;
    private ILookup<string?, IniSection>? _sections;

    public int Line => Sections is [var first, ..] ? first.Line : Entries[^1].Line;

    public static IniSpan Of(IniDocument document) => new(null, null, document.Sections, document.Sections[0].Entries);

    public IniSpan Member(string key)
    {
        _entries ??= Entries.ToLookup(entry => entry.Name);
        if (_entries.Contains(key))
            return new IniSpan(this, key, [], [.. _entries[key]]);
        _sections ??= Sections.ToLookup(section => section.Name);
        return new IniSpan(this, key, [.. _sections[key]], [.. _sections[key].SelectMany(section => section.Entries)]);
    }
}
