using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DataPipe.Core.Formats.Text;

/// <summary>
/// Finds, in order, each line break and each of two more characters. Cells are too short for a search apiece
/// to pay, so 64 characters are compared at once and their hits handed out from a bit mask.
/// </summary>
/// <typeparam name="T"><see cref="byte"/> for UTF-8, <see cref="ushort"/> for UTF-16.</typeparam>
internal ref struct Marks<T>(ReadOnlySpan<T> text, int first, int second)
    where T : unmanaged
{
    private const int Stride = 64;

    private readonly ReadOnlySpan<T> _text = text;
    private readonly int _first = first;
    private readonly int _second = second;
    private int _offset = -Stride;
    private ulong _hits;

    /// <summary>The position of the next mark; the text's length when there is none.</summary>
    [MethodImpl(Hot.Inline)]
    public int Next()
    {
        if (_hits == 0 && !Advance())
            return _text.Length;
        var position = _offset + BitOperations.TrailingZeroCount(_hits);
        _hits &= _hits - 1;
        return position;
    }

    [MethodImpl(Hot.Path)]
    private bool Advance()
    {
        ulong hits = 0;
        while (hits == 0 && _offset + Stride < _text.Length)
        {
            var rest = _text[(_offset += Stride)..];
            var at = 0;
            var length = Math.Min(Stride, rest.Length);

            // Narrowing turns every wide character into 255, so only marks below that can be compared as bytes.
            for (; at + 16 <= length && (_first | _second) < 0x80; at += 16)
            {
                ref var start = ref MemoryMarshal.GetReference(rest);
                var block =
                    typeof(T) == typeof(byte)
                        ? Vector128.LoadUnsafe(ref Unsafe.As<T, byte>(ref start), (nuint)at)
                        : PlainAscii.Narrow(ref Unsafe.As<T, ushort>(ref start), at);
                var found =
                    Vector128.Equals(block, Vector128.Create((byte)_first))
                    | Vector128.Equals(block, Vector128.Create((byte)_second))
                    | Vector128.Equals(block, Vector128.Create((byte)'\n'))
                    | Vector128.Equals(block, Vector128.Create((byte)'\r'));
                hits |= (ulong)found.ExtractMostSignificantBits() << at;
            }

            for (; at < length; at++)
            {
                int unit = typeof(T) == typeof(byte) ? (byte)(object)rest[at] : (ushort)(object)rest[at];
                if (unit == _first || unit == _second || unit is '\n' or '\r')
                    hits |= 1UL << at;
            }
        }

        _hits = hits;
        return hits != 0;
    }
}
