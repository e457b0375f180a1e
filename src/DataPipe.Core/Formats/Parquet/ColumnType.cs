using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text;

namespace DataPipe.Core.Formats.Parquet;

/// <summary>A type that columns are written in: how the schema names it, and how a value is stored in the PLAIN encoding.</summary>
internal sealed record ColumnType(
    PhysicalType Physical,
    Action<Value, ByteBuffer> Encode,
    LogicalType Logical = LogicalType.None,
    ConvertedType Converted = ConvertedType.None
)
{
    public const int Int64Digits = 18;

    public const int WideDecimalBytes = 16;

    public static ColumnType Text { get; } =
        new(
            PhysicalType.Bytes,
            (value, into) => AppendText(value.IsText ? value.Span : value.ToText(), into),
            LogicalType.Text,
            ConvertedType.Text
        );

    public static ColumnType Binary { get; } = new(PhysicalType.Bytes, (value, into) =>
        {
            Append(value.AsBinary.Length, into);
            into.Append(value.AsBinary);
        });

    /// <summary>A byte a value, which the page packs into bits.</summary>
    public static ColumnType Boolean { get; } =
        new(PhysicalType.Boolean, (value, into) => into.Append(value.AsBoolean ? (byte)1 : (byte)0));

    public static ColumnType Integer { get; } =
        new(PhysicalType.Int64, (value, into) => Append((long)Scaled(value, 0), into));

    public static ColumnType Double { get; } =
        new(PhysicalType.Double, (value, into) => Append(BitConverter.DoubleToInt64Bits(value.ToDouble()), into));

    public static ColumnType Date { get; } =
        new(
            PhysicalType.Int32,
            (value, into) => Append((value.AsClock - DateTime.UnixEpoch).Days, into),
            LogicalType.Date,
            ConvertedType.Date
        );

    /// <summary>The fields of the logical type.</summary>
    private ThriftStruct? Details { get; init; }

    public static ColumnType Decimal(int precision, int scale) =>
        new(
            precision <= Int64Digits ? PhysicalType.Int64 : PhysicalType.FixedBytes,
            precision <= Int64Digits
                ? (value, into) => Append((long)Scaled(value, scale), into)
                : (value, into) => Append(BinaryPrimitives.ReverseEndianness(Scaled(value, scale)), into),
            LogicalType.Decimal,
            ConvertedType.Decimal
        )
        {
            Details = new() { [1] = scale, [2] = precision },
        };

    /// <summary>A time of day or a timestamp, in microseconds unless it needs more.</summary>
    public static ColumnType Clock(LogicalType logical, bool utc, bool nanos)
    {
        var origin = logical == LogicalType.Time ? 0 : DateTime.UnixEpoch.Ticks;
        return new(
            PhysicalType.Int64,
            (value, into) =>
                Append(
                    nanos ? (value.AsInstant.UtcTicks - origin) * 100 : (value.AsInstant.UtcTicks / 10) - (origin / 10),
                    into
                ),
            logical,
            utc && !nanos ? ConvertedType.TimestampMicros : ConvertedType.None
        )
        {
            Details = new()
            {
                [1] = utc,
                [2] = new ThriftStruct { [nanos ? 3 : 2] = new ThriftStruct() },
            },
        };
    }

    public static ThriftStruct Annotate(
        ThriftStruct node,
        LogicalType logical,
        ConvertedType converted,
        ThriftStruct? details = null
    )
    {
        if (logical != LogicalType.None)
            node[ParquetField.LogicalId] = new ThriftStruct { [(int)logical] = details ?? new ThriftStruct() };
        if (converted != ConvertedType.None)
            node[ParquetField.ConvertedId] = (int)converted;
        return node;
    }

    public static void Append<T>(T number, ByteBuffer into)
        where T : IBinaryInteger<T> => into.Advance(number.WriteLittleEndian(into.GetSpan(number.GetByteCount())));

    public ThriftStruct Annotate(ThriftStruct node)
    {
        node[ParquetField.TypeId] = (int)Physical;
        if (Physical == PhysicalType.FixedBytes)
            node[ParquetField.LengthId] = WideDecimalBytes;
        if (Logical == LogicalType.Decimal)
            (node[ParquetField.ScaleId], node[ParquetField.PrecisionId]) = (Details![1], Details[2]);
        return Annotate(node, Logical, Converted, Details);
    }

    private static void AppendText(ReadOnlySpan<char> text, ByteBuffer into)
    {
        var length = Encoding.UTF8.GetByteCount(text);
        Append(length, into);
        into.Advance(Encoding.UTF8.GetBytes(text, into.GetSpan(length)));
    }

    // The number times ten to the scale, which the column's profile has shown to be whole and to fit.
    private static Int128 Scaled(in Value number, int scale)
    {
        Int128 result;
        long places;
        if (number.TryGetCompact(out var digits, out var own))
        {
            result = digits;
            places = own;
        }
        else
        {
            var (sign, significant, exponent) = Numbers.Canonical(number);
            result = sign * Int128.Parse("0" + significant, CultureInfo.InvariantCulture);
            places = significant.Length - exponent;
        }

        for (; places < scale; places++)
            result *= 10;
        return result;
    }
}
