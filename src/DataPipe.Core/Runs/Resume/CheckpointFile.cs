using System.Buffers.Binary;
using System.Numerics;
using DataPipe.Core.Files;

namespace DataPipe.Core.Runs.Resume;

/// <summary>
/// A locked file of values that only grows. A line names the format and its version, then frames of a length, a CRC-32C and a
/// <see cref="ValueCodec"/> value. Each frame is one write, so a kill or a full disk can only tear the last. Safe between threads.
/// </summary>
internal sealed class CheckpointFile
{
    private const int FrameHeader = 8;

    private readonly FileStream _stream;
    private readonly object _gate = new();
    private readonly ShapeCache _shapes = new();
    private byte[]? _header;
    private long _end;

    private CheckpointFile(FileStream stream, string path, bool isNew) =>
        (_stream, Path, IsNew, _end) = (stream, path, isNew, stream.Length);

    public string Path { get; }

    /// <summary>False if an earlier run left it.</summary>
    public bool IsNew { get; }

    /// <summary>True if anything follows the header.</summary>
    public bool HasEntries =>
        ReadFrame(Signature.Length) is { } header && _end > Signature.Length + FrameHeader + header.Length;

    /// <summary>False if a newer DataPipe made it. Version 1 has the same frames, and fewer kinds of entry.</summary>
    public bool IsReadable =>
        Read(AnySignature.Length, 2) is [] or [(byte)'1' or (byte)'2'] or [(byte)'1' or (byte)'2', (byte)'\n'];

    private static ReadOnlySpan<byte> Signature => "DataPipe checkpoint 2\n"u8;

    private static ReadOnlySpan<byte> AnySignature => Signature[..^2];

    /// <param name="output">The file that it stands for, which errors name.</param>
    public static CheckpointFile Lock(string path, string output)
    {
        var options = new FileStreamOptions
        {
            Mode = FileMode.OpenOrCreate,
            Access = FileAccess.ReadWrite,
            Share = FileShare.None,
            BufferSize = 0,
        };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        var existed = File.Exists(path);
        CheckpointFile file;
        try
        {
            file = new CheckpointFile(new FileStream(path, options), path, isNew: !existed);
        }
        catch (IOException error) when (error.GetType() == typeof(IOException) && File.Exists(path))
        {
            throw new DataPipeException(
                "OutputInUse",
                "Another run is writing this file. Wait for it to end, or name another -OutputPath or -CheckpointPath.",
                error
            )
            {
                File = output,
            };
        }
        catch (Exception error) when (FileErrors.IsFileError(error))
        {
            var failure = FileErrors.CannotWrite(output, error);
            throw output == path
                ? new DataPipeException(
                    failure.ErrorId,
                    $"{failure.Reason} Name another place for the checkpoint with -CheckpointPath.",
                    error
                )
                {
                    File = path,
                }
                : failure;
        }

        if (AnySignature.StartsWith(file.Read(0, AnySignature.Length)))
            return file;
        file.Close(delete: false);
        throw new DataPipeException(
            "CannotWrite",
            "The run needs this name for its checkpoint, and the file is something else. Move it away."
        )
        {
            File = path,
        };
    }

    /// <summary>The first value; null if the run that made the file never got that far.</summary>
    public ValueMap? ReadHeader() =>
        !IsReadable
            ? throw new DataPipeException(
                "CannotResume",
                "A newer DataPipe made this checkpoint. Update DataPipe to resume the run."
            )
            {
                File = Path,
            }
        : ReadFrame(Signature.Length) is { } frame ? ValueCodec.Decode(frame).AsMap
        : null;

    /// <summary>The values after the header, each with its place. A torn frame ends them, and is written over.</summary>
    public IEnumerable<(long Place, Value Value)> ReadEntries()
    {
        long place = Signature.Length;
        for (; ReadFrame(place) is { } frame; place += FrameHeader + frame.Length)
        {
            if (place > Signature.Length)
                yield return (place, ValueCodec.Decode(frame));
        }

        _stream.SetLength(_end = place);
    }

    public Value ReadAt(long place) =>
        ValueCodec.Decode(
            ReadFrame(place)
                ?? throw new DataPipeException("DamagedStore", "The checkpoint was changed while the run used it.")
                {
                    File = Path,
                },
            _shapes
        );

    /// <summary>Begins anew under this header. What an earlier run left stays until there is an entry to replace it.</summary>
    public void Start(ValueMap header)
    {
        _header = [.. Signature, .. Frame(header)];
        if (!HasEntries)
            Write([]);
    }

    public void Append(in Value entry) => Write(Frame(entry));

    /// <summary>Appends what <see cref="Frame"/> made, and returns its place.</summary>
    public long AppendFrame(byte[] frame) => Write(frame) - frame.Length;

    /// <summary>Waits until all that was appended is on the disk.</summary>
    public void Flush()
    {
        try
        {
            _stream.Flush(flushToDisk: true);
        }
        catch (Exception error) when (FileErrors.IsFileError(error))
        {
            throw FileErrors.CannotWrite(Path, error);
        }
    }

    public void Close(bool delete)
    {
        // Where an open file can be deleted, that comes first, so that the next run never locks a file that is about to go.
        lock (_gate)
        {
            if (delete && !OperatingSystem.IsWindows())
                FileErrors.Ignore(() => File.Delete(Path));
            _stream.Dispose();
            if (delete && OperatingSystem.IsWindows())
                FileErrors.Ignore(() => File.Delete(Path));
        }
    }

    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        var crc = uint.MaxValue;
        for (; bytes.Length >= sizeof(ulong); bytes = bytes[sizeof(ulong)..])
            crc = BitOperations.Crc32C(crc, BinaryPrimitives.ReadUInt64LittleEndian(bytes));
        foreach (var item in bytes)
            crc = BitOperations.Crc32C(crc, item);
        return ~crc;
    }

    public static byte[] Frame(in Value value)
    {
        var payload = ValueCodec.Encode(value);
        var frame = new byte[FrameHeader + payload.Length];
        BinaryPrimitives.WriteInt32LittleEndian(frame, payload.Length);
        BinaryPrimitives.WriteUInt32LittleEndian(frame.AsSpan(4), Checksum(payload));
        payload.CopyTo(frame, FrameHeader);
        return frame;
    }

    private byte[]? ReadFrame(long place)
    {
        var header = Read(place, FrameHeader);
        if (
            header.Length < FrameHeader
            || BinaryPrimitives.ReadInt32LittleEndian(header) is not (> 0 and var length)
            || length > _end - place - FrameHeader
        )
            return null;
        var payload = Read(place + FrameHeader, length);
        return Checksum(payload) == BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(4)) ? payload : null;
    }

    private byte[] Read(long place, int count)
    {
        var bytes = new byte[count];
        var read = RandomAccess.Read(_stream.SafeFileHandle, bytes, place);
        return read == count ? bytes : bytes[..read];
    }

    // Returns the new end of the file.
    private long Write(byte[] bytes)
    {
        lock (_gate)
        {
            try
            {
                if (_header is not null)
                {
                    _stream.SetLength(_end = 0);
                    bytes = [.. _header, .. bytes];
                    _header = null;
                }

                RandomAccess.Write(_stream.SafeFileHandle, bytes, _end);
                return _end += bytes.Length;
            }
            catch (Exception error) when (FileErrors.IsFileError(error))
            {
                throw FileErrors.CannotWrite(Path, error);
            }
        }
    }
}
