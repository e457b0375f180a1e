namespace DataPipe.Core.DotEnv;

internal static class EnvLimits
{
    public const int MaxFileBytes = 16 << 20;

    /// <summary>Characters that references may add in one load. Thirty lines that each double a value would fill memory.</summary>
    public const int MaxExpandedLength = 32 << 20;

    /// <summary>Levels of <c>${A:-${B:-...}}</c>.</summary>
    public const int MaxReferenceDepth = 32;

    /// <summary>Errors reported in one file's syntax. A file with more is of some other format.</summary>
    public const int MaxSyntaxErrors = 100;

    public const int PatternTimeoutSeconds = 2;
}
