using System.Data.Common;
using DataPipe.Core.Calls;
using DataPipe.Core.Connectors.Sql.Tables;
using Microsoft.Data.Sqlite;

namespace DataPipe.Core.Connectors.Sql;

/// <summary>A SQLite file, named by its path or a connection string. A query only reads it, unless the string gives a Mode.</summary>
internal sealed class SqliteDriver(string connection, SourceContext context, SqlAccess access)
    : SqlDriver(SqliteFactory.Instance, ToConnectionString(connection, context.Folder, access), context)
{
    private const int LongestWaitForLock = 30;

    public override bool Exists =>
        new SqliteConnectionStringBuilder(Identity) is var settings
        && (!IsFile(settings) || File.Exists(settings.DataSource));

    // The provider's time-out is its wait for a locked file, which nothing can interrupt.
    public override int SecondsToWait(TimeSpan timeout) => Math.Min(base.SecondsToWait(timeout), LongestWaitForLock);

    public override TableDialect DialectOf(SqlLink link) => new SqliteDialect(link);

    // SQLite has no dates, and only doubles for fractions. Text keeps what they would change, and a column's affinity converts it.
    protected override void Bind(DbParameter parameter, Value value)
    {
        if (
            value.Kind == ValueKind.Number
            && !value.IsInteger
            && Value.Number(value.ToDouble()).ToText() == value.ToText()
        )
            parameter.Value = value.ToDouble();
        else if (
            value.Kind == ValueKind.DateTime
            || (value.Kind == ValueKind.Number && !(value.IsInteger && value.TryGetInt64(out _)))
        )
            parameter.Value = value.ToText();
        else
            base.Bind(parameter, value);
    }

    public override IDisposable Start(DbCommand command, CancellationToken cancellation)
    {
        try
        {
            command.Prepare();
        }
        catch (SqliteException error) when (error.SqliteErrorCode == SQLitePCL.raw.SQLITE_ERROR)
        {
            // The same code can come from one row's data, but not before the query runs.
            throw new InvalidQueryException(error.Message);
        }

        // The provider's "async" methods block, and its Cancel does nothing.
        var handle = ((SqliteConnection)command.Connection!).Handle;
        return cancellation.Register(() => SQLitePCL.raw.sqlite3_interrupt(handle));
    }

    public override bool IsFaultOfQuery(Exception error) =>
        error
            is InvalidQueryException
                or SqliteException { SqliteErrorCode: SQLitePCL.raw.SQLITE_READONLY or SQLitePCL.raw.SQLITE_NOTADB };

    private static bool IsFile(SqliteConnectionStringBuilder settings) =>
        settings.DataSource != ":memory:"
        && settings.Mode != SqliteOpenMode.Memory
        && !settings.DataSource.StartsWith("file:", StringComparison.Ordinal);

    private static string ToConnectionString(string connection, string folder, SqlAccess access)
    {
        var isPath = !connection.Contains('=') || File.Exists(Path.Combine(folder, connection));
        var settings = isPath
            ? new SqliteConnectionStringBuilder { DataSource = connection }
            : new SqliteConnectionStringBuilder(connection);
        if (!settings.ShouldSerialize("Mode"))
            settings.Mode = access switch
            {
                SqlAccess.Read => SqliteOpenMode.ReadOnly,
                SqlAccess.Write => SqliteOpenMode.ReadWrite,
                _ => SqliteOpenMode.ReadWriteCreate,
            };

        // The step keeps its own connections, and the file must be free when the run ends.
        settings.Pooling = false;
        if (!IsFile(settings))
            return settings.ConnectionString;
        var named = settings.DataSource;
        settings.DataSource = Path.GetFullPath(Path.Combine(folder, named));
        if (access == SqlAccess.Create && !Directory.Exists(Path.GetDirectoryName(settings.DataSource)))
            throw new FileNotFoundException($"The folder of the SQLite file '{named}' does not exist.");
        if (access == SqlAccess.Create || File.Exists(settings.DataSource))
            return settings.ConnectionString;
        var advice = access == SqlAccess.Write ? " To make it, write create: true." : "";
        throw new FileNotFoundException($"The SQLite file '{named}' does not exist.{advice}");
    }

    private sealed class InvalidQueryException(string message) : DbException(message);
}
