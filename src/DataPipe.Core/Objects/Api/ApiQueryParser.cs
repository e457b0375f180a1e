using System.Globalization;
using System.Net;

namespace DataPipe.Core.Objects.Api;

/// <summary>Reads the <c>include</c>, <c>sort</c>, <c>page</c>, <c>filter</c> and <c>fields</c> parameters of a JSON:API request.</summary>
internal static class ApiQueryParser
{
    public const int MaxLength = 65_536;
    public const int MaxIncludeDepth = 32;

    /// <param name="text">A URL, a path with a query, or the query alone.</param>
    public static ApiQuery Parse(string text)
    {
        if (text.Length > MaxLength)
            throw new DataPipeException(
                "LimitExceeded",
                $"The query is longer than {MaxLength} characters, which is the limit."
            );
        Dictionary<string, string> parameters = [];
        foreach (
            var pair in QueryOf(text.Trim())
                .Split('&', StringSplitOptions.RemoveEmptyEntries)
                .Select(pair => pair.Split('=', 2))
        )
        {
            var name = WebUtility.UrlDecode(pair[0]);
            var value = pair.Length > 1 ? WebUtility.UrlDecode(pair[1]) : "";
            var isList = name.Split('[')[0] is "include" or "sort" or "filter" or "fields";
            parameters[name] = isList && parameters.TryGetValue(name, out var earlier) ? $"{earlier},{value}" : value;
        }

        var include = Family(parameters, "include").ToList();
        return new ApiQuery
        {
            Parameters = parameters,
            Include = include.Count == 0 ? null : include.SelectMany(Paths).Distinct().ToArray(),
            Sort = Family(parameters, "sort")
                .SelectMany(entry => entry.Values)
                .Select(SortField)
                .DistinctBy(field => field.Field)
                .ToArray(),
            PageNumber = Whole(parameters, "page[number]", 1, long.MaxValue) ?? 1,
            PageSize = (int?)Whole(parameters, "page[size]", 1, int.MaxValue),
            PageLimit = (int?)Whole(parameters, "page[limit]", 1, int.MaxValue),
            PageOffset = Whole(parameters, "page[offset]", 0, long.MaxValue),
            PageCursor = parameters.GetValueOrDefault("page[cursor]"),
            Filter = Lists(parameters, "filter"),
            Fields =
                Lists(parameters, "fields") is var fields && fields.ContainsKey("")
                    ? throw Invalid("fields", "Name the type that the fields are for, as in fields[book]=title.")
                    : fields,
        };
    }

    // A question mark after the first equals sign is part of a value.
    private static string QueryOf(string text)
    {
        var mark = text.IndexOfAny(['?', '=']);
        var hasPath =
            mark >= 0 ? text[mark] == '?' : text.StartsWith('/') || text.Contains("://", StringComparison.Ordinal);
        return !hasPath ? text
            : mark < 0 ? ""
            : text[(mark + 1)..].Split('#')[0];
    }

    // The parameters name, name[a] and name[a][b], under the keys "", "a" and "a.b".
    private static IEnumerable<(string Key, string[] Values)> Family(
        Dictionary<string, string> parameters,
        string family
    )
    {
        foreach (var (name, value) in parameters.Where(entry => entry.Key.Split('[')[0] == family))
        {
            var brackets = name[family.Length..];
            var parts =
                brackets.Length >= 2 && brackets[^1] == ']' ? brackets[1..^1].Split("][")
                : brackets.Length == 0 ? []
                : ["["];
            if (parts.Any(part => part.AsSpan().ContainsAny('[', ']')))
                throw Invalid(name, "The brackets do not match.");
            yield return (
                string.Join('.', parts.Where(part => part.Length > 0)),
                value.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries)
            );
        }
    }

    private static Dictionary<string, string[]> Lists(Dictionary<string, string> parameters, string family) =>
        Family(parameters, family)
            .GroupBy(entry => entry.Key)
            .ToDictionary(group => group.Key, group => group.SelectMany(entry => entry.Values).ToArray());

    private static IEnumerable<string> Paths((string Key, string[] Values) entry) =>
        (
            entry.Key.Length == 0 ? entry.Values
            : entry.Values.Length == 0 ? [entry.Key]
            : entry.Values.Select(value => $"{entry.Key}.{value}")
        ).Select(path =>
            path.Split('.') is var names && names.Contains("")
                ? throw Invalid("include", $"{Value.Text(path).Describe()} has an empty name in it.")
            : names.Length > MaxIncludeDepth
                ? throw Invalid("include", $"A path has more than {MaxIncludeDepth} names, which is the limit.")
            : path
        );

    private static ApiSortField SortField(string text) =>
        (text[0] is '-' or '+' ? text[1..] : text) is [not ('-' or '+'), ..] name
            ? new ApiSortField(name, descending: text[0] == '-')
            : throw Invalid(
                "sort",
                $"Expected a field's name, with - before it for descending order, found {Value.Text(text).Describe()}."
            );

    private static long? Whole(Dictionary<string, string> parameters, string name, long min, long max) =>
        parameters.GetValueOrDefault(name) is not { Length: > 0 } text ? null
        : long.TryParse(text.Trim(), NumberStyles.None, CultureInfo.InvariantCulture, out var number)
        && number >= min
        && number <= max
            ? number
        : throw Invalid(name, $"Expected a whole number from {min} to {max}, found {Value.Text(text).Describe()}.");

    private static DataPipeException Invalid(string parameter, string reason) =>
        new("InvalidApiQuery", reason) { Field = parameter };
}
