using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Text;

namespace DataPipe.Core.Formats;

/// <summary>Writes text as a JSON string in UTF-8, escaping only what JSON demands.</summary>
internal static class JsonText
{
    private const int LongestEscape = 6;

    public static void Write(ReadOnlySpan<char> text, ByteBuffer into)
    {
        var room = into.GetSpan(text.Length + 2);
        room[0] = (byte)'"';
        var copied = CopyPlain(text, room[1..]);
        if (copied == text.Length)
        {
            room[copied + 1] = (byte)'"';
            into.Advance(copied + 2);
            return;
        }

        into.Advance(copied + 1);
        WriteRest(text[copied..], into);
    }

    // Copies the leading ASCII that needs no escape, eight characters at a time, into room for all of the text.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CopyPlain(ReadOnlySpan<char> text, Span<byte> room)
    {
        ref var source = ref Unsafe.As<char, ushort>(ref MemoryMarshal.GetReference(text));
        ref var target = ref MemoryMarshal.GetReference(room);
        var at = 0;
        for (; Vector128.IsHardwareAccelerated && at + Vector128<ushort>.Count <= text.Length; at += Vector128<ushort>.Count)
        {
            var chars = Vector128.LoadUnsafe(ref source, (nuint)at);
            var special = Vector128.GreaterThan(chars - Vector128.Create((ushort)' '), Vector128.Create((ushort)(0x7F - ' ')))
                | Vector128.Equals(chars, Vector128.Create((ushort)'"'))
                | Vector128.Equals(chars, Vector128.Create((ushort)'\\'));
            if (special != Vector128<ushort>.Zero)
                break;
            Unsafe.WriteUnaligned(ref Unsafe.Add(ref target, at), Vector128.Narrow(chars, chars).AsUInt64().ToScalar());
        }

        for (; at < text.Length && text[at] is >= ' ' and <= '\x7F' and not ('"' or '\\') and var c; at++)
            Unsafe.Add(ref target, at) = (byte)c;
        return at;
    }

    private static void WriteRest(ReadOnlySpan<char> text, ByteBuffer into)
    {
        while (!text.IsEmpty)
        {
            var room = into.GetSpan(text.Length + LongestEscape);
            var used = 1;
            var written = text[0] >= 0x80 && Rune.DecodeFromUtf16(text, out var rune, out used) == System.Buffers.OperationStatus.Done
                ? rune.EncodeToUtf8(room)
                : Escape(text[0], room);
            var copied = CopyPlain(text[used..], room[written..]);
            into.Advance(written + copied);
            text = text[(used + copied)..];
        }

        into.Append((byte)'"');
    }

    private static int Escape(char c, Span<byte> room)
    {
        room[0] = (byte)'\\';
        room[1] = (byte)(c switch { '"' or '\\' => c, '\n' => 'n', '\r' => 'r', '\t' => 't', '\b' => 'b', '\f' => 'f', _ => 'u' });
        if (room[1] != 'u')
            return 2;
        for (var digit = 0; digit < 4; digit++)
            room[2 + digit] = "0123456789abcdef"u8[(c >> (12 - (4 * digit))) & 0xF];
        return LongestEscape;
    }
}
