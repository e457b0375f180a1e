using System.Text.RegularExpressions;

namespace DataPipe.Tests;

public sealed partial class ErrorPageTests
{
    private static readonly string Source = string.Concat(
        Directory
            .EnumerateFiles(Path.Combine(TestFiles.Root, "src"), "*.cs", SearchOption.AllDirectories)
            .Select(File.ReadAllText)
    );

    private static readonly HashSet<string> Listed =
    [
        .. File.ReadLines(Path.Combine(TestFiles.Root, "docs", "errors.md"))
            .Where(line => line.StartsWith("| `", StringComparison.Ordinal))
            .SelectMany(line => line.Split('|')[1].Split(','))
            .Select(id => id.Trim(' ', '`')),
    ];

    [Fact]
    public void Every_error_id_has_its_cure()
    {
        var raised = RaisedId().Matches(Source).Select(match => match.Groups[1].Value).ToHashSet();
        Assert.Contains("InvalidCsv", raised);

        // The pattern also finds PowerShell's preference variables, which are no ids.
        Assert.All(raised.Except(Listed), name => Assert.EndsWith("Preference", name));
    }

    [Fact]
    public void Every_listed_id_is_in_use() => Assert.All(Listed, id => Assert.Contains($"\"{id}\"", Source));

    [GeneratedRegex("""(?:Exception|\bnew|\bbase)\(\s*"((?:[A-Z][a-z0-9]+){2,})",""")]
    private static partial Regex RaisedId();
}
