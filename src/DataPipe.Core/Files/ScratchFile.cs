namespace DataPipe.Core.Files;

/// <summary>Room on disk for data that must not fill memory.</summary>
internal static class ScratchFile
{
    /// <summary>A private file in the temporary folder that disappears when it is closed, even by a kill.</summary>
    public static FileStream Create()
    {
        var path = Path.Combine(Path.GetTempPath(), $"datapipe-{Guid.NewGuid():N}.tmp");
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, BufferSize = 1 << 16 };
        if (OperatingSystem.IsWindows())
            options.Options = FileOptions.DeleteOnClose;
        else
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        try
        {
            var stream = new FileStream(path, options);
            if (!OperatingSystem.IsWindows())
                File.Delete(path);
            return stream;
        }
        catch (Exception error) when (FileErrors.IsFileError(error))
        {
            throw FileErrors.CannotWrite(path, error);
        }
    }
}
