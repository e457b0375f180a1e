using System.Collections;
using System.Data.Common;
using DataPipe.Core.Calls;

namespace DataPipe.Core.Connectors.Sql;

/// <summary>Reads the exceptions of any provider, without loading it.</summary>
internal static class SqlErrors
{
    /// <summary>The first line of the innermost message, as a sentence.</summary>
    public static string CauseOf(Exception error) =>
        error.GetBaseException().Message.Split('\n')[0].Trim().TrimEnd('.', ';') + ".";

    public static string NoAnswer(TimeSpan timeout) =>
        $"The database gave no answer within {CallLimits.Describe(timeout)}.";

    /// <summary>The five letters of SQLSTATE, or null. ODBC has them only in its list of errors.</summary>
    public static string? StateOf(Exception error) =>
        (error as DbException)?.SqlState
        ?? PropertyOf((PropertyOf(error, "Errors") as IEnumerable)?.Cast<object>().FirstOrDefault(), "SQLState")
            as string;

    /// <summary>SQL Server's number for the error, which has no SQLSTATE; null for other databases.</summary>
    public static int? SqlServerNumberOf(Exception error) =>
        error.GetType().Name == "SqlException" ? PropertyOf(error, "Number") as int? : null;

    public static bool IsUnreadableValue(Exception error) =>
        error
            is InvalidCastException
                or OverflowException
                or NotSupportedException
                or ArgumentException
                or FormatException
                or DataPipeException;

    public static InvalidCastException UnreadableValue(string column, string type) =>
        new($"The column '{column}' ({type}) has a value that cannot be read exactly. Cast it to text in the query.");

    private static object? PropertyOf(object? owner, string name) =>
        owner?.GetType().GetProperty(name)?.GetValue(owner);
}
