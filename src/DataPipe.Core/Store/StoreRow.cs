using System.Data.Common;
using System.Globalization;

namespace DataPipe.Core.Store;

/// <summary>The current row of a query, read alike from either database.</summary>
internal readonly struct StoreRow(DbDataReader reader)
{
    public string? Text(string column) => reader[column] as string;

    public byte[]? Bytes(string column) => reader[column] as byte[];

    public long Number(string column) => reader[column] is IConvertible number and not DBNull ? number.ToInt64(CultureInfo.InvariantCulture) : 0;

    public decimal? Money(string column) => reader[column] is IConvertible number and not DBNull ? number.ToDecimal(CultureInfo.InvariantCulture) : null;

    public TimeSpan Milliseconds(string column) => TimeSpan.FromTicks((long)Math.Round((double)reader[column] * TimeSpan.TicksPerMillisecond));

    public DateTimeOffset? Time(string column) => reader[column] switch
    {
        string text => DateTimeOffset.Parse(text, CultureInfo.InvariantCulture, DateTimeStyles.AssumeUniversal),
        DateTime time => new DateTimeOffset(time.Ticks, TimeSpan.Zero),
        _ => null,
    };
}
