using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DataPipe.Core.Formats;

/// <summary>
/// Finds, in order, each line break and each of two more characters. Cells are too short for a search apiece
/// to pay, so 64 characters are compared at once and their hits handed out from a bit mask.
/// </summary>
/// <typeparam name="T"><see cref="byte"/> for UTF-8, <see cref="ushort"/> for UTF-16.</typeparam>
internal ref struct Marks<T>(ReadOnlySpan<T> text, T first, T second)
    where T : unmanaged, IBinaryInteger<T>
{
    private const int Stride = 64;

    private readonly ReadOnlySpan<T> _text = text;
    private int _offset = -Stride;
    private ulong _hits;

    /// <summary>The position of the next mark; the text's length when there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Next()
    {
        if (_hits == 0 && !Advance())
            return _text.Length;
        var position = _offset + BitOperations.TrailingZeroCount(_hits);
        _hits &= _hits - 1;
        return position;
    }

    private bool Advance()
    {
        var (lineFeed, carriageReturn) = (T.CreateTruncating('\n'), T.CreateTruncating('\r'));
        ulong hits = 0;
        while (hits == 0 && _offset + Stride < _text.Length)
        {
            var rest = _text[(_offset += Stride)..];
            var (at, length) = (0, Math.Min(Stride, rest.Length));
            for (; at + Vector128<T>.Count <= length; at += Vector128<T>.Count)
            {
                var block = Vector128.LoadUnsafe(ref MemoryMarshal.GetReference(rest), (nuint)at);
                var found = Vector128.Equals(block, Vector128.Create(first)) | Vector128.Equals(block, Vector128.Create(second))
                    | Vector128.Equals(block, Vector128.Create(lineFeed)) | Vector128.Equals(block, Vector128.Create(carriageReturn));
                hits |= (ulong)found.ExtractMostSignificantBits() << at;
            }

            for (; at < length; at++)
            {
                if (rest[at] == first || rest[at] == second || rest[at] == lineFeed || rest[at] == carriageReturn)
                    hits |= 1UL << at;
            }
        }

        _hits = hits;
        return hits != 0;
    }
}
