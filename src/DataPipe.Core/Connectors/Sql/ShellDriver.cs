using System.Data.Common;
using DataPipe.Core.Calls;

namespace DataPipe.Core.Connectors.Sql;

/// <summary>SQL Server or ODBC, through the provider that comes with PowerShell.</summary>
internal sealed class ShellDriver(string factoryType, string connection, SourceContext context)
    : SqlDriver(LoadFactory(factoryType), connection, context)
{
    // Both providers round a DateTime to the old datetime type, and ODBC takes no offset. ISO text loses nothing.
    protected override void Bind(DbParameter parameter, Value value)
    {
        var needsText =
            value.Kind == ValueKind.DateTime
            && (
                value.DateForm is DateForm.Utc or DateForm.Offset
                || value.AsClock.Ticks % TimeSpan.TicksPerSecond != 0
                || (value.DateForm != DateForm.Time && value.AsClock.Year < 1753)
            );
        base.Bind(parameter, needsText ? value.ToText() : value);
    }

    // Both providers give a date as a DateTime at midnight, and a time as a TimeSpan.
    protected override Value ReadCell(DbDataReader row, int column) =>
        row.GetValue(column) switch
        {
            DateTime date when IsOfType(row, column, "date") => Value.Date(DateOnly.FromDateTime(date)),
            TimeSpan { Days: 0, Ticks: >= 0 } time => Value.Date(TimeOnly.FromTimeSpan(time)),
            var cell => ToValue(cell),
        };

    private static bool IsOfType(DbDataReader row, int column, string type) =>
        row.GetDataTypeName(column).Equals(type, StringComparison.OrdinalIgnoreCase);

    private static DbProviderFactory LoadFactory(string type) =>
        Type.GetType(type)?.GetField("Instance")?.GetValue(null) as DbProviderFactory
        ?? throw new FileNotFoundException(
            $"This PowerShell comes without {type.Split(", ")[1]}. Load a provider and name it with Register-DataPipeSqlProvider."
        );
}
