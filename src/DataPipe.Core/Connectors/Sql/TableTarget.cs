using DataPipe.Core.Calls;
using DataPipe.Core.Connectors.Sql.Tables;
using DataPipe.Core.Settings;
using DataPipe.Core.Templates;

namespace DataPipe.Core.Connectors.Sql;

internal enum TableMode
{
    Insert,
    Upsert,
    Replace,
    Sync,
}

/// <summary>The checked settings of an output to a database table.</summary>
internal sealed class TableTarget : ChangeTarget
{
    private readonly Setting _place;

    private TableTarget(Setting sql, DatabaseSettings database)
    {
        _place = sql;
        Database = database;
        Name = [.. sql["table"].Items().Select(CompileFilled).OfType<Template>()];
        NameIsList = sql["table"].Value.Kind == ValueKind.List;
        Mode = sql["mode"].Choice<TableMode>() ?? TableMode.Insert;
        KeyFields = sql["key"].Texts();
        Scope = [.. sql["scope"].Entries().Select(entry => (entry.Key, CompileFilled(entry)!))];
        Create = sql["create"].Boolean() ?? false;
        MaxRemoved = RemovalLimit.Compile(sql["maxRemoved"]);
        DespiteRejects = sql["despiteRejects"].Boolean() ?? false;
        Timeout = DatabaseSettings.ReadTimeout(sql);
    }

    public static IReadOnlyList<OptionDescriptor> Keys { get; } =
    [
        .. DatabaseSettings.Keys,
        new("table", OptionType.List, "The table's name, schema.table, or a list of those parts.") { Required = true },
        new("mode", OptionType.Text, "What becomes of the rows that the table has.")
        {
            Default = "insert",
            Choices = ["insert", "upsert", "replace", "sync"],
        },
        new("key", OptionType.List, "The fields that tell which row a record stands for."),
        new(
            "scope",
            OptionType.Map,
            "Columns and their values. The output writes and removes only rows that have them."
        ),
        new("create", OptionType.Boolean, "Makes the table if it is missing.") { Default = false },
        RemovalLimit.Key,
        RemovalLimit.DespiteRejectsKey,
        DatabaseSettings.TimeoutKey,
    ];

    public DatabaseSettings Database { get; }

    public IReadOnlyList<Template> Name { get; }

    /// <summary>True when the name was given in parts, in which a dot is a letter.</summary>
    public bool NameIsList { get; }

    public TableMode Mode { get; }

    public IReadOnlyList<(string Column, Template Value)> Scope { get; }

    public bool Create { get; }

    public RemovalLimit MaxRemoved { get; }

    public bool DespiteRejects { get; }

    public TimeSpan Timeout { get; }

    public override IReadOnlyList<string> KeyFields { get; }

    public override IReadOnlyList<string> Fields => KeyFields;

    public override IReadOnlyList<string> Parameters =>
        [
            .. Name.Concat(Scope.Select(entry => entry.Value))
                .Append(Database.Connection)
                .SelectMany(template => template.Parameters)
                .Distinct(),
        ];

    public override bool WritesAllFields => true;

    public override bool RemovesRows => Mode is TableMode.Replace or TableMode.Sync;

    /// <summary>True when a record looks for its row by the key.</summary>
    public bool UpdatesRows => Mode is TableMode.Upsert or TableMode.Sync;

    /// <summary>Checks the value of an output's <c>sql</c> key. Null if it has a mistake, which goes to the setting.</summary>
    public static TableTarget? Compile(Setting sql, SqlProviders providers)
    {
        var errors = sql.CountErrors();
        sql.CheckKeys(Keys, "'sql'");
        if (DatabaseSettings.Compile(sql, providers) is not { } database)
            return null;

        var target = new TableTarget(sql, database);
        if (target.NameIsList && sql["table"].Items().Count == 0)
            sql["table"].Error("'table' names no table.");
        if (target.UpdatesRows && target.KeyFields.Count == 0)
            sql["mode"]
                .Error("This mode needs 'key': the fields that tell which row a record stands for.", "MissingKey");
        foreach (var key in (string[])["maxRemoved", "despiteRejects"])
        {
            if (sql[key].Exists && !target.RemovesRows)
                sql[key]
                    .Warning(
                        $"'{key}' has no effect, since only the modes sync and replace remove rows.",
                        "IgnoredKey"
                    );
        }

        return sql.CountErrors() > errors ? null : target;
    }

    public override ChangeSession Open(SourceContext context) => new TableSession(this, context);

    /// <summary>An error that names this output's place.</summary>
    public DataPipeException Error(string errorId, string reason) => _place.Failure(errorId, reason);

    private static Template? CompileFilled(Setting setting)
    {
        if (setting.Value.IsBlank)
            setting.Error("Expected a value, found nothing.");
        return Template.Compile(setting);
    }
}
