using DataPipe.Core.Config.Editing;
using DataPipe.Core.Config.Ini;
using DataPipe.Core.Config.Json;
using DataPipe.Core.Config.Toml;
using DataPipe.Core.Config.Xml;
using DataPipe.Core.Config.Yaml;
using DataPipe.Core.DotEnv;
using DataPipe.Core.Formats;
using DataPipe.Core.Formats.Text;
using DataPipe.Core.Formats.Xml;

namespace DataPipe.Core.Config;

/// <summary>A config file as it was read: its bytes, its text and its document.</summary>
internal sealed record ConfigFile(string Path, string Format, byte[] Bytes, SavedText Saved, EditableDocument Document)
{
    private static readonly string[] Formats = ["json", "yaml", "toml", "xml", "ini", "dotenv"];

    /// <summary>Reads a file of any format, for its values alone.</summary>
    public static ConfigDocument Read(string path, ReadOptions options, FormatRegistry formats)
    {
        var format = formats.ForPath(path, options.Format);
        if (CanEdit(path, format) && options.Records is null)
            return Open(path, format.Name, options, forEditing: false).Document;
        using var input = InputFile.Open(path, options, formats);
        return ConfigDocument.Of(input);
    }

    public static ConfigFile OpenForEditing(string path, ReadOptions options, FormatRegistry formats)
    {
        var format = formats.ForPath(path, options.Format);
        if (!CanEdit(path, format))
            throw new DataPipeException(
                "UnsupportedFormat",
                $"Only uncompressed files in these built-in formats can be edited: {string.Join(", ", Formats)}."
            )
            {
                File = path,
            };
        return Open(path, format.Name, options, forEditing: true);
    }

    /// <summary>Does work whose errors are about this file.</summary>
    public static T About<T>(string path, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (DataPipeException error)
        {
            error.File ??= path;
            throw;
        }
    }

    /// <summary>True if the file still holds what was read.</summary>
    public bool IsCurrent() => ReadBytes(Path).AsSpan().SequenceEqual(Bytes);

    /// <summary>An edited text in the file's own encoding.</summary>
    public byte[] Encode(string text)
    {
        // Some old code pages have two spellings for one character.
        var isUnicode = Saved.Encoding.WebName.StartsWith("utf-", StringComparison.Ordinal);
        if (!isUnicode && !Saved.ToBytes(Path).AsSpan().SequenceEqual(Bytes))
            throw EditableDocument.Unsafe($"Its bytes would change by being written as {Saved.Encoding.WebName}.");
        var bytes = (Saved with { Text = text }).ToBytes(Path);
        return bytes.Length <= LimitOf(Format) ? bytes : throw SavedText.TooLarge(Path, LimitOf(Format));
    }

    private static bool CanEdit(string path, FormatDescriptor format) =>
        Formats.Contains(format.Name) && !format.NeedsCallerThread && !GzipInput.IsGzipPath(path);

    private static int LimitOf(string format) =>
        format == "dotenv" ? EnvLimits.MaxFileBytes : FormatLimits.MaxDocumentBytes;

    public static byte[] ReadBytes(string path, int limit = FormatLimits.MaxDocumentBytes) =>
        SavedText.ReadBytes(path, limit);

    private static ConfigFile Open(string path, string format, ReadOptions options, bool forEditing) =>
        About(path, () => Parse(path, format, ReadBytes(path, LimitOf(format)), options, forEditing));

    /// <param name="forEditing">Notes where each value stands at once, which spares a second pass.</param>
    public static ConfigFile Parse(string path, string format, byte[] bytes, ReadOptions options, bool forEditing)
    {
        var request = new ReadRequest(new MemoryStream(bytes), options, new InputInfo { Path = path });
        var saved = Decode(bytes, format, request);
        var source = new SourceText(saved.Text, saved.NewLine);
        EditableDocument document = format switch
        {
            "json" => new JsonConfig(source, request),
            "yaml" => new YamlConfig(source, request, forEditing),
            "toml" => new TomlConfig(source, request, forEditing),
            "xml" => new XmlConfig(source, request, saved.Encoding),
            "ini" => new IniConfig(source, request),
            _ => new EnvConfig(source, request, saved),
        };
        return new ConfigFile(path, format, bytes, saved, document);
    }

    // The format's own reader finds the encoding, with its warnings and errors.
    private static SavedText Decode(byte[] bytes, string format, ReadRequest request)
    {
        using (Stream text = format == "xml" ? new XmlSource(request) : new Utf8Input(request))
            text.CopyTo(Stream.Null);
        var encoding = Encodings.Get(Encodings.Get(request.Info.Encoding!).CodePage);
        var mark = Encodings.FromMark(bytes).Length;
        return new SavedText(encoding.GetString(bytes.AsSpan(mark)), encoding, HasBom: mark > 0);
    }
}
