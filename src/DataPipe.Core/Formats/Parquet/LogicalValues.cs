using System.Buffers.Binary;
using System.Globalization;
using System.Numerics;
using System.Text;
using System.Text.Unicode;

namespace DataPipe.Core.Formats.Parquet;

internal delegate Value ValueDecoder(ReadOnlySpan<byte> stored);

/// <summary>Turns the stored bytes of a column's values into what its annotation says they mean.</summary>
internal static class LogicalValues
{
    private const int MaxDecimalBytes = 64;
    private const int MaxScale = 150;
    private const long NanosPerDay = 86_400_000_000_000;
    private const int JulianDayOfEpoch = 2_440_588;

    // The Gregorian calendar repeats every 400 years.
    private const int CycleYears = 400;
    private const int CycleDays = 146_097;

    public static bool IsText(ParquetField field) =>
        field.Type is PhysicalType.Bytes or PhysicalType.FixedBytes
        && (
            field.Logical is LogicalType.Text or LogicalType.Enum or LogicalType.Json
            || field.Converted is ConvertedType.Text or ConvertedType.Enum or ConvertedType.Json
        );

    public static ValueDecoder DecoderOf(ParquetField field)
    {
        var logical = field.Logical;
        var converted = field.Converted;
        var details =
            logical == LogicalType.None ? null : field.Element.Struct(ParquetField.LogicalId)!.Struct((int)logical);
        var length = field.Element.Number(ParquetField.LengthId);
        if (logical == LogicalType.Decimal || converted == ConvertedType.Decimal)
            return Decimals(
                field.Type,
                (logical == LogicalType.Decimal ? details?.Number(1) : null)
                    ?? field.Element.Number(ParquetField.ScaleId)
                    ?? 0
            );
        return field.Type switch
        {
            PhysicalType.Int32 or PhysicalType.Int64 => Integers(logical, converted, details),
            PhysicalType.Int96 => stored =>
                Timestamp(
                    ((Int128)(Signed(stored[8..]) - JulianDayOfEpoch) * NanosPerDay) + Signed(stored[..8]),
                    DateForm.Local
                ),
            PhysicalType.Float => stored => Value.Number(BinaryPrimitives.ReadSingleLittleEndian(stored)),
            PhysicalType.Double => stored => Value.Number(BinaryPrimitives.ReadDoubleLittleEndian(stored)),
            _ when IsText(field) => stored =>
                Utf8.IsValid(stored) ? Encoding.UTF8.GetString(stored) : throw ParquetErrors.NotUtf8(),
            PhysicalType.FixedBytes when logical == LogicalType.Uuid && length == 16 => stored =>
                new Guid(stored, bigEndian: true).ToString(),
            PhysicalType.FixedBytes when logical == LogicalType.Float16 && length == 2 => stored =>
                Value.Number((float)BinaryPrimitives.ReadHalfLittleEndian(stored)),
            PhysicalType.FixedBytes when converted == ConvertedType.Interval && length == 12 => stored =>
                ValueMap.Of(
                    ("months", Unsigned(stored[..4])),
                    ("days", Unsigned(stored[4..8])),
                    ("milliseconds", Unsigned(stored[8..]))
                ),
            _ => stored => Value.Binary(stored.ToArray()),
        };
    }

    private static ValueDecoder Integers(LogicalType logical, ConvertedType converted, ThriftStruct? details)
    {
        // Time and timestamp have the fields isAdjustedToUTC and unit; an integer has bitWidth and isSigned.
        var unit = details?.Struct(2)?.Choice
            ?? (converted is ConvertedType.TimeMillis or ConvertedType.TimestampMillis ? 1 : 2);
        Int128 nanos = unit switch
        {
            1 => 1_000_000,
            2 => 1_000,
            _ => 1,
        };
        var form = details?[1] is false ? DateForm.Local : DateForm.Utc;
        if (logical == LogicalType.Date || converted == ConvertedType.Date)
            return stored => Endless(stored) ?? Timestamp((Int128)Signed(stored) * NanosPerDay, DateForm.Date);
        if (
            logical == LogicalType.Timestamp
            || converted is ConvertedType.TimestampMillis or ConvertedType.TimestampMicros
        )
            return stored => Endless(stored) ?? Timestamp(Signed(stored) * nanos, form);
        if (logical == LogicalType.Time || converted is ConvertedType.TimeMillis or ConvertedType.TimeMicros)
            return stored => Time(Signed(stored) * nanos);
        if (
            (logical == LogicalType.Integer && details?[2] is false)
            || converted is >= ConvertedType.UInt8 and <= ConvertedType.UInt64
        )
            return Unsigned;
        return stored => Signed(stored);
    }

    private static ValueDecoder Decimals(PhysicalType type, long scale)
    {
        if (scale is < 0 or > MaxScale)
            throw ParquetErrors.Unsupported($"decimals with {scale} places");
        if (type is PhysicalType.Int32 or PhysicalType.Int64 && scale <= ColumnType.Int64Digits)
            return stored =>
                Signed(stored) is > -(1L << 62) and < 1L << 62 and var digits
                    ? Value.Number(digits, (int)scale)
                    : Wide(stored);
        return Wide;

        Value Wide(ReadOnlySpan<byte> stored)
        {
            var digits =
                stored.Length <= MaxDecimalBytes
                    ? new BigInteger(stored, isBigEndian: type is PhysicalType.Bytes or PhysicalType.FixedBytes)
                    : throw ParquetErrors.Unsupported($"decimals of more than {MaxDecimalBytes} bytes");
            if (scale <= 28 && digits.GetBitLength() < 63)
                return Value.Number((long)digits, (int)scale);
            return Value.LongNumber(digits, (int)scale);
        }
    }

    private static long Signed(ReadOnlySpan<byte> stored) =>
        stored.Length == 4
            ? BinaryPrimitives.ReadInt32LittleEndian(stored)
            : BinaryPrimitives.ReadInt64LittleEndian(stored);

    private static Value Unsigned(ReadOnlySpan<byte> stored) =>
        Value.Number(
            stored.Length == 4
                ? BinaryPrimitives.ReadUInt32LittleEndian(stored)
                : (decimal)BinaryPrimitives.ReadUInt64LittleEndian(stored)
        );

    // DuckDB and PostgreSQL keep the largest numbers for dates without end.
    private static Value? Endless(ReadOnlySpan<byte> stored)
    {
        var number = Signed(stored);
        var largest = stored.Length == 4 ? int.MaxValue : long.MaxValue;
        return number == largest ? Value.Text("infinity")
            : number <= -largest ? Value.Text("-infinity")
            : (Value?)null;
    }

    private static Value Time(Int128 nanos) =>
        nanos == NanosPerDay ? "24:00:00"
        : nanos >= 0 && nanos < NanosPerDay ? Clock(nanos, DateForm.Time)
        : throw ParquetErrors.Damaged("a time is outside the day.");

    private static Value Timestamp(Int128 nanosSince1970, DateForm form) =>
        Clock(nanosSince1970 + ((Int128)DateTime.UnixEpoch.Ticks * 100), form);

    // .NET has no dates outside the years 1 to 9999. They come as ISO 8601 text, in which year 0 is 1 BC.
    private static string FarDate(Int128 nanos, DateForm form)
    {
        var cycle = (Int128)CycleDays * NanosPerDay;
        var within = ((nanos % cycle) + cycle) % cycle;
        var text = Clock(within, form).ToText();
        var year =
            ((long)((nanos - within) / cycle) * CycleYears)
            + int.Parse(text.AsSpan(0, 4), CultureInfo.InvariantCulture);
        return year.ToString("+0000;-0000;0000", CultureInfo.InvariantCulture) + text[4..];
    }

    // .NET counts in steps of 100 nanoseconds. What is finer comes back as text, whole.
    private static Value Clock(Int128 nanos, DateForm form)
    {
        var (ticks, rest) = Int128.DivRem(nanos, 100);
        if (nanos < 0 || ticks > DateTime.MaxValue.Ticks)
            return FarDate(nanos, form);
        var clock = new DateTime((long)ticks);
        return rest == 0
            ? Value.Date(clock, form)
            : string.Create(
                CultureInfo.InvariantCulture,
                $"{clock.ToString("O", CultureInfo.InvariantCulture)[(form == DateForm.Time ? 11 : 0)..]}{rest:00}{(form == DateForm.Utc ? "Z" : "")}"
            );
    }
}
