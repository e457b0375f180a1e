using Tomlyn.Parsing;
using Tomlyn.Syntax;

namespace DataPipe.Core.Formats.Toml;

/// <summary>Tomlyn's tokens, without spaces and comments, and the values of those that are scalars. The first fault throws.</summary>
internal sealed class TomlTokens(string text, ReadRequest request)
{
    private const char Replacement = '\uFFFD';

    // Tomlyn takes U+FFFD for a sign of bad bytes. It gets a noncharacter that the text lacks, which is turned back.
    private readonly TomlLexer _lexer = TomlLexer.Create(
        text.Replace(Replacement, StandIn(text)),
        new TomlLexerOptions { DecodeScalars = true }
    );
    private readonly char _standIn = StandIn(text);
    private int _forgiven;
    private bool _warned;

    public TokenKind Kind { get; private set; }

    public int Line { get; private set; } = 1;

    /// <summary>The offset of the current token.</summary>
    public int Start => _lexer.Current.Start.Offset;

    /// <summary>The offset behind the current token.</summary>
    public int End => _lexer.Current.End.Offset + 1;

    private string StringValue => (_lexer.Current.StringValue ?? "").Replace(_standIn, Replacement);

    private string Source => _lexer.GetText(_lexer.Current) ?? "";

    /// <summary>Moves on to where a key or a table's header may stand.</summary>
    public TokenKind NextInKey(bool skipLines = false) => Next(TomlLexerMode.Key, skipLines);

    /// <summary>Moves on to where a value may stand, or the punctuation after one.</summary>
    public TokenKind NextInValue(bool skipLines = false) => Next(TomlLexerMode.Value, skipLines);

    public string ReadKey() =>
        Kind switch
        {
            TokenKind.BasicKey => Source,
            TokenKind.String or TokenKind.StringLiteral => StringValue,
            _ => throw Expected("a key", " A key with characters other than A-Z, 0-9, _ and - needs quotes."),
        };

    public Value ReadScalar() =>
        Kind switch
        {
            TokenKind.String or TokenKind.StringMulti or TokenKind.StringLiteral or TokenKind.StringLiteralMulti =>
                StringValue,
            TokenKind.True or TokenKind.False => Kind == TokenKind.True,
            TokenKind.Infinite or TokenKind.PositiveInfinite => Value.Number(double.PositiveInfinity),
            TokenKind.NegativeInfinite => Value.Number(double.NegativeInfinity),
            TokenKind.Nan or TokenKind.PositiveNan or TokenKind.NegativeNan => Value.Number(double.NaN),
            TokenKind.IntegerHexa or TokenKind.IntegerOctal or TokenKind.IntegerBinary => _lexer.Current.Data
            <= long.MaxValue
                ? Value.Number((long)_lexer.Current.Data).WithSourceSpelling(Source)
                : throw Fault("The integer does not fit in 64 bits. Put it in quotes."),
            TokenKind.Integer or TokenKind.Float => ReadNumber(Source),
            TokenKind.OffsetDateTimeByZ
            or TokenKind.OffsetDateTimeByNumber
            or TokenKind.LocalDateTime
            or TokenKind.LocalDate
            or TokenKind.LocalTime => ReadDate(),
            _ => throw Expected("a value", " Text needs quotes, and true and false are written in lower case."),
        };

    public DataPipeException Expected(string what, string hint = "") =>
        Fault(
            $"Expected {what}, but found {Kind switch { TokenKind.Eof => "the end of the file", TokenKind.NewLine => "the end of the line", _ => Value.Text(Source).Describe() }}.{PasteHint() ?? hint}"
        );

    private static char StandIn(string text)
    {
        for (var c = '\uFDD0'; c <= '\uFDEF' && text.Contains(Replacement); c++)
        {
            if (!text.Contains(c) && !text.Contains($"{(int)c:X4}", StringComparison.OrdinalIgnoreCase))
                return c;
        }
        return Replacement;
    }

    private string? PasteHint() =>
        PastedText.Cause(text.Split('\n', Line + 1).ElementAtOrDefault(Line - 1)) is { } cause ? " " + cause : null;

    private DataPipeException Fault(string reason) => new("InvalidToml", reason) { Line = Line };

    private TokenKind Next(TomlLexerMode mode, bool skipLines)
    {
        _lexer.Mode = mode;
        do
        {
            request.Options.Cancellation.ThrowIfCancellationRequested();
            Kind = MoveNext() ? _lexer.Current.Kind : TokenKind.Eof;
            Line = Kind == TokenKind.Eof ? Line : _lexer.Current.Start.Line + 1;
            if (_lexer.HasErrors && _lexer.Errors.ElementAtOrDefault(_forgiven) is { } error)
                Judge(error);
        } while (Kind is TokenKind.Whitespaces or TokenKind.Comment || (skipLines && Kind == TokenKind.NewLine));
        return Kind;
    }

    private bool MoveNext()
    {
        try
        {
            return _lexer.MoveNext();
        }
        catch (ArgumentException)
        {
            // Tomlyn throws this while it words its message about an escape that the end of the file cuts short.
            throw Fault("The file ends in the middle of a value, or an escape names no character.");
        }
    }

    // Tomlyn refuses some valid times, such as one with nanoseconds and an offset.
    private void Judge(DiagnosticMessage error)
    {
        if (_lexer.Mode == TomlLexerMode.Value && Kind != TokenKind.Eof && TomlDates.TryParse(Source, out _, out _))
        {
            Kind = TokenKind.LocalDateTime;
            _forgiven = _lexer.Errors.Count();
            return;
        }

        var hint =
            error.Message.Contains("escape", StringComparison.OrdinalIgnoreCase)
                ? " Put text with backslashes, such as a Windows path, in single quotes."
            : error.Message.Contains("\\r", StringComparison.Ordinal) ? " TOML ends its lines with LF or CR LF."
            : char.IsAsciiDigit(Source.FirstOrDefault()) ? " If it is text, put it in quotes."
            : "";
        Line = Math.Max(Line, error.Span.Start.Line + 1);
        throw Fault($"{(error.Message.Length > 200 ? error.Message[..200] : error.Message).TrimEnd('.')}.{hint}");
    }

    // From the source rather than the token's double, which has lost the spelling and perhaps some digits.
    private Value ReadNumber(string source) =>
        Value.TryParseNumber(source, out var number) ? number
        : Value.TryParseNumber(source.Replace("_", "", StringComparison.Ordinal).TrimStart('+'), out number)
            ? number.WithSourceSpelling(source)
        : throw Expected("a number", " If it is text, put it in quotes.");

    private Value ReadDate()
    {
        if (!TomlDates.TryParse(Source, out var date, out var cut))
            throw Expected("a date or time such as 2024-03-01T09:30:00Z");
        if (cut)
            request.WarnOnce(
                ref _warned,
                Line,
                "A time has more than seven decimals, and the rest were cut off. To keep them, put it in quotes."
            );
        return date;
    }
}
