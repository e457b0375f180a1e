using System.Text;
using System.Text.RegularExpressions;
using DataPipe.Core.Settings;
using DataPipe.Core.Templates;

namespace DataPipe.Core.Connectors.Sql;

/// <summary>A query with its <c>@field</c> and <c>@{...}</c> turned into the provider's markers. No value ever becomes part of its text.</summary>
/// <param name="Arguments">For each marker, a template that is one placeholder.</param>
internal sealed partial record SqlQuery(string Text, IReadOnlyList<Template> Arguments)
{
    /// <summary>The word, such as UPDATE, by which the query changes a table; null if it only reads.</summary>
    public string? WritingWord { get; private init; }

    public IReadOnlyList<string> Fields =>
        [.. Arguments.SelectMany(argument => argument.Fields).Distinct(StringComparer.OrdinalIgnoreCase)];

    /// <summary>The pipeline's parameters that it names.</summary>
    public IEnumerable<string> Parameters => Arguments.SelectMany(argument => argument.Parameters);

    private Setting Place { get; init; } = null!;

    /// <summary>Null if the setting is absent or has a mistake, which goes to the setting.</summary>
    /// <param name="forEachRecord">False for a table's query. It has no record, so its <c>@name</c> is left to the database.</param>
    public static SqlQuery? Compile(Setting setting, SqlSyntax syntax, bool forEachRecord = true)
    {
        if (setting.Text() is not { } sql)
            return null;
        if (string.IsNullOrWhiteSpace(sql))
            return Mistake(setting, "The query is empty.");
        var text = new StringBuilder();
        List<string> names = [];
        for (int at = 0, end; at < sql.Length; at = end)
        {
            var braces = sql[at] == '{' ? Braces().Match(sql, at) : Match.Empty;
            if (braces.Success && forEachRecord)
                return Mistake(
                    setting,
                    $"Values go into a query as parameters only. Write @{braces.Value}, with no quotes around it."
                );
            var name = ParameterAt(sql, at, forEachRecord, out end);
            if (braces.Success)
            {
                name = braces.Value[1..^1];
                end = at + braces.Length;
            }

            end = name is null ? SqlText.EndOfPiece(sql, at, syntax) : end;
            if (end < 0)
                return Mistake(
                    setting,
                    $"The quote, comment or brace at character {at + 1} of the query is not closed."
                );
            if (name is not null && (syntax.BindsInOrder || !names.Contains(name)))
                names.Add(name);
            text.Append(name is null ? sql.AsSpan(at, end - at) : syntax.Marker(names.LastIndexOf(name) + 1));
        }

        if (!forEachRecord && QuotedParameter().Match(text.ToString()) is { Success: true } inString)
            return Mistake(
                setting,
                $"{inString.Value} is plain text here. Write it with no quotes around it, and it is sent as a parameter."
            );
        if (forEachRecord && names.Count == 0 && Misplaced().Match(sql) is { Success: true } quoted)
            setting.Warning(
                $"{quoted.Value} is plain text here, so all records get the same answer. A parameter is @field, with no quotes around it.",
                "ConstantQuery"
            );
        var arguments = names.Select(name => Template.CompileWithFields(setting.With($"{{{name}}}"))).ToList();
        if (!arguments.All(argument => argument is { Parts: [{ Kind: not PartKind.Literal }] }))
            return Mistake(setting, "In a query, @{...} holds the name of a field, param:name or env:NAME.");
        if (!forEachRecord && arguments.SelectMany(argument => argument!.Fields).FirstOrDefault() is { } field)
            return Mistake(
                setting,
                $"A table's query runs once, so it cannot hold the field '{field}'. Use {{param:name}} or {{env:NAME}}."
            );
        return new SqlQuery(text.ToString(), arguments!)
        {
            WritingWord = SqlText.FindWritingWord(sql, syntax),
            Place = setting,
        };
    }

    /// <summary>An error that names the query's place.</summary>
    public DataPipeException Error(string reason, string errorId = "InvalidQuery") => Place.Failure(errorId, reason);

    private static SqlQuery? Mistake(Setting setting, string message)
    {
        setting.Error(message, "InvalidQuery");
        return null;
    }

    // Not @@version, table@link or an operator such as @>.
    private static string? ParameterAt(string sql, int at, bool takesBareName, out int end)
    {
        end = at + 1;
        if (sql[at] != '@' || end == sql.Length || (at > 0 && (sql[at - 1] == '@' || SqlText.IsWordPart(sql[at - 1]))))
            return null;
        if (sql[end] == '{')
        {
            end = SqlText.After(sql, "}", end);
            return end < 0 ? "" : sql[(at + 2)..(end - 1)].Trim();
        }

        if (!takesBareName || (!char.IsLetter(sql[end]) && sql[end] != '_'))
            return null;
        while (
            end < sql.Length
            && (
                SqlText.IsWordPart(sql[end])
                || (sql[end] == '.' && end + 1 < sql.Length && SqlText.IsWordPart(sql[end + 1]))
            )
        )
            end++;
        return sql[(at + 1)..end];
    }

    [GeneratedRegex(@"\G\{[\w.:]+\}")]
    private static partial Regex Braces();

    [GeneratedRegex(@"(?<='[%_@]?)\{(?:param|env):\w+\}", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex QuotedParameter();

    [GeneratedRegex(@"\{[\w.:]+\}|'@\w+'")]
    private static partial Regex Misplaced();
}
