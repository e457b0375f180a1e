using DataPipe.Core.Config.Editing;
using DataPipe.Core.Files;

namespace DataPipe.Core.Config;

/// <summary>A change to a file that has been worked out and verified, and is not yet saved.</summary>
internal sealed class ConfigEdit
{
    private readonly TextEdits _edits;

    private ConfigEdit(ConfigFile file, TextEdits edits, byte[] bytes)
    {
        File = file;
        Bytes = bytes;
        _edits = edits;
    }

    private ConfigFile File { get; }

    public byte[] Bytes { get; }

    public bool ChangesFile => !Bytes.AsSpan().SequenceEqual(File.Bytes);

    /// <summary>The lines that change, with their numbers and without secrets.</summary>
    public IReadOnlyList<string> Preview() =>
        EditPreview.Of(File.Document.Source, _edits.InOrder(), _edits.Secrets.TracesIn(File.Document.Root));

    public static ConfigEdit Plan(ConfigFile file, EditOptions options, Action<DraftEditor> change) =>
        ConfigFile.About(file.Path, () =>
        {
            file.Document.Choose(options.Document);
            var editor = new DraftEditor(file.Document);
            change(editor);
            try
            {
                return Plan(file, options, editor.Draft, plainly: false);
            }
            catch (DataPipeException error) when (error.ErrorId == "UnsafeEdit" && file.Document.HasPlainerStyle)
            {
                return Plan(file, options, editor.Draft, plainly: true);
            }
        });

    /// <summary>Writes the result, whole or not at all, unless the target already holds it.</summary>
    /// <param name="planAgain">Used if another editor has changed the file since it was read.</param>
    /// <param name="ownerOnly">Makes a new target readable by its owner alone.</param>
    public void Save(string target, Func<ConfigEdit> planAgain, bool ownerOnly, CancellationToken cancellation)
    {
        var inPlace = RealPath.Same(target, File.Path);
        if (inPlace && !ChangesFile)
            return;
        using var turn = WriteLock.TakeForEdit(target, cancellation);
        var edit = inPlace && !File.IsCurrent() ? planAgain() : this;
        if (inPlace ? !edit.ChangesFile : Holds(target, edit.Bytes))
            return;
        cancellation.ThrowIfCancellationRequested();
        StagedFile.WriteAll(target, edit.Bytes, ownerOnly);
    }

    private static bool Holds(string path, byte[] bytes) =>
        new FileInfo(path) is { Exists: true, Length: > 0 } old
        && old.Length == bytes.Length
        && ConfigFile.ReadBytes(path).AsSpan().SequenceEqual(bytes);

    private static ConfigEdit Plan(ConfigFile file, EditOptions options, Draft draft, bool plainly)
    {
        var document = file.Document;
        var secrets = new ConfigSecrets(options.Secrets.Concat(document.Secrets).ToHashSet());
        var edits = new TextEdits(document.Source, secrets) { Plainly = plainly };
        document.Write(draft, edits);
        if (edits.IsEmpty)
            return new ConfigEdit(file, edits, file.Bytes);

        var text = edits.Apply();
        try
        {
            document.Verify(text, draft, options.Force);
        }
        catch (DataPipeException error) when (error.ErrorId is not ("UnsafeEdit" or "SharedByAnchor"))
        {
            // A parser's message may quote the text.
            throw EditableDocument.Unsafe(
                $"The new text would not be valid. {(edits.HasSecret ? "" : error.Reason)}".TrimEnd(),
                edits.FirstLine
            );
        }
        catch (DataPipeException error) when (error.Line == 0)
        {
            error.Line = edits.FirstLine;
            throw;
        }

        return new ConfigEdit(file, edits, file.Encode(text));
    }
}
