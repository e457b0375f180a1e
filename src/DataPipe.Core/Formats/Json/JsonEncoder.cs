using System.Runtime.Intrinsics;
using System.Text;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Core.Formats.Json;

/// <summary>Writes values as JSON in UTF-8. The keys of a shape are encoded once. Safe between threads.</summary>
internal sealed class JsonEncoder(bool indent)
{
    private const int MaxRememberedKeys = 1024;

    // Entries are immutable, so a race only encodes a shape twice.
    private readonly EncodedKeys?[] _known = new EncodedKeys?[64];

    // The keys of the first record, which for a table are those of all.
    private EncodedKeys? _first;

    public void Write(in Value value, ByteBuffer into)
    {
        if (!TryWrite(value, into, 0))
            throw CannotHold(value);
    }

    [MethodImpl(Hot.Path)]
    public void Write(Row row, ByteBuffer into, int depth)
    {
        if (!(row.IsRecord ? TryWriteMap(row.Shape, row.Cells, into, depth) : TryWrite(row.ToValue(), into, depth)))
            throw CannotHold(row.ToValue(), row.Line);
    }

    /// <summary>Starts a line at the given depth, if the output is indented.</summary>
    [MethodImpl(Hot.Inline)]
    public void Break(ByteBuffer into, int depth)
    {
        if (indent)
            Indent(into, depth);
    }

    private static void Indent(ByteBuffer into, int depth)
    {
        var room = into.GetSpan(1 + (2 * depth));
        room[0] = (byte)'\n';
        room.Slice(1, 2 * depth).Fill((byte)' ');
        into.Advance(1 + (2 * depth));
    }

    // The path is looked for only after a failure, so that writing does not have to track it.
    private static DataPipeException CannotHold(in Value root, long line = 0)
    {
        var (path, value) = ValuePaths.Find(root, item =>
            item.Kind == ValueKind.Opaque || (item.Kind == ValueKind.Number && !item.IsFinite)
        );
        var place = line > 0 ? $", which is in row {line} of the input" : "";
        var message =
            value.Kind == ValueKind.Number
                ? $"JSON cannot hold {value.ToText()}{place}. Clear it in a pipeline with the rule null_if, or write CSV, YAML or Parquet."
                : $"JSON cannot hold {value.KindName}{place}.";
        return new DataPipeException("UnsupportedValue", message) { Field = path };
    }

    private static void WriteDate(in Value value, ByteBuffer into)
    {
        Span<char> text = stackalloc char[Value.MaxScalarLength];
        value.TryFormat(text, out var length);
        JsonText.Write(text[..length], into);
    }

    [MethodImpl(Hot.Path)]
    private bool TryWrite(in Value value, ByteBuffer into, int depth)
    {
        switch (value.Kind)
        {
            case ValueKind.Text:
                JsonText.Write(value.Span, into);
                return true;
            case ValueKind.Number when value.TryGetCompact(out var digits, out var scale):
                into.Advance(Value.FormatCompact(digits, scale, into.GetSpan(Value.MaxScalarLength)));
                return true;
            case ValueKind.Number when value.IsFinite:
                Encoding.UTF8.GetBytes(value.ToText(), into);
                return true;
            case ValueKind.Null:
                into.Append("null"u8);
                return true;
            case ValueKind.Boolean:
                into.Append(value.AsBoolean ? "true"u8 : "false"u8);
                return true;
            case ValueKind.DateTime:
                WriteDate(value, into);
                return true;
            case ValueKind.Binary:
                JsonText.Write(value.ToText(), into);
                return true;
            case ValueKind.Map:
                return TryWriteMap(value.AsMap.Shape, value.AsMap.Values, into, depth);
            case ValueKind.List:
                return TryWriteList(value.Items, into, depth);
            default:
                return false;
        }
    }

    [MethodImpl(Hot.Path)]
    private bool TryWriteList(ReadOnlySpan<Value> items, ByteBuffer into, int depth)
    {
        into.Append((byte)'[');
        for (var index = 0; index < items.Length; index++)
        {
            if (index > 0)
                into.Append((byte)',');
            Break(into, depth + 1);
            if (!TryWrite(items[index], into, depth + 1))
                return false;
        }

        if (items.Length > 0)
            Break(into, depth);
        into.Append((byte)']');
        return true;
    }

    [MethodImpl(Hot.Path)]
    private bool TryWriteMap(Shape shape, ReadOnlySpan<Value> values, ByteBuffer into, int depth)
    {
        if (values.IsEmpty)
        {
            into.Append("{}"u8);
            return true;
        }

        var keys =
            _first is { } first && ReferenceEquals(first.Shape, shape) && (first.Depth == depth || !indent)
                ? first
                : KeysOf(shape, depth);
        var starts = keys.Starts;
        for (var slot = 0; slot < values.Length; slot++)
        {
            ref readonly var value = ref values[slot];
            var start = starts[slot];
            var length = starts[slot + 1] - starts[slot];
            var textLength = value.IsText ? value.Span.Length : 0;
            ref var room = ref into.GetSpan(length + textLength + 2 + PlainAscii.Overrun)[0];
            for (var at = 0; at < length; at += 16)
                Vector128.LoadUnsafe(ref keys.Bytes[start], (nuint)at).StoreUnsafe(ref room, (nuint)at);
            if (PlainAscii.TryCopy(value, ref Unsafe.Add(ref room, length + 1), (byte)'\\'))
            {
                Unsafe.Add(ref room, length) = Unsafe.Add(ref room, length + 1 + textLength) = (byte)'"';
                into.Advance(length + textLength + 2);
                continue;
            }

            into.Advance(length);
            if (!TryWrite(value, into, depth + 1))
                return false;
        }

        Break(into, depth);
        into.Append((byte)'}');
        return true;
    }

    [MethodImpl(Hot.Path)]
    private EncodedKeys KeysOf(Shape shape, int depth)
    {
        depth = indent ? depth : 0;
        ref var entry = ref _known[(shape.GetHashCode() + depth) & (_known.Length - 1)];
        if (entry is { } known && known.Depth == depth && known.Shape.Equals(shape))
            return known;
        var keys = Encode(shape, depth);
        _first ??= keys;
        return shape.Count <= MaxRememberedKeys ? entry = keys : keys;
    }

    // Each key comes with all that stands between two values: the comma, the line break and the colon.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private EncodedKeys Encode(Shape shape, int depth)
    {
        var bytes = new ByteBuffer();
        var starts = new int[shape.Count + 1];
        for (var slot = 0; slot < shape.Count; slot++)
        {
            bytes.Append((byte)(slot == 0 ? '{' : ','));
            Break(bytes, depth + 1);
            JsonText.Write(shape[slot], bytes);
            bytes.Append(indent ? ": "u8 : ":"u8);
            starts[slot + 1] = bytes.Length;
        }

        // Padded, because keys are copied sixteen bytes at a time.
        return new EncodedKeys(shape, depth, [.. bytes.Written, .. new byte[16]], starts);
    }

    private sealed record EncodedKeys(Shape Shape, int Depth, byte[] Bytes, int[] Starts);
}
