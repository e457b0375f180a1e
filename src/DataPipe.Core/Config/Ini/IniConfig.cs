using DataPipe.Core.Config.Editing;
using DataPipe.Core.Formats;
using DataPipe.Core.Formats.Ini;

namespace DataPipe.Core.Config.Ini;

/// <summary>INI: entries of text, at the top or in a section.</summary>
internal sealed class IniConfig : EditableDocument
{
    private readonly IniDocument _document;

    public IniConfig(SourceText source, ReadRequest request)
        : base(source, request)
    {
        _document = IniDocument.Parse(source.Text, request.Warn);
        Documents = [_document.ToMap(request.Warn)];
        IsUntyped = true;
    }

    public override int MaxLevels => 2;

    private IniSpan Top => field ??= IniSpan.Of(_document);

    public override Value Adapt(in Value value) => value.WithScalars(scalar => scalar.ToText());

    public override long LineOf(IReadOnlyList<int> slots) =>
        NodeAt(Top, slots, (node, _, key) => node.Member(key!)).Line;

    public override void Write(Draft draft, TextEdits edits)
    {
        var editor = new IniEditor(edits, _document);
        editor.Apply(Top, draft);
        editor.Finish();
    }

    public override void Verify(string edited, Draft draft, bool force) =>
        DemandSame(IniDocument.Parse(edited).ToMap() == draft.Result());
}
