using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.Json;

/// <summary>
/// Reads a line of JSON whose objects have the keys that were expected, as most lines of a file do, with its text as
/// slices of the line. At anything else it gives up, and the full parser reads the line, learns from it or words the error.
/// Each method takes the position to read at, and returns the one behind what it read, or <see cref="GiveUp"/>.
/// </summary>
/// <param name="whole">The text that the line is in, borrowed from <paramref name="arena"/>.</param>
internal readonly struct JsonLineScanner(Value whole, TextArena arena, List<Value> stack)
{
    private const int GiveUp = -1;
    private const int MaxDepth = 32;

    /// <summary>Reads the object between two offsets into cells, one for each key of the layout.</summary>
    [MethodImpl(Hot.Inline)]
    public bool TryRead(int start, int end, JsonLayout layout, Span<Value> cells)
    {
        var line = whole.Span[..end];
        stack.Clear();
        return Members(line, Take(line, start, '{'), layout, cells, 0) == end;
    }

    [MethodImpl(Hot.Inline)]
    private static int SkipSpaces(ReadOnlySpan<char> line, int at)
    {
        while ((uint)at < (uint)line.Length && line[at] == ' ')
            at++;
        return at;
    }

    [MethodImpl(Hot.Inline)]
    private static int Take(ReadOnlySpan<char> line, int at, char expected) =>
        (uint)(at = SkipSpaces(line, at)) < (uint)line.Length && line[at] == expected ? at + 1 : GiveUp;

    // Every word has at least four characters, which are compared at once; the last four may overlap those before.
    [MethodImpl(Hot.Inline)]
    private static int Take(ReadOnlySpan<char> line, int at, ReadOnlySpan<char> word)
    {
        if (at < 0 || line.Length - at < word.Length)
            return GiveUp;
        var differences = Four(line, at + word.Length - 4) ^ Four(word, word.Length - 4);
        for (var index = 0; index < word.Length - 4; index += 4)
            differences |= Four(line, at + index) ^ Four(word, index);
        return differences == 0 ? at + word.Length : GiveUp;
    }

    [MethodImpl(Hot.Inline)]
    private static long Four(ReadOnlySpan<char> text, int at) =>
        Unsafe.ReadUnaligned<long>(in Unsafe.As<char, byte>(ref Unsafe.Add(ref MemoryMarshal.GetReference(text), at)));

    // From behind an opening quote to behind the closing one, if no escape or control character comes first. Borrowed text has slack.
    [MethodImpl(Hot.Inline)]
    private static int PlainText(ReadOnlySpan<char> line, int at)
    {
        for (; at < line.Length; at += 16)
        {
            var bytes = PlainAscii.Narrow(ref Unsafe.As<char, ushort>(ref MemoryMarshal.GetReference(line)), at);
            var found =
                Vector128.LessThan(bytes, Vector128.Create((byte)' '))
                | Vector128.Equals(bytes, Vector128.Create((byte)'"'))
                | Vector128.Equals(bytes, Vector128.Create((byte)'\\'));
            if (found.ExtractMostSignificantBits() is not 0 and var hits)
                return (at += BitOperations.TrailingZeroCount(hits)) < line.Length && line[at] == '"' ? at + 1 : GiveUp;
        }

        return GiveUp;
    }

    [MethodImpl(Hot.Path)]
    private int Members(ReadOnlySpan<char> line, int at, JsonLayout layout, Span<Value> cells, int depth)
    {
        if (layout.PlainKeys is not { } keys)
            return GiveUp;
        for (var slot = 0; slot < keys.Length; slot++)
        {
            at = SkipSpaces(line, Take(line, SkipSpaces(line, slot == 0 ? at : Take(line, at, ',')), keys[slot]));
            if ((uint)at >= (uint)line.Length)
                return GiveUp;
            if (line[at] == '"' && PlainText(line, at + 1) is > 0 and var end)
            {
                whole.Slice(at + 1, end - at - 2).StoreIn(ref cells[slot]);
                at = end;
            }
            else
            {
                at = Item(line, at, layout.Inner[slot], ref cells[slot], depth);
            }
        }

        return Take(line, at, '}');
    }

    [MethodImpl(Hot.Path)]
    private int Item(ReadOnlySpan<char> line, int at, JsonLayout? inner, ref Value cell, int depth)
    {
        var end = at + 1;
        switch (line[at])
        {
            case '"' when (end = PlainText(line, end)) > 0:
                whole.Slice(at + 1, end - at - 2).StoreIn(ref cell);
                return end;
            case '-' or (>= '0' and <= '9'):
                while ((uint)end < (uint)line.Length && line[end] is not (',' or '}' or ']' or ' '))
                    end++;
                var isNumber = Value.TryParseNumber(line[at..end], out var number);
                number.StoreIn(ref cell);
                return isNumber ? end : GiveUp;
            case '{' when inner is not null && depth < MaxDepth:
                ((Value)arena.Map(inner.Shape, out var members)).StoreIn(ref cell);
                return Members(line, end, inner, members, depth + 1);
            case '[' when depth < MaxDepth:
                return Items(line, end, inner, ref cell, depth + 1);
            case var first:
                (first == 'n' ? default(Value) : first == 't').StoreIn(ref cell);
                return Take(
                    line,
                    at,
                    first == 'n' ? "null"
                        : first == 't' ? "true"
                        : "false"
                );
        }
    }

    [MethodImpl(Hot.Path)]
    private int Items(ReadOnlySpan<char> line, int at, JsonLayout? inner, ref Value cell, int depth)
    {
        var first = stack.Count;
        var item = Value.Null;
        while (Take(line, at, ']') < 0)
        {
            at = SkipSpaces(line, stack.Count == first ? at : Take(line, at, ','));
            if ((uint)at >= (uint)line.Length)
                return GiveUp;
            at = Item(line, at, inner, ref item, depth);
            stack.Add(item);
        }

        var items = new Value[stack.Count - first];
        for (var index = 0; index < items.Length; index++)
            items[index] = stack[first + index];
        CollectionsMarshal.SetCount(stack, first);
        cell = Value.List(items);
        return Take(line, at, ']');
    }
}
