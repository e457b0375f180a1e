namespace DataPipe.Core.Steps.Sql;

/// <summary>The ADO.NET providers that one session knows.</summary>
internal sealed class SqlProviders
{
}
