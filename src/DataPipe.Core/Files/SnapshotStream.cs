namespace DataPipe.Core.Files;

/// <summary>
/// Reads a file as it was when it was opened. What is added later is not read, and a read from a file that was
/// cut short or overwritten throws rather than hand on half of a record.
/// </summary>
internal sealed class SnapshotStream : Stream
{
    private readonly FileStream _file;
    private DateTime _checkedWriteTime;

    private SnapshotStream(string path, FileStream file)
    {
        _file = file;
        _checkedWriteTime = File.GetLastWriteTimeUtc(file.SafeFileHandle);
        Snapshot = new FileSnapshot(path, file);
    }

    public FileSnapshot Snapshot { get; }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length => Snapshot.Length;

    public override long Position { get; set; }

    /// <summary>Opens a file. Pipes, devices and the files of /proc have no length to keep to, and get a plain stream.</summary>
    public static Stream Open(string path)
    {
        var file = FileErrors.OpenRead(path);
        try
        {
            var isPlain = file.CanSeek && (file.Length > 0 || IsEmpty(file));
            return isPlain ? new SnapshotStream(path, file) : file;
        }
        catch (Exception error) when (FileErrors.IsFileError(error))
        {
            file.Dispose();
            throw FileErrors.CannotRead(path, error);
        }
    }

    /// <summary>What has happened to the file, or to its name, by now.</summary>
    public FileChange Change()
    {
        var change = Snapshot.Compare(_file.SafeFileHandle);
        if (change != FileChange.None)
            return change;
        try
        {
            return Snapshot.Compare() == FileChange.None ? FileChange.None : FileChange.Replaced;
        }
        catch (Exception error) when (FileErrors.IsFileError(error))
        {
            // The name cannot be opened again, but what was read is whole.
            return FileChange.None;
        }
    }

    /// <summary>Throws if the file was cut short or overwritten since it was opened.</summary>
    public void ThrowIfDamaged(bool endedEarly = false)
    {
        var change = endedEarly ? FileChange.Truncated : Snapshot.Compare(_file.SafeFileHandle);
        if (change is FileChange.Truncated or FileChange.Overwritten)
            throw new DataPipeException(
                "InputChanged",
                $"The file {FileSnapshot.Describe(change)} while it was being read. Try again when it is complete."
            )
            {
                File = Snapshot.Path,
            };
    }

    public override int Read(Span<byte> buffer)
    {
        var wanted = (int)Math.Clamp(Length - Position, 0, buffer.Length);
        if (wanted == 0)
            return 0;
        _file.Position = Position;
        var read = _file.Read(buffer[..wanted]);
        var writeTime = File.GetLastWriteTimeUtc(_file.SafeFileHandle);
        if (read == 0 || writeTime != _checkedWriteTime)
            ThrowIfDamaged(endedEarly: read == 0 && writeTime != _checkedWriteTime);
        _checkedWriteTime = writeTime;
        Position += read;
        return read;
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin)
    {
        var position = origin switch
        {
            SeekOrigin.Begin => offset,
            SeekOrigin.Current => Position + offset,
            _ => Length + offset,
        };
        return Position = _file.Seek(position, SeekOrigin.Begin);
    }

    public override void Flush() { }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            _file.Dispose();
        base.Dispose(disposing);
    }

    private static bool IsEmpty(FileStream file) =>
        !StagedFile.IsDevice(file.Name) && RandomAccess.Read(file.SafeFileHandle, new byte[1], 0) == 0;
}
