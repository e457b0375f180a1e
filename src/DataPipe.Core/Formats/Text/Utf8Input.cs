using System.Buffers;
using System.Text;
using System.Text.Unicode;

namespace DataPipe.Core.Formats.Text;

/// <summary>Text in any encoding as valid UTF-8 with no byte order mark. Bytes that cannot be decoded are an error with their line.</summary>
internal sealed class Utf8Input(ReadRequest request) : ForwardStream
{
    private const int BlockBytes = 1 << 16;
    private const int ShownBytes = 60;

    private byte[] _raw = [];
    private byte[] _converted = [];
    private char[] _chars = [];
    private ReadOnlyMemory<byte> _ready;

    // The start of a UTF-8 sequence that the last block cut in two.
    private ReadOnlyMemory<byte> _carried;
    private Decoder? _decoder;
    private bool _mayFallBack;
    private bool _fellBack;
    private bool _sawMultiByte;
    private bool _ended;
    private long _line = 1;

    private static ReadOnlySpan<byte> CellEnds => "\r\n\t,;|\"<>"u8;

    public override int Read(Span<byte> buffer)
    {
        while (_ready.IsEmpty && !_ended)
            Advance();
        var count = Math.Min(buffer.Length, _ready.Length);
        _ready.Span[..count].CopyTo(buffer);
        _ready = _ready[count..];
        return count;
    }

    private static int IncompleteTail(ReadOnlySpan<byte> block)
    {
        for (var length = 1; length <= Math.Min(3, block.Length); length++)
        {
            if (block[^length] >= 0xC0)
                return Rune.DecodeFromUtf8(block[^length..], out _, out _) == OperationStatus.NeedMoreData ? length : 0;
        }

        return 0;
    }

    private void Advance()
    {
        request.Options.Cancellation.ThrowIfCancellationRequested();
        var first = _raw.Length == 0;
        if (first)
            _raw = new byte[
                request.Stream.CanSeek ? Math.Clamp(request.Stream.Length + 1, 1024, BlockBytes) : BlockBytes
            ];
        _carried.CopyTo(_raw);
        var length =
            _carried.Length
            + request.Stream.ReadAtLeast(
                _raw.AsSpan(_carried.Length),
                _raw.Length - _carried.Length,
                throwOnEndOfStream: false
            );
        _carried = default;
        _ended = length < _raw.Length;

        ReadOnlyMemory<byte> block = _raw.AsMemory(0, length);
        if (first)
            block = block[Detect(block.Span)..];
        _ready = _decoder is null ? Check(block) : Convert(block.Span);
        _line += _ready.Span.Count((byte)'\n');
    }

    // A mark outranks a named encoding, which is often a default meant for the other files of a folder.
    private int Detect(ReadOnlySpan<byte> head)
    {
        var (codePage, markLength) = Encodings.FromMark(head);
        var named = request.Options.Encoding is { } name ? Encodings.Get(name).CodePage : 0;
        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..])
            throw new DataPipeException(
                "NotText",
                "This is a workbook or an archive, not text. For a workbook, use -Format xlsx."
            );
        if (codePage == 0)
            codePage = named != 0 ? named : Encodings.FromZeros(head);
        _mayFallBack = codePage == 0;
        if (codePage is 0 or Encodings.Utf8CodePage)
            request.Info.Encoding = "utf-8";
        else
            Use(codePage);
        return markLength;
    }

    private void Use(int codePage)
    {
        var encoding = Encodings.Get(codePage);
        _decoder = encoding.GetDecoder();
        _chars = new char[encoding.GetMaxCharCount(_raw.Length)];
        _converted = new byte[Encoding.UTF8.GetMaxByteCount(_chars.Length)];
        request.Info.Encoding = encoding.WebName;
    }

    private ReadOnlyMemory<byte> Check(ReadOnlyMemory<byte> block)
    {
        if (Ascii.IsValid(block.Span))
            return block;
        var whole = block[..^(_ended ? 0 : IncompleteTail(block.Span))];
        if (Utf8.IsValid(whole.Span))
        {
            _sawMultiByte = _sawMultiByte || !Ascii.IsValid(whole.Span);
            _carried = block[whole.Length..];
            return whole;
        }

        Utf8.ToUtf16(block.Span, new char[block.Length], out var valid, out _, replaceInvalidSequences: false);
        var line = _line + block.Span[..valid].Count((byte)'\n');
        if (!_mayFallBack)
            throw Undecodable(line);
        if (_sawMultiByte || !Ascii.IsValid(block.Span[..valid]))
            throw Invalid(
                line,
                $"Byte 0x{block.Span[valid]:X2} is not UTF-8, though earlier text is. The file is damaged, mixes encodings, or needs -Encoding."
            );

        // All so far was ASCII, which reads the same in both, so nothing has to be read again.
        Use(Encodings.Windows1252);
        _fellBack = true;
        var converted = Convert(block.Span);
        request.Warn(
            line,
            $"The text is not UTF-8, so it was read as Windows-1252. {Excerpt(block.Span, valid)}If accented letters look wrong, name the encoding with -Encoding."
        );
        return converted;
    }

    // Shows a Cyrillic or Japanese file for what it is. Passwords must not be quoted, so it is cut to one cell of the line,
    // and formats that hold settings are left out.
    private string Excerpt(ReadOnlySpan<byte> block, int at)
    {
        if (request.Info.Format is not ("csv" or "tsv" or "fixed" or "lines" or "w3c" or "html" or "jsonl"))
            return "";
        var start = Math.Max(block[..at].LastIndexOfAny(CellEnds) + 1, at - (ShownBytes / 2));
        var line = block[start..Math.Min(block.Length, start + ShownBytes)];
        if (line.IndexOfAny(CellEnds) is >= 0 and var end)
            line = line[..end];
        var shown = Encodings.Get(Encodings.Windows1252).GetString(line).Select(c => char.IsControl(c) ? ' ' : c);
        return $"This line then has '{string.Concat(shown)}'. ";
    }

    private ReadOnlyMemory<byte> Convert(ReadOnlySpan<byte> block)
    {
        // Windows-1252 gives these five no character, so a file that has them is in some other encoding.
        if (
            _fellBack
            && block.IndexOfAny([(byte)0x81, (byte)0x8D, (byte)0x8F, (byte)0x90, (byte)0x9D]) is >= 0 and var unassigned
        )
            throw Invalid(
                _line + block[..unassigned].Count((byte)'\n'),
                "The text is neither UTF-8 nor Windows-1252. Name its encoding with -Encoding."
            );
        try
        {
            var count = _decoder!.GetChars(block, _chars, flush: _ended);
            return _converted.AsMemory(0, Encoding.UTF8.GetBytes(_chars.AsSpan(0, count), _converted));
        }
        catch (DecoderFallbackException error)
        {
            throw Undecodable(_line + block[..Math.Clamp(error.Index, 0, block.Length)].Count((byte)'\n'));
        }
    }

    private DataPipeException Undecodable(long line) =>
        Invalid(
            line,
            $"The bytes are not valid in the encoding {request.Info.Encoding}. The file is damaged, or needs another -Encoding."
        );

    private DataPipeException Invalid(long line, string reason) =>
        new("InvalidEncoding", reason) { File = request.Info.Path, Line = line };
}
