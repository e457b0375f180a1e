using System.Data.Common;
using System.Globalization;
using DataPipe.Core.Calls;
using DataPipe.Core.Connectors.Sql.Tables;
using DataPipe.Core.Formats.Json;
using MySqlConnector;

namespace DataPipe.Core.Connectors.Sql;

/// <summary>A MySQL or MariaDB server, named by a MySqlConnector connection string.</summary>
internal sealed class MySqlDriver(string connection, SourceContext context)
    : SqlDriver(MySqlConnectorFactory.Instance, ToConnectionString(connection), context)
{
    public override void SetUp(DbConnection connection)
    {
        // The server drops a client that takes no rows for a minute, as one does whose next step is slow.
        var sql = "set session net_write_timeout = 86400";

        // The provider doubles each backslash of a value, and a server in this mode would keep both.
        if (!new MySqlConnectionStringBuilder(Identity).NoBackslashEscapes)
            sql += ", sql_mode = replace(@@sql_mode, 'NO_BACKSLASH_ESCAPES', '')";
        Execute(connection, sql);
    }

    public override TableDialect DialectOf(SqlLink link) => new MySqlDialect(link);

    protected override Value ReadCell(DbDataReader row, int column)
    {
        if (row.IsDBNull(column))
            return default;
        var type = row.GetDataTypeName(column);
        if (
            type == "DECIMAL"
            && Numbers.TryParse(((MySqlDataReader)row).GetMySqlDecimal(column).ToString(), out var exact)
        )
            return exact;
        return row.GetValue(column) switch
        {
            string text when type == "JSON" => JsonFormat.Parse(text),
            MySqlDateTime date => ReadDate(date, hasTime: type != "DATE"),
            TimeSpan { Days: 0, Ticks: >= 0 } time => Value.Date(TimeOnly.FromTimeSpan(time)),
            TimeSpan span => ReadHours(span),
            var cell => ToValue(cell),
        };
    }

    private static Value ReadDate(MySqlDateTime date, bool hasTime)
    {
        if (date.IsValidDateTime)
            return hasTime ? Value.Date(date.GetDateTime()) : Value.Date(DateOnly.FromDateTime(date.GetDateTime()));
        var day = string.Create(CultureInfo.InvariantCulture, $"{date.Year:0000}-{date.Month:00}-{date.Day:00}");
        return hasTime
            ? string.Create(CultureInfo.InvariantCulture, $"{day} {date.Hour:00}:{date.Minute:00}:{date.Second:00}")
            : day;
    }

    // A TIME may also be a length of time, from -838:59:59 to 838:59:59.
    private static Value ReadHours(TimeSpan span)
    {
        var sign = span.Ticks < 0 ? "-" : "";
        var rest = span.ToString(@"mm\:ss\.FFFFFF", CultureInfo.InvariantCulture).TrimEnd('.');
        return string.Create(CultureInfo.InvariantCulture, $"{sign}{(int)span.Duration().TotalHours:00}:{rest}");
    }

    private static string ToConnectionString(string connection)
    {
        var settings = new MySqlConnectionStringBuilder(connection) { Pooling = false, AllowZeroDateTime = true };

        // The provider's defaults read a TINYINT(1) of 2 as true, and fail on a CHAR(36) that is no GUID.
        if (!settings.ContainsKey("Treat Tiny As Boolean"))
            settings.TreatTinyAsBoolean = false;
        if (!settings.ContainsKey("GUID Format"))
            settings.GuidFormat = MySqlGuidFormat.None;
        settings.AllowUserVariables = true;
        return settings.ConnectionString;
    }
}
