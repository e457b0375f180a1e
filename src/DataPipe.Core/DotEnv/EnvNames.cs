using System.IO.Enumeration;

namespace DataPipe.Core.DotEnv;

/// <summary>What a variable may be called.</summary>
internal static class EnvNames
{
    public const string Rule = "A name starts with a letter or '_' and goes on with letters, digits, '_', '.' or '-'.";

    public static bool IsStart(char c) => char.IsAsciiLetter(c) || c == '_';

    public static bool IsPart(char c) => char.IsAsciiLetterOrDigit(c) || c is '_' or '.' or '-';

    public static bool IsValid(string name) => name.Length > 0 && IsStart(name[0]) && name.All(IsPart);

    public static bool IsStrict(string name) => char.IsAsciiLetterUpper(name[0]) && name.All(c => char.IsAsciiLetterUpper(c) || char.IsAsciiDigit(c) || c == '_');

    /// <summary>Matches a case-sensitive pattern with <c>*</c> and <c>?</c>.</summary>
    public static bool Matches(string pattern, string name) => FileSystemName.MatchesSimpleExpression(pattern, name, ignoreCase: false);
}

/// <summary>An allow list and a deny list of name patterns. Denial wins, and an empty allow list allows all.</summary>
internal sealed record NameFilter(IReadOnlyList<string> Allow, IReadOnlyList<string> Deny)
{
    public static NameFilter All { get; } = new([], []);

    public bool Admits(string name) =>
        (Allow.Count == 0 || Allow.Any(pattern => EnvNames.Matches(pattern, name))) && !Deny.Any(pattern => EnvNames.Matches(pattern, name));
}
