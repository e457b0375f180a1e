using System.Runtime.CompilerServices;

namespace DataPipe.Core.Values;

internal enum ValueKind : byte
{
    Null,
    Boolean,
    Number,
    Text,
    DateTime,
    Binary,
    List,
    Map,

    /// <summary>A host object in settings, such as a script block. Never in data.</summary>
    Opaque,
}

/// <summary>How a scalar was quoted in its source, for formats that write it back the same way.</summary>
internal enum ScalarStyle : byte
{
    Unknown,
    Plain,
    SingleQuoted,
    DoubleQuoted,
    Literal,
    Folded,
}

/// <summary>
/// The one value model between formats, objects and the engine. Immutable; scalars need no allocation.
/// Text may be <em>borrowed</em> from a batch's <see cref="TextArena"/>, and is then valid only until that
/// batch is reused: call <see cref="Detach"/> on any value that is kept longer.
/// </summary>
internal readonly partial struct Value
{
    private const byte Borrowed = 1;

    private readonly object? _ref;
    private readonly long _bits;
    private readonly int _extent;
    private readonly byte _form;

    private Value(ValueKind kind, object? reference, long bits = 0, int extent = 0, byte form = 0)
    {
        Kind = kind;
        _ref = reference;
        _bits = bits;
        _extent = extent;
        _form = form;
    }

    public static Value Null => default;

    public ValueKind Kind { get; }

    public ScalarStyle Style { get; init; }

    public bool IsNull => Kind == ValueKind.Null;

    public bool IsText => Kind == ValueKind.Text;

    /// <summary>Null, or text that is empty or only white space.</summary>
    public bool IsBlank
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Kind == ValueKind.Text ? Span is var s && (s.IsEmpty || (char.IsWhiteSpace(s[0]) && s.IsWhiteSpace())) : Kind == ValueKind.Null;
    }

    public bool AsBoolean => Kind == ValueKind.Boolean ? _bits != 0 : throw NotA(ValueKind.Boolean);

    /// <summary>The characters of a text value.</summary>
    public ReadOnlySpan<char> Span
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => Kind != ValueKind.Text ? ThrowNotText()
            : _form == Borrowed ? new ReadOnlySpan<char>(Unsafe.As<char[]>(_ref), (int)_bits, _extent)
            : Unsafe.As<string>(_ref).AsSpan((int)_bits, _extent);
    }

    /// <summary>A text value as a string; allocates unless it already is one.</summary>
    public string AsString => Kind == ValueKind.Text && _ref is string s && s.Length == _extent ? s : new string(Span);

    public byte[] AsBinary => Kind == ValueKind.Binary ? (byte[])_ref! : throw NotA(ValueKind.Binary);

    public IReadOnlyList<Value> AsList => Kind == ValueKind.List ? Unsafe.As<IReadOnlyList<Value>>(_ref!) : throw NotA(ValueKind.List);

    public ValueMap AsMap => Kind == ValueKind.Map ? Unsafe.As<ValueMap>(_ref!) : throw NotA(ValueKind.Map);

    public object AsOpaque => Kind == ValueKind.Opaque ? _ref! : throw NotA(ValueKind.Opaque);

    public static implicit operator Value(string? text) => Text(text);

    public static implicit operator Value(bool value) => new(ValueKind.Boolean, null, value ? 1 : 0);

    public static implicit operator Value(ValueMap map) => new(ValueKind.Map, map);

    public static Value Text(string? text) => text is null ? default : new(ValueKind.Text, text, 0, text.Length);

    /// <summary>Text that lives in a pooled buffer.</summary>
    public static Value Borrow(char[] buffer, int start, int length) => new(ValueKind.Text, buffer, start, length, Borrowed);

    public static Value Binary(byte[] bytes) => new(ValueKind.Binary, bytes);

    /// <summary>Wraps <paramref name="items"/>, which the caller must not change afterwards.</summary>
    public static Value List(IReadOnlyList<Value> items) => new(ValueKind.List, items);

    public static Value Opaque(object host) => new(ValueKind.Opaque, host);

    /// <summary>Part of a text value, without copying.</summary>
    public Value Slice(int start, int length)
    {
        _ = Span.Slice(start, length);
        return new(ValueKind.Text, _ref, _bits + start, length, _form);
    }

    /// <summary>This value with no borrowed text in it at any depth.</summary>
    public Value Detach()
    {
        if (!Borrows())
            return this;
        return Kind switch
        {
            ValueKind.Text => Text(new string(Span)) with { Style = Style },
            ValueKind.List => List(AsList.Select(item => item.Detach()).ToArray()),
            _ => ValueMap.Detached(AsMap.Shape, AsMap.Values),
        };
    }

    private bool Borrows()
    {
        switch (Kind)
        {
            case ValueKind.Text:
                return _form == Borrowed;
            case ValueKind.List:
                return AsList.Any(item => item.Borrows());
            case ValueKind.Map:
                foreach (ref readonly var value in AsMap.Values)
                {
                    if (value.Borrows())
                        return true;
                }

                return false;
            default:
                return false;
        }
    }

    private ReadOnlySpan<char> ThrowNotText() => throw NotA(ValueKind.Text);

    private InvalidOperationException NotA(ValueKind wanted) => new($"The value is {Kind}, not {wanted}.");
}
