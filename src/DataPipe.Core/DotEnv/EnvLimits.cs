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

    public const int MaxAssignments = 100_000;

    public const int MaxSchemaVariables = 10_000;

    /// <summary>Names outside the schema that are compared with each name in it.</summary>
    public const int MaxSpellChecks = 1_000;

    /// <summary>Characters of a text that is still read as a number. Reading a longer integer takes quadratic time.</summary>
    public const int MaxNumberLength = 1_000;

    /// <summary>A cache holds up to four files, and JSON's escapes make their text longer.</summary>
    public const int MaxCacheBytes = 128 << 20;

    public const int PatternTimeoutSeconds = 1;
}
