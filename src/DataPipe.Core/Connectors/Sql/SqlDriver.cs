using System.Data.Common;
using System.Globalization;
using System.Numerics;
using DataPipe.Core.Calls;
using DataPipe.Core.Connectors.Sql.Tables;
using DataPipe.Core.Formats.Json;
using DataPipe.Core.Secrets;

namespace DataPipe.Core.Connectors.Sql;

/// <summary>One database, through any ADO.NET provider. The built-in drivers override what they know better. Safe between threads.</summary>
internal class SqlDriver
{
    private readonly DbProviderFactory _factory;
    private readonly string _connectionString;

    /// <exception cref="ArgumentException">The connection string is malformed.</exception>
    public SqlDriver(DbProviderFactory factory, string connectionString, SourceContext context)
    {
        _factory = factory;
        _connectionString = connectionString;
        var settings = factory.CreateConnectionStringBuilder() ?? [];
        settings.ConnectionString = connectionString;
        foreach (
            var key in settings
                .Keys.Cast<string>()
                .Where(key => SecretNames.Matches(key) && settings.ShouldSerialize(key))
                .ToList()
        )
        {
            if (settings[key] is not string secret)
                continue;
            context.Environment.Secrets.Add(secret);
            context.Environment.Secrets.Add(secret.Trim('{', '}'));
            if (key.ToUpperInvariant() is "PASSWORD" or "PWD")
                settings.Remove(key);
        }

        Identity = settings.ConnectionString;
    }

    /// <summary>The connection string without its password, which does not decide an answer.</summary>
    public string Identity { get; }

    /// <summary>False for a SQLite file that an output has yet to make.</summary>
    public virtual bool Exists => true;

    /// <summary>How many seconds the provider itself lets a command wait, given the time that the user allows.</summary>
    public virtual int SecondsToWait(TimeSpan timeout) => (int)Math.Ceiling(timeout.TotalSeconds) + 1;

    public DbConnection CreateConnection()
    {
        var connection = _factory.CreateConnection()
            ?? throw new NotSupportedException("The provider makes no connections.");
        connection.ConnectionString = _connectionString;
        return connection;
    }

    /// <summary>Gives a command new parameters, since some providers keep the type and size of a parameter's first value.</summary>
    public void SetParameters(DbCommand command, SqlSyntax syntax, ReadOnlySpan<Value> values)
    {
        command.Parameters.Clear();
        for (var index = 0; index < values.Length; index++)
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = syntax.NameOf(index + 1);
            Bind(parameter, values[index]);
            command.Parameters.Add(parameter);
        }
    }

    protected virtual void Bind(DbParameter parameter, Value value) =>
        parameter.Value = value.Kind switch
        {
            ValueKind.Null => DBNull.Value,
            ValueKind.Boolean => value.AsBoolean,
            ValueKind.Binary => value.AsBinary,
            ValueKind.Number when value.IsInteger && value.TryGetInt64(out var whole) => whole,
            ValueKind.Number when value.TryGetDecimal(out var exact) => exact,
            ValueKind.DateTime when value.DateForm is DateForm.Utc or DateForm.Offset => value.AsInstant,
            ValueKind.DateTime => value.DateForm == DateForm.Time ? value.AsClock.TimeOfDay : value.AsClock,
            _ => TextOf(value),
        };

    /// <summary>Gets a command ready to run, and stops it on cancellation where the provider does not.</summary>
    public virtual IDisposable? Start(DbCommand command, CancellationToken cancellation) => null;

    /// <summary>Gets a connection that has just opened ready for use.</summary>
    public virtual void SetUp(DbConnection connection) { }

    /// <summary>How tables are changed through this connection.</summary>
    public virtual TableDialect DialectOf(SqlLink link) => new PortableDialect(link);

    /// <summary>Streams the rows of a query that has begun to answer.</summary>
    public virtual QueryRows RowsOf(DbDataReader reader) => new(this, reader);

    /// <exception cref="DataPipeException">Two columns have one name.</exception>
    public static Shape ShapeOf(DbDataReader reader)
    {
        string[] names = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)];
        return names.GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { } repeated
            ? throw new DataPipeException(
                "InvalidQuery",
                $"Two of its columns are called '{repeated.Key}'. Rename one with AS."
            )
            : new Shape(names);
    }

    /// <exception cref="InvalidCastException">The value cannot be read exactly.</exception>
    public Value Read(DbDataReader row, int column)
    {
        try
        {
            return ReadCell(row, column);
        }
        catch (Exception error) when (SqlErrors.IsUnreadableValue(error))
        {
            throw SqlErrors.UnreadableValue(row.GetName(column), row.GetDataTypeName(column));
        }
    }

    /// <summary>True for a fault that every record would meet, such as a table that does not exist. SQLSTATE class 42 is "syntax error or access rule violation".</summary>
    public virtual bool IsFaultOfQuery(Exception error) => SqlErrors.StateOf(error) is ['4', '2', ..] or "25006";

    /// <summary>A list or map goes as JSON.</summary>
    public static string TextOf(in Value value) => value.IsContainer ? JsonFormat.ToText(value) : value.ToText();

    protected static void Execute(DbConnection connection, string sql)
    {
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        command.ExecuteNonQuery();
    }

    protected virtual Value ReadCell(DbDataReader row, int column) => ToValue(row.GetValue(column));

    protected static Value ToValue(object? cell) =>
        cell switch
        {
            null or DBNull => default,
            string text => text,
            bool flag => flag,
            sbyte or byte or short or ushort or int or uint or long or ulong or decimal => Convert.ToDecimal(
                cell,
                CultureInfo.InvariantCulture
            ),
            double real => Value.Number(real),
            float real => Value.Number(real),
            BigInteger big => Value.Number(big),
            DateTime time => Value.Date(time),
            DateTimeOffset time => Value.Date(time),
            DateOnly date => Value.Date(date),
            TimeOnly time => Value.Date(time),
            byte[] bytes => Value.Binary(bytes),
            IDictionary<string, string?> pairs => ValueMap.Of([
                .. pairs.Select(pair => (pair.Key, Value.Text(pair.Value))),
            ]),
            Array { Rank: 1 } items => Value.List([.. items.Cast<object?>().Select(ToValue)]),
            _ => cell is not Array
            && Convert.ToString(cell, CultureInfo.InvariantCulture) is { } text
            && text != cell.GetType().ToString()
                ? text
                : throw new InvalidCastException(),
        };
}
