using System.Data.Common;
using DataPipe.Core.Calls;
using DataPipe.Core.Connectors.Sql.Tables;
using Npgsql;
using NpgsqlTypes;

namespace DataPipe.Core.Connectors.Sql;

/// <summary>A PostgreSQL server, named by a URL or an Npgsql connection string.</summary>
internal sealed class PostgresDriver(string connection, SourceContext context)
    : SqlDriver(NpgsqlFactory.Instance, ToConnectionString(connection, context), context)
{
    // Sent with no type, as a quoted literal would be, so that the text "42" from a CSV file can be compared with an integer column.
    protected override void Bind(DbParameter parameter, Value value)
    {
        ((NpgsqlParameter)parameter).NpgsqlDbType =
            value.Kind == ValueKind.Binary ? NpgsqlDbType.Bytea : NpgsqlDbType.Unknown;
        parameter.Value = value.Kind switch
        {
            ValueKind.Null => DBNull.Value,
            ValueKind.Binary => value.AsBinary,
            _ => TextOf(value),
        };
    }

    // All values come as PostgreSQL's own text, since .NET has no exact type for many of them.
    public override IDisposable? Start(DbCommand command, CancellationToken cancellation)
    {
        ((NpgsqlCommand)command).AllResultTypesAreUnknown = true;
        return null;
    }

    public override void SetUp(DbConnection connection)
    {
        var dateStyle = ((NpgsqlConnection)connection).PostgresParameters.GetValueOrDefault("DateStyle", "ISO");
        if (!dateStyle.StartsWith("ISO", StringComparison.Ordinal))
            Execute(connection, "set datestyle to iso");
    }

    public override TableDialect DialectOf(SqlLink link) => new PostgresDialect(link);

    public override QueryRows RowsOf(DbDataReader reader) => new PostgresRows(this, (NpgsqlDataReader)reader);

    protected override Value ReadCell(DbDataReader row, int column) =>
        row.IsDBNull(column) ? default : PostgresText.ParserOf(row.GetDataTypeName(column))(row.GetString(column));

    // The step keeps its own connections, so none stays open in the shell after the run.
    private static string ToConnectionString(string connection, SourceContext context) =>
        new NpgsqlConnectionStringBuilder(
            PostgresUrl.IsUrl(connection)
                ? PostgresUrl.ToConnectionString(connection, context.Environment.Secrets, context.Folder)
                : connection
        )
        {
            Pooling = false,
        }.ConnectionString;
}
