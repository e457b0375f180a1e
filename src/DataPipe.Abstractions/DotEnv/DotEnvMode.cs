namespace DataPipe;

/// <summary>What becomes of a variable that the process already has.</summary>
public enum DotEnvMode
{
    /// <summary>It keeps its value.</summary>
    SkipExisting,

    /// <summary>It is an error, and no variable is set.</summary>
    Immutable,

    /// <summary>It takes the file's value.</summary>
    Overwrite,
}
