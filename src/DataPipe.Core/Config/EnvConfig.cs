using DataPipe.Core.Config.Editing;
using DataPipe.Core.DotEnv;
using DataPipe.Core.Formats;
using DataPipe.Core.Formats.Json;

namespace DataPipe.Core.Config;

/// <summary>A .env file, edited as <c>Set-DotEnv</c> does it. A reference to a name that the file does not set is left as it is written.</summary>
internal sealed class EnvConfig : EditableDocument
{
    private readonly EnvDocument _document;
    private readonly IReadOnlyList<EnvValue> _values;

    public EnvConfig(SourceText source, ReadRequest request, SavedText saved)
        : base(source, request)
    {
        _document = new EnvDocument(saved, request.Info.Path);
        _values = Resolve(_document.File.Checked(Warn)).Values;
        Documents = [ValueMap.From(_values.Select(value => KeyValuePair.Create(value.Name, (Value)TextOf(value))))];
        IsUntyped = true;

        // The file's encoding has had its warning when it was read.
        void Warn(Finding finding)
        {
            if (finding.Code != "NotUtf8")
                request.Warn(finding.Line, finding.Message);
        }
    }

    public override int MaxLevels => 1;

    public override IEnumerable<string> Secrets => _values.Where(value => value.IsSecret).Select(TextOf);

    public override Value Adapt(in Value value) => value.IsContainer ? JsonFormat.ToText(value) : value.ToText();

    public override long LineOf(IReadOnlyList<int> slots) =>
        slots is [var slot] && slot < _values.Count ? _values[slot].Entry.Line : 0;

    public override void DemandReadable(IReadOnlyList<int> slots)
    {
        if (slots is [var slot] && _values[slot].Failure is { } failure)
            throw failure;
    }

    public override void DemandPortable()
    {
        if (
            _values.FirstOrDefault(value =>
                value.Entry.IsEncrypted || value.ReadsOutside || value.Failure is not null
            ) is
            { } bound
        )
            throw bound.File.Error(
                bound.Entry,
                "CannotMerge",
                "The value is encrypted or refers to a variable outside its file, so it cannot be copied into another. Import-DotEnv loads such files over each other."
            );
    }

    public override void Write(Draft draft, TextEdits edits)
    {
        var settings = SettingsOf(draft);
        var removed = RemovedFrom(draft);
        edits.IsSecret =
            settings.Exists(setting => edits.Secrets.AreIn(ValueMap.Of((setting.Name, setting.Value))))
            || settings.Exists(setting => edits.Secrets.AreInJson(setting.Value))
            || draft.Members.Keys.Any(slot => _values[slot].IsSecret);
        foreach (var splice in EnvEditor.SplicesToSet(_document, settings, encrypt: false, EnvCipher.FromProcess))
            edits.ReplaceExactly(splice.Start, splice.End, splice.Text);
        foreach (var entry in _document.File.Entries.Where(entry => removed.Contains(entry.Name)))
            edits.Remove(entry.Span.Start, entry.Span.End);
    }

    // Values that refer to a changed one are meant to follow it, so the others are compared as they are written.
    public override void Verify(string edited, Draft draft, bool force)
    {
        var read = Resolve(EnvParser.Parse(edited, null).Checked(_ => { }));
        var settings = SettingsOf(draft);
        var asked = settings.Select(setting => setting.Name).Concat(RemovedFrom(draft)).ToHashSet();
        DemandSame(
            read.Values.Count == draft.Result().AsMap.Count
                && settings.TrueForAll(setting =>
                    read[setting.Name] is { } value
                    && (TextOf(value) == setting.Value || value.Entry.Text == setting.Value)
                )
                && _values.All(old => asked.Contains(old.Name) || read[old.Name]?.Entry.Text == old.Entry.Text)
        );
    }

    private static EnvResolver Resolve(EnvFile file) =>
        new EnvResolver(EnvCipher.FromProcess, process: null) { KeepUnset = true }.Add([file]);

    private static string TextOf(EnvValue value) => value.Failure is null ? value.Text : value.Entry.Text;

    private List<(string Name, string Value)> SettingsOf(Draft draft) =>
        [
            .. draft
                .Members.Where(member => member.Value.IsReplaced)
                .Select(member => (_values[member.Key].Name, member.Value.Result().AsString)),
            .. draft.Added.Select(member => (member.Key!, member.Value.AsString)),
        ];

    private HashSet<string> RemovedFrom(Draft draft) =>
        [.. draft.Members.Where(member => member.Value.IsRemoved).Select(member => _values[member.Key].Name)];
}
