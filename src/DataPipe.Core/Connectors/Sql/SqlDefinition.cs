using DataPipe.Core.Calls;
using DataPipe.Core.Settings;

namespace DataPipe.Core.Connectors.Sql;

/// <summary>The <c>sql</c> collector: one query for each record.</summary>
internal sealed class SqlDefinition : SourceDefinition
{
    private IReadOnlyList<string> _keyFields = [];

    public static IReadOnlyList<OptionDescriptor> Keys { get; } =
    [
        .. DatabaseSettings.Keys,
        new("query", OptionType.Text, "The SQL, with @field for the record's values.") { Required = true },
        new("rows", OptionType.Text, "What several rows mean: an error, the first of them, or a list.")
        {
            Default = "one",
            Choices = ["one", "first", "list"],
        },
        new("key", OptionType.List, "The fields without which no query is made. By default, all that the query uses."),
        .. CallLimits.Keys,
        CallLimits.ConcurrencyKey,
    ];

    public required DatabaseSettings Database { get; init; }

    public required SqlQuery Query { get; init; }

    public required RowChoice Rows { get; init; }

    public required CallLimits Limits { get; init; }

    public override IReadOnlyList<string> KeyFields => _keyFields;

    public override IReadOnlyList<string> Fields => Query.Fields;

    public override IReadOnlyList<string> Parameters => [.. Query.Parameters.Union(Database.Connection.Parameters)];

    /// <summary>Checks the value of a step's <c>sql</c> key. Null if it has a mistake, which goes to the setting.</summary>
    public static SourceDefinition? Compile(Setting sql, SqlProviders providers)
    {
        var errors = sql.CountErrors();
        sql.CheckKeys(Keys, "'sql'");
        var database = DatabaseSettings.Compile(sql, providers);
        var rows = sql["rows"].Choice<RowChoice>() ?? RowChoice.One;
        var limits = CallLimits.Read(sql);
        var place = sql["query"];
        if (database is null || SqlQuery.Compile(place, database.Provider.Syntax) is not { } query)
            return null;
        if (query.WritingWord is { } word)
            place.Warning(
                $"This step changes the database with {word}, but a step is made for reading: records with equal values share one statement, and one with a blank key is skipped. Write to a table under 'outputs'.",
                WritingStep.Code
            );

        var keys = KeySetting.Read(sql["key"], query.Fields, query.Fields);
        if (sql.CountErrors() > errors)
            return null;
        return new SqlDefinition
        {
            Database = database,
            Query = query,
            Rows = rows,
            Limits = limits,
            _keyFields = keys,
        };
    }

    public override CallSource Open(SourceContext context) => new SqlSource(this, context);
}
