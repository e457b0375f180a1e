namespace DataPipe.Tests;

/// <summary>Where tests find the checkout, its fixtures and the public test suites beside it.</summary>
internal static class TestFiles
{
    public static string Root { get; } = FindRoot(AppContext.BaseDirectory);

    public static string Fixture(string path) => Path.Combine(Root, "tests", "fixtures", path);

    /// <summary>A path under ../shared. Skips the test where that folder is absent.</summary>
    public static string Shared(string path)
    {
        var full = Path.GetFullPath(Path.Combine(Root, "..", "shared", path));
        Assert.SkipUnless(Path.Exists(full), $"../shared/{path} is absent.");
        return full;
    }

    private static string FindRoot(string folder) =>
        File.Exists(Path.Combine(folder, "DataPipe.sln")) ? folder : FindRoot(Path.GetDirectoryName(folder));
}
