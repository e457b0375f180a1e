using Microsoft.Win32.SafeHandles;

namespace DataPipe.Core.Files;

/// <summary>
/// Content that is written beside its target, and takes its place or is added to it only on <see cref="Commit"/>.
/// Until then the old file stays whole, so it may also be the input. Disposing without a commit removes what was
/// written. <see cref="FileCommit"/> commits several together.
/// </summary>
internal sealed class StagedFile : IDisposable
{
    private readonly string _target;
    private readonly bool _append;
    private IPlacement? _placement;
    private SafeFileHandle? _lock;
    private bool _prepared;

    /// <param name="ownerOnly">Makes a new file readable by its owner alone. A replaced file keeps its permissions.</param>
    /// <param name="append">Adds the content to the end of the file, in place of replacing it.</param>
    /// <param name="mayBeLocked">Leaves it to the commit to find that another program holds the file.</param>
    /// <exception cref="DataPipeException">The file is locked or cannot be written.</exception>
    public StagedFile(string path, bool ownerOnly = false, bool append = false, bool mayBeLocked = false)
    {
        Path = System.IO.Path.GetFullPath(path);
        _target = Path;
        _append = append;
        try
        {
            if ((IsDevice(Path) ? OpenInPlace(Path) : OpenIfPipe(Path)) is { } direct)
            {
                Stream = direct;
                return;
            }

            // Renaming over a link would replace the link and leave the real file stale.
            _target = RealPath.Target(Path);
            ThrowIfUnwritable(Path, mayBeLocked);
            HiddenFiles.RemoveLeftoversCheaply(_target);
            Stream = CreateStaging(_target, ownerOnly);
            IsStaged = true;
        }
        catch (Exception error) when (FileErrors.IsFileError(error))
        {
            throw FileErrors.CannotWrite(Path, error);
        }
    }

    public string Path { get; }

    public FileStream Stream { get; }

    /// <summary>False for a device or a pipe, which is written to directly.</summary>
    public bool IsStaged { get; }

    /// <summary>
    /// The target as it was read, where the new content was made from it. The commit then fails if the target
    /// has changed, since that change would be lost. An append allows it to have grown.
    /// </summary>
    public FileSnapshot? BasedOn { get; set; }

    public static void WriteAll(string path, ReadOnlySpan<byte> content, bool ownerOnly = false)
    {
        using var file = new StagedFile(path, ownerOnly);
        try
        {
            file.Stream.Write(content);
        }
        catch (Exception error) when (FileErrors.IsFileError(error))
        {
            throw FileErrors.CannotWrite(path, error);
        }

        file.Commit();
    }

    /// <summary>True for /dev/null, NUL and their kin, also by way of a link. A rename would put a plain file in their place.</summary>
    public static bool IsDevice(string path)
    {
        if (OperatingSystem.IsWindows())
            return System.IO.Path.GetFullPath(path) is ['\\', '\\', '.', '\\', _, not ':', ..];
        return File.Exists(path)
            && RealPath
                .Hops(path)
                .Any(hop =>
                    hop.StartsWith("/dev/", StringComparison.Ordinal)
                    && !hop.StartsWith("/dev/shm/", StringComparison.Ordinal)
                );
    }

    /// <summary>Throws if what has this name is a folder, is read-only, or is held by a program such as Excel. It changes nothing.</summary>
    public static void ThrowIfUnwritable(string path, bool mayBeLocked = false)
    {
        try
        {
            if (IsDevice(path))
                return;
            var file = new FileInfo(RealPath.Target(path));
            if (Directory.Exists(file.FullName))
                throw new IOException("It is a folder.");
            if (file.Exists && file.IsReadOnly)
                throw new IOException("It is read-only.");

            // On Unix an empty file may be a named pipe, whose reader would take this for the end of its input.
            if (!mayBeLocked && file.Exists && (file.Length > 0 || OperatingSystem.IsWindows()))
                BusyFiles.Retry(() => OpenInPlace(file.FullName).Dispose());
        }
        catch (FileNotFoundException)
        {
            // It was removed meanwhile, so nothing is in the way.
        }
        catch (Exception error) when (FileErrors.IsFileError(error))
        {
            throw FileErrors.CannotWrite(path, error);
        }
    }

    /// <summary>Keeps DataPipe's other appends and in-place runs away from the target until the commit or <see cref="Unlock"/>.</summary>
    public void Lock(CancellationToken cancellation) =>
        Guard(() =>
        {
            _lock ??= WriteLock.Take(_target, cancellation);
            Addition.Recover(_target);
        });

    public void Unlock()
    {
        _lock?.Dispose();
        _lock = null;
    }

    /// <summary>Does all that can fail for lack of room, so that several files can be made ready before any is committed.</summary>
    public void Prepare()
    {
        // Where a file is being replaced, a power cut must not leave the new name on unwritten blocks.
        if (!_prepared)
            Guard(() => Stream.Flush(flushToDisk: IsStaged && !_append && File.Exists(_target)));
        _prepared = true;
    }

    /// <summary>Throws if the target can no longer be written, or differs from <see cref="BasedOn"/>.</summary>
    public void CheckTarget(CancellationToken cancellation)
    {
        if (!IsStaged)
            return;
        if (_append || BasedOn is not null)
            Lock(cancellation);
        ThrowIfUnwritable(Path);
        Guard(() =>
        {
            var change = BasedOn?.Compare() ?? FileChange.None;
            if (change != FileChange.None && !(_append && change == FileChange.Grew))
                throw new DataPipeException(
                    "InputChanged",
                    $"The file {FileSnapshot.Describe(change)} after it had been read, so it was left as it is now. Try again."
                )
                {
                    File = Path,
                };
        });
    }

    public void Commit() => FileCommit.Together([this]);

    /// <inheritdoc cref="IPlacement.Apply"/>
    public void Place(bool mayBeUndone) =>
        Guard(() =>
        {
            if (!IsStaged)
                return;
            _placement =
                _append && File.Exists(_target) ? new Addition(Stream, _target) : new Replacement(Stream.Name, _target);

            // The open stream tells other writers that the file is no leftover, but ReplaceFile needs it closed.
            if (_placement is Replacement && OperatingSystem.IsWindows())
                Stream.Dispose();
            _placement.Apply(mayBeUndone);
        });

    public void Undo() => Guard(() => _placement?.Undo());

    /// <inheritdoc cref="IPlacement.Confirm"/>
    public void Confirm()
    {
        _placement?.Confirm();
        Dispose();
    }

    public void Dispose()
    {
        FileErrors.Ignore(Stream.Dispose);
        if (IsStaged)
            FileErrors.Ignore(() => File.Delete(Stream.Name));
        Unlock();
    }

    private static FileStream CreateStaging(string target, bool ownerOnly)
    {
        var existing = new FileInfo(target);
        var options = new FileStreamOptions
        {
            Mode = FileMode.CreateNew,
            Access = FileAccess.ReadWrite,
            Share = FileShare.Read | FileShare.Delete,
            BufferSize = 1 << 16,
        };
        if (!OperatingSystem.IsWindows() && (ownerOnly || existing.Exists))
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;

        // On Unix a file is created first and locked then. In between, another writer can take it for a leftover.
        FileStream? stream = null;
        do
        {
            stream?.Dispose();
            BusyFiles.Retry(() => stream = new FileStream(HiddenFiles.NewStaging(target), options));
        } while (!File.Exists(stream!.Name));

        if (!OperatingSystem.IsWindows() && existing.Exists)
            File.SetUnixFileMode(stream.SafeFileHandle, existing.UnixFileMode);
        return stream;
    }

    private static FileStream OpenInPlace(string path) =>
        new(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);

    // .NET shows a named pipe as an empty file, and only an open one gives itself away. A rename would leave its reader waiting.
    private static FileStream? OpenIfPipe(string path)
    {
        var file = new FileInfo(RealPath.Target(path));
        if (OperatingSystem.IsWindows() || !file.Exists || file.Length > 0 || file.IsReadOnly)
            return null;
        var stream = OpenInPlace(file.FullName);
        if (!stream.CanSeek)
            return stream;
        stream.Dispose();
        return null;
    }

    private void Guard(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (FileErrors.IsFileError(error))
        {
            throw FileErrors.CannotWrite(Path, error);
        }
    }
}
