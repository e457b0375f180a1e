namespace DataPipe.Core.Formats;

/// <summary>
/// Reads a line of JSON whose objects have the keys that were expected, as most lines of a file do, with its text as
/// slices of the line. At anything else it gives up, and the full parser reads the line, learns from it or words the error.
/// </summary>
/// <param name="whole">The text that the line is in.</param>
internal ref struct JsonLineScanner(Value whole, List<Value> stack)
{
    private const int MaxDepth = 32;

    private readonly Value _whole = whole;
    private ReadOnlySpan<char> _text;
    private int _at;

    /// <summary>Reads the object between two offsets into cells, one for each key of the layout.</summary>
    [MethodImpl(Hot.Path)]
    public bool TryRead(int start, int end, JsonLayout layout, Span<Value> cells)
    {
        _text = _whole.Span[..end];
        _at = start;
        stack.Clear();
        return Take('{') && TryMembers(layout, cells, 0) && _at == end;
    }

    [MethodImpl(Hot.Inline)]
    private char Peek()
    {
        var text = _text;
        while ((uint)_at < (uint)text.Length && text[_at] == ' ')
            _at++;
        return (uint)_at < (uint)text.Length ? text[_at] : '\0';
    }

    [MethodImpl(Hot.Inline)]
    private bool Take(char expected)
    {
        if (Peek() != expected)
            return false;
        _at++;
        return true;
    }

    [MethodImpl(Hot.Path)]
    private bool Take(string word)
    {
        var rest = _text[_at..];
        if (rest.Length < word.Length)
            return false;
        for (var index = 0; index < word.Length; index++)
        {
            if (rest[index] != word[index])
                return false;
        }

        _at += word.Length;
        return true;
    }

    [MethodImpl(Hot.Path)]
    private bool TryMembers(JsonLayout layout, Span<Value> cells, int depth)
    {
        if (layout.PlainKeys is not { } keys)
            return false;
        for (var slot = 0; slot < keys.Length; slot++)
        {
            if ((slot > 0 && !Take(',')) || Peek() != '"' || !Take(keys[slot]) || !Take(':') || !TryValue(layout.Inner[slot], out cells[slot], depth))
                return false;
        }

        return Take('}');
    }

    [MethodImpl(Hot.Path)]
    private bool TryValue(JsonLayout? inner, out Value value, int depth)
    {
        value = default;
        var first = Peek();
        var text = _text;
        var end = _at + 1;
        switch (first)
        {
            case '"':
                while ((uint)end < (uint)text.Length && text[end] is not ('"' or '\\' or < ' '))
                    end++;
                if ((uint)end >= (uint)text.Length || text[end] != '"')
                    return false;
                value = _whole.Slice(_at + 1, end - _at - 1);
                _at = end + 1;
                return true;
            case '-' or (>= '0' and <= '9'):
                while ((uint)end < (uint)text.Length && text[end] is not (',' or '}' or ']' or ' '))
                    end++;
                var digits = text[_at..end];
                _at = end;
                return Value.TryParseNumber(digits, out value);
            case '{' when inner is not null && depth < MaxDepth:
                _at++;
                var members = new Value[inner.Shape.Count];
                value = new ValueMap(inner.Shape, members);
                return TryMembers(inner, members, depth + 1);
            case '[' when depth < MaxDepth:
                _at++;
                return TryList(inner, out value, depth + 1);
            case 't' or 'f':
                value = first == 't';
                return Take(first == 't' ? "true" : "false");
            default:
                return Take("null");
        }
    }

    [MethodImpl(Hot.Path)]
    private bool TryList(JsonLayout? inner, out Value list, int depth)
    {
        list = default;
        var first = stack.Count;
        while (!Take(']'))
        {
            if ((stack.Count > first && !Take(',')) || !TryValue(inner, out var item, depth))
                return false;
            stack.Add(item);
        }

        var items = new Value[stack.Count - first];
        for (var index = 0; index < items.Length; index++)
            items[index] = stack[first + index];
        System.Runtime.InteropServices.CollectionsMarshal.SetCount(stack, first);
        list = Value.List(items);
        return true;
    }
}
