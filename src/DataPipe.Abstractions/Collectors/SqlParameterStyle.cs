namespace DataPipe;

/// <summary>How an ADO.NET provider wants a query's parameters to be written.</summary>
public enum SqlParameterStyle
{
    /// <summary><c>@name</c>, as for SQL Server and MySQL.</summary>
    At,

    /// <summary><c>:name</c>, as for Oracle.</summary>
    Colon,

    /// <summary><c>?</c>, as for ODBC and OLE DB.</summary>
    QuestionMark,
}
