using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;
using DataPipe.Core.Rules.Reading;
using static DataPipe.Core.Rules.RuleExample;

namespace DataPipe.Core.Rules.Validators;

/// <summary>Checks on the form of internet addresses. None of them touches the network.</summary>
internal static class AddressChecks
{
    // The ASCII characters that RFC 5322 allows in an unquoted local part, dot aside, as a bit each.
    private const ulong AtomBelow64 = 0xA3FF_ACFA_0000_0000;
    private const ulong AtomFrom64 = 0x7FFF_FFFF_C7FF_FFFE;

    public static RuleDescriptor[] Describe() =>
        [
            new(
                "string.email",
                RuleInput.Scalar,
                "The text is an email address of up to 254 characters, with a dotted domain. It is ASCII unless international is set."
            )
            {
                Options = [Option.Flag("international", "Allows letters of any script, before and after the @.")],
                Create = options => Email(options.Flag("international")),
                Examples = () =>
                    [
                        Passes("a@ex.org"),
                        Passes("o'neil+news@mail.ex.org"),
                        Passes("zoë@bücher.example", "{ international: true }"),
                        Fails("zoë@bücher.example"),
                        Fails("a@ex"),
                        Fails("a..b@ex.org"),
                        Fails("\"a@ex.org\\n\""),
                    ],
            },
            new("string.url", RuleInput.Scalar, "The text is an absolute URL with a host and an allowed scheme.")
            {
                Options = [Option.List("schemes", "The schemes allowed.", "http", "https")],
                Create = options => Url(options["schemes"].Texts()),
                Examples = () =>
                    [
                        Passes("https://ex.org"),
                        Fails("ex.org"),
                        Fails("javascript:alert(1)"),
                        Passes("ftp://ex.org/a", "{ schemes: [ftp] }"),
                    ],
            },
            new(
                "string.hostname",
                RuleInput.Scalar,
                "The text is a host name: up to 253 characters, in labels of 1 to 63 letters, digits and inner hyphens."
            )
            {
                Create = _ => Body.CheckText(text => CountLabels(text) > 0, "is not a host name"),
                Examples = () => [Passes("a-b.org"), Fails("a.-b")],
            },
            new(
                "string.ip",
                RuleInput.Scalar,
                "The text is an IP address in full. Short and octal forms of version 4 fail."
            )
            {
                Options = [Option.Choice("version", "The version allowed.", "either", "4", "6")],
                Create = options => Ip(options.Choice("version")),
                Examples = () =>
                    [
                        Passes("192.0.2.1"),
                        Passes("'2001:db8::1'"),
                        Fails("1.2.3"),
                        Fails("192.0.2.1", "{ version: 6 }"),
                    ],
            },
        ];

    private static RuleBody Email(bool international) =>
        [MethodImpl(Hot.Path)]
        (ref value, in _) =>
            IsEmail(value.Span) || (international && IsInternationalEmail(value.AsString))
                ? null
                : "is not an email address";

    // RFC 6531 counts the local part in UTF-8 bytes and the domain in its Punycode form, so the check runs on an ASCII stand-in.
    private static bool IsInternationalEmail(string text)
    {
        var at = text.IndexOf('@');
        if (
            at < 0
            || text.Length > 254
            || !text.EnumerateRunes().All(rune => rune.IsAscii || Rune.IsLetterOrDigit(rune) || Unicode.IsMark(rune))
        )
            return false;
        var local = Encoding.UTF8.GetBytes(text[..at]).Select(part => part < 0x80 ? (char)part : 'x');
        try
        {
            return IsEmail($"{string.Concat(local)}@{new IdnMapping().GetAscii(text[(at + 1)..])}");
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    [MethodImpl(Hot.Path)]
    public static bool IsEmail(ReadOnlySpan<char> text)
    {
        var at = 0;
        var previous = '.';
        for (; at < text.Length && text[at] != '@'; previous = text[at++])
        {
            var c = text[at];
            if (c >= 128 || (((c < 64 ? AtomBelow64 : AtomFrom64) >> c) & 1) == 0 && (c != '.' || previous == '.'))
                return false;
        }

        if (previous == '.' || at > 64 || at == text.Length || text.Length > 254 || CountLabels(text[(at + 1)..]) < 2)
            return false;

        // No top-level domain is all digits.
        return !char.IsAsciiDigit(text[^1]) || text[(text.LastIndexOf('.') + 1)..].ContainsAnyExceptInRange('0', '9');
    }

    // Zero if the text is no host name.
    [MethodImpl(Hot.Path)]
    private static int CountLabels(ReadOnlySpan<char> text)
    {
        var labels = 1;
        var length = 0;
        var previous = '.';
        foreach (var c in text)
        {
            if (char.IsAsciiLetterOrDigit(c) || (c == '-' && length > 0))
            {
                if (++length > 63)
                    return 0;
            }
            else if (c == '.' && previous is not ('.' or '-'))
            {
                labels++;
                length = 0;
            }
            else
            {
                return 0;
            }

            previous = c;
        }

        return previous is '.' or '-' || text.Length > 253 ? 0 : labels;
    }

    // Uri mends spaces and backslashes in silence, so they are refused first.
    public static bool IsUrl(string text, IReadOnlyList<string> schemes) =>
        !text.Any(c => char.IsWhiteSpace(c) || char.IsControl(c) || c == '\\')
        && Uri.TryCreate(text, UriKind.Absolute, out var url)
        && url.Host.Length > 0
        && text.StartsWith(url.Scheme + ":", StringComparison.OrdinalIgnoreCase)
        && schemes.Contains(url.Scheme, StringComparer.OrdinalIgnoreCase);

    private static RuleBody Url(IReadOnlyList<string> schemes) =>
        Body.Check(
            value => IsUrl(value.AsString, schemes),
            $"is not a URL that starts with {string.Join(" or ", schemes)}"
        );

    private static RuleBody Ip(string version) =>
        Body.CheckText(
            text => (version != "6" && IsVersion4(text)) || (version != "4" && IsVersion6(text)),
            version == "either" ? "is not an IP address" : $"is not an IPv{version} address"
        );

    private static bool IsVersion4(ReadOnlySpan<char> text) =>
        text.Length <= 15
        && text.ToString().Split('.') is { Length: 4 } parts
        && parts.All(part =>
            byte.TryParse(part, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            && number.ToString(CultureInfo.InvariantCulture) == part
        );

    private static bool IsVersion6(ReadOnlySpan<char> text) =>
        text.IndexOfAny("[]%/ ") < 0
        && IPAddress.TryParse(text, out var address)
        && address.AddressFamily == AddressFamily.InterNetworkV6;
}
