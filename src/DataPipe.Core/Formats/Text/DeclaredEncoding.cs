using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace DataPipe.Core.Formats.Text;

/// <summary>
/// The encoding that markup names for itself, unless its bytes are UTF-8: editors and scripts often save a file as
/// that and leave its declaration. Null leaves the choice to <see cref="Utf8Input"/>.
/// </summary>
internal static partial class DeclaredEncoding
{
    private const int AsciiCodePage = 20127;
    private const int Latin1CodePage = 28591;

    /// <param name="head">The start of the file, not cut inside a character.</param>
    public static string? OfXml(ReadOnlySpan<byte> head, ReadRequest request)
    {
        if (NameIn(head, 256, XmlDeclaration()) is not { } name)
            return null;
        var declared = Encodings.Find(name)
            ?? throw new DataPipeException(
                "UnknownEncoding",
                $"The XML declares the encoding '{name}', which is not known. Name the real one with -Encoding."
            )
            {
                Line = 1,
            };
        if (!IsCodePage(declared))
            return null;
        if (!declared.IsSingleByte || Ascii.IsValid(head) || !Utf8.IsValid(head))
            return name;
        request.Warn(
            1,
            $"The XML declares {name} but its bytes are UTF-8, so it was read as UTF-8. If accented letters look wrong, name the encoding with -Encoding."
        );
        return "utf8";
    }

    public static string? OfHtml(ReadOnlySpan<byte> page)
    {
        if (Utf8.IsValid(page) || NameIn(page, 4096, MetaCharset()) is not { } name)
            return null;
        if (Encodings.Find(name) is not { } declared || !IsCodePage(declared))
            return null;
        // The HTML standard reads the label of Latin-1 as Windows-1252.
        return declared.CodePage == Latin1CodePage ? "windows-1252" : name;
    }

    private static string? NameIn(ReadOnlySpan<byte> bytes, int searched, Regex declaration)
    {
        var match = declaration.Match(Encoding.Latin1.GetString(bytes[..Math.Min(bytes.Length, searched)]));
        return match.Success ? match.Groups[1].Value : null;
    }

    // A declaration that can be read byte by byte is not in UTF-16 or UTF-32, whatever it says. ASCII is part of UTF-8.
    private static bool IsCodePage(Encoding declared) =>
        declared.CodePage is not (Encodings.Utf8CodePage or AsciiCodePage) && declared.GetByteCount("<") == 1;

    [GeneratedRegex("""^\s*<\?xml\s[^>]*?encoding\s*=\s*["']([^"'>]+)["']""")]
    private static partial Regex XmlDeclaration();

    [GeneratedRegex(
        """<meta[^<>]*charset\s*=\s*["']?([\w-]+)""",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex MetaCharset();
}
