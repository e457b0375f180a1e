namespace DataPipe.Core.Files;

/// <summary>Turns the system's file errors into ones that name the user's file and the cause.</summary>
internal static class FileErrors
{
    public static bool IsFileError(Exception error) => error is IOException or UnauthorizedAccessException;

    public static DataPipeException CannotRead(string path, Exception error) => error switch
    {
        FileNotFoundException or DirectoryNotFoundException => new("FileNotFound", "The file does not exist.", error) { File = path },
        _ => new("CannotRead", $"The file cannot be read. {(Directory.Exists(path) ? "It is a folder." : Cause(error))}", error) { File = path },
    };

    public static DataPipeException CannotWrite(string path, Exception error) =>
        new("CannotWrite", $"The file cannot be written. {Cause(error)}", error) { File = path };

    /// <summary>Opens a file for one pass, beside a program such as Excel that has it open too.</summary>
    public static FileStream OpenRead(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, 1 << 12, FileOptions.SequentialScan);
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw CannotRead(path, error);
        }
    }

    /// <summary>Runs clean-up whose failure must not hide the error that led to it.</summary>
    public static void Ignore(Action cleanUp)
    {
        try
        {
            cleanUp();
        }
        catch (Exception error) when (IsFileError(error))
        {
            // Nothing more can be done for this file.
        }
    }

    // The system's message ends in " : 'path'", which is the staging file's rather than the user's.
    private static string Cause(Exception error) => error switch
    {
        DirectoryNotFoundException => "Its folder does not exist.",
        UnauthorizedAccessException => "Access is denied.",
        _ => error.Message.Split(" : '")[0].TrimEnd('.') + ".",
    };
}
