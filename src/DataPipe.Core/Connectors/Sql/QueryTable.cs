using DataPipe.Core.Calls;
using DataPipe.Core.Formats;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Connectors.Sql;

/// <summary>The rows of a query, as an input or as the table of a step.</summary>
internal sealed class QueryTable(DatabaseSettings database, SqlQuery query, TimeSpan timeout) : RemoteTable
{
    public static IReadOnlyList<OptionDescriptor> Keys { get; } =
    [
        .. DatabaseSettings.Keys,
        new("query", OptionType.Text, "The SQL. {param:x} and {env:X} in it are sent as parameters.")
        {
            Required = true,
        },
        DatabaseSettings.TimeoutKey,
    ];

    public override IReadOnlyList<string> Parameters => [.. query.Parameters.Union(database.Connection.Parameters)];

    /// <summary>Checks the value of a table's <c>sql</c> key. Null if it has a mistake, which goes to the setting.</summary>
    public static QueryTable? Compile(Setting sql, SqlProviders providers)
    {
        var errors = sql.CountErrors();
        sql.CheckKeys(Keys, "'sql'");
        var database = DatabaseSettings.Compile(sql, providers);
        var timeout = DatabaseSettings.ReadTimeout(sql);
        if (
            database is null
            || SqlQuery.Compile(sql["query"], database.Provider.Syntax, forEachRecord: false) is not { } query
        )
            return null;
        if (query.WritingWord is { } word)
            sql["query"]
                .Error(
                    $"A table's query also runs in a dry run, so it must only read, and this one has {word}. Write to a table under 'outputs'.",
                    "InvalidQuery"
                );
        return sql.CountErrors() > errors ? null : new QueryTable(database, query, timeout);
    }

    public override RecordReader Open(SourceContext context)
    {
        Value[] values =
        [
            .. query.Arguments.Select(argument => argument.ValueOf(argument.Parts[0], context.Environment)),
        ];
        var link = database.Connect(database.OpenDriver(context), timeout, context, context.Environment.Cancellation);
        return new QueryReader(link, query, values, context);
    }
}
