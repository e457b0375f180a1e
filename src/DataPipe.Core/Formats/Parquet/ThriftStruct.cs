using System.Numerics;
using System.Text;

namespace DataPipe.Core.Formats.Parquet;

/// <summary>
/// A struct in Thrift's compact protocol, in which Parquet keeps its footer and page headers. Fields go by their
/// numbers in parquet.thrift; each use names the field in a constant or a comment.
/// </summary>
internal sealed class ThriftStruct
{
    public const int MaxValues = 10_000_000;

    private const int MaxDepth = 16;
    private const int MaxFieldId = 31;

    // Only the fields that are set take room, so that memory follows the count of values whatever their numbers.
    private object?[] _fields = [];
    private uint _ids;

    private enum Wire : byte
    {
        Stop,
        True,
        False,
        Byte,
        Int16,
        Int32,
        Int64,
        Double,
        Binary,
        List,
        Set,
        Map,
        Struct,
    }

    /// <summary>To write: a bool, int, long, string, bytes, struct, or a list of one of the last five. Once read, every integer is a long.</summary>
    public object? this[int id]
    {
        get => Has(id) ? _fields[PlaceOf(id)] : null;
        set
        {
            var place = PlaceOf(id);
            _fields = [.. _fields.AsSpan(0, place), value, .. _fields.AsSpan(Has(id) ? place + 1 : place)];
            _ids |= 1u << id;
        }
    }

    /// <summary>Which member of a union is set; -1 if none is.</summary>
    public int Choice => _ids == 0 ? -1 : BitOperations.TrailingZeroCount(_ids);

    /// <summary>Reads from the stream's position, and never past <paramref name="end"/>.</summary>
    public static ThriftStruct Read(Stream stream, long end) => new Reader(stream, end - stream.Position).Struct(0);

    public long? Number(int id) =>
        this[id] switch
        {
            long number => number,
            int number => number,
            _ => null,
        };

    /// <summary>A count, size or offset that must be there.</summary>
    public long Size(int id, long max = int.MaxValue) =>
        Number(id) is >= 0 and var size && size <= max ? size : throw Broken();

    public ThriftStruct? Struct(int id) => this[id] as ThriftStruct;

    public List<ThriftStruct> Structs(int id) =>
        this[id] is List<object?> items ? items.ConvertAll(item => item as ThriftStruct ?? throw Broken()) : [];

    public string Text(int id) =>
        this[id] as string ?? (this[id] is byte[] bytes ? Encoding.UTF8.GetString(bytes) : throw Broken());

    public void Write(ByteBuffer into)
    {
        for (var (id, previous) = (1, 0); id <= MaxFieldId; id++)
        {
            if (this[id] is not { } value)
                continue;
            var near = id - previous <= 15;
            into.Append((byte)((near ? (id - previous) << 4 : 0) | (int)WireOf(value)));
            if (!near)
                Write(id, into);
            Write(value, into);
            previous = id;
        }

        into.Append((byte)Wire.Stop);
    }

    private static DataPipeException Broken() => ParquetErrors.Damaged("its metadata cannot be read.");

    private static Wire WireOf(object value) =>
        value switch
        {
            bool flag => flag ? Wire.True : Wire.False,
            int => Wire.Int32,
            long => Wire.Int64,
            string or byte[] => Wire.Binary,
            ThriftStruct => Wire.Struct,
            _ => Wire.List,
        };

    private static void Write(object value, ByteBuffer into)
    {
        switch (value)
        {
            case int or long:
                var number = value is int small ? small : (long)value;
                into.AppendVarint((ulong)((number << 1) ^ (number >> 63)));
                break;
            case string text:
                Write(Encoding.UTF8.GetBytes(text), into);
                break;
            case byte[] bytes:
                into.AppendVarint((ulong)bytes.Length);
                into.Append(bytes);
                break;
            case ThriftStruct inner:
                inner.Write(into);
                break;
            case IReadOnlyList<object> items:
                into.Append(
                    (byte)((Math.Min(items.Count, 15) << 4) | (int)(items.Count == 0 ? Wire.Struct : WireOf(items[0])))
                );
                if (items.Count >= 15)
                    into.AppendVarint((ulong)items.Count);
                foreach (var item in items)
                    Write(item, into);
                break;
        }
    }

    private bool Has(int id) => id is >= 0 and <= MaxFieldId && (_ids & (1u << id)) != 0;

    private int PlaceOf(int id) => BitOperations.PopCount(_ids & ((1u << id) - 1));

    private sealed class Reader(Stream stream, long left)
    {
        private int _values;

        public ThriftStruct Struct(int depth)
        {
            var result = new ThriftStruct();
            long id = 0;
            for (var header = Byte(); header != 0; header = Byte())
            {
                id = header >> 4 == 0 ? Varints.Signed(Varint()) : id + (header >> 4);
                var value = Value((Wire)(header & 15), depth + 1, isField: true);
                if (id is > 0 and <= MaxFieldId)
                    result[(int)id] = value;
            }

            return result;
        }

        private object? Value(Wire wire, int depth, bool isField)
        {
            if (++_values > MaxValues)
                throw new DataPipeException(
                    "LimitExceeded",
                    $"The file's metadata has more than {MaxValues} values, which is the limit."
                );
            return depth > MaxDepth
                ? throw Broken()
                : wire switch
                {
                    Wire.True or Wire.False when isField => wire == Wire.True,
                    Wire.True or Wire.False or Wire.Byte => (long)Byte(),
                    Wire.Int16 or Wire.Int32 or Wire.Int64 => Varints.Signed(Varint()),
                    Wire.Double => Bytes(8),
                    Wire.Binary => Bytes(Varint()),
                    Wire.List or Wire.Set => List(depth),
                    Wire.Struct => Struct(depth),
                    _ => throw Broken(),
                };
        }

        private List<object?> List(int depth)
        {
            var header = Byte();
            var items = new List<object?>();
            for (var count = header >> 4 == 15 ? Varint() : (ulong)(header >> 4); count > 0; count--)
                items.Add(Value((Wire)(header & 15), depth + 1, isField: false));
            return items;
        }

        private byte[] Bytes(ulong count)
        {
            var bytes =
                count <= (ulong)Math.Clamp(left, 0, FormatLimits.MaxDocumentBytes) ? new byte[count] : throw Broken();
            stream.ReadExactly(bytes);
            left -= bytes.Length;
            return bytes;
        }

        private ulong Varint() => Varints.Read(Byte);

        private byte Byte() => left-- > 0 && stream.ReadByte() is >= 0 and var next ? (byte)next : throw Broken();
    }
}
