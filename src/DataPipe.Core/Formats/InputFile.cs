using DataPipe.Core.Files;
using DataPipe.Core.Formats.Parquet;

namespace DataPipe.Core.Formats;

/// <summary>A file or stream being read in any format, compressed or not. Its errors name it.</summary>
internal sealed class InputFile : IDisposable
{
    private readonly Stream _source;
    private readonly Stream _content;
    private readonly bool _ownsSource;
    private readonly RecordReader _reader;
    private readonly CancellationToken _cancellation;
    private readonly Action<string>? _warn;
    private readonly bool _mustStayWhole;
    private bool _ended;

    private InputFile(Stream source, bool ownsSource, string? name, FormatDescriptor format, ReadOptions options)
    {
        _source = source;
        _content = source;
        _ownsSource = ownsSource;
        _cancellation = options.Cancellation;
        _warn = options.Warn;
        _mustStayWhole = options.MustStayWhole;
        Format = format;
        Info = new InputInfo { Path = name, Format = format.Name };
        try
        {
            var open = format.OpenReader
                ?? throw new DataPipeException(
                    "UnsupportedFormat",
                    $"The format '{format.Name}' can be written but not read."
                );
            UnheededOptions.Warn(format, options);
            Length = source.CanSeek ? source.Length : 0;
            _content = GzipInput.ContentOf(source, name ?? "");
            _reader = open(new ReadRequest(_content, options, Info));
        }
        catch (Exception error)
        {
            Dispose();
            if (IsOurs(error))
                throw Named(error);
            throw;
        }
    }

    public FormatDescriptor Format { get; }

    public InputInfo Info { get; }

    /// <inheritdoc cref="RecordReader.Layout"/>
    public ItemLayout Layout => _reader.Layout;

    /// <inheritdoc cref="RecordReader.Header"/>
    public Shape? Header => _reader.Header;

    /// <summary>How many bytes of the file have been taken, for progress.</summary>
    public long Position { get; private set; }

    /// <summary>The size of the file in bytes; 0 when unknown.</summary>
    public long Length { get; }

    /// <summary>The file as it was when it was opened, for <see cref="OutputFile.MadeFrom"/>. Null for a stream or a pipe.</summary>
    public FileSnapshot? Snapshot => (_source as SnapshotStream)?.Snapshot;

    /// <summary>
    /// Reads a file as it is now. If it is cut short or overwritten meanwhile, reading fails with <c>InputChanged</c>.
    /// A change that leaves what is read whole, such as rows added to it, gives a warning at the end.
    /// </summary>
    public static InputFile Open(string path, ReadOptions options, FormatRegistry formats)
    {
        var format = formats.ForPath(path, options.Format);
        return new InputFile(SnapshotStream.Open(path), ownsSource: true, path, format, options);
    }

    /// <summary>Reads the files of a <see cref="ParquetFolder"/> as one.</summary>
    public static InputFile Join(IEnumerable<InputFile> parts, string name, ReadOptions options, FormatRegistry formats)
    {
        var format = formats.Get("parquet") with { OpenReader = _ => new JoinedReader(parts) };
        return new InputFile(Stream.Null, ownsSource: false, name, format, options);
    }

    /// <summary>Reads a stream, which is left open. Without a name, errors give the line alone.</summary>
    public static InputFile Open(Stream stream, string? name, ReadOptions options, FormatRegistry formats) =>
        new(stream, ownsSource: false, name, formats.ForPath(name ?? "", options.Format), options);

    /// <summary>Clears the batch and takes the next part of the input into it; false at the end. One caller at a time.</summary>
    public bool Fill(RowBatch batch)
    {
        _cancellation.ThrowIfCancellationRequested();
        batch.Clear();
        try
        {
            var filled = _reader.Fill(batch);
            batch.Source = Info.Path;
            batch.DecimalComma = Info.DecimalComma;
            Position = filled && _source.CanSeek ? _source.Position : Length;
            if (!filled)
                CheckForChange();
            return filled;
        }
        catch (Exception error) when (IsOurs(error))
        {
            throw Named(error);
        }
    }

    /// <inheritdoc cref="RecordReader.Parse"/>
    public void Parse(RowBatch batch)
    {
        try
        {
            _reader.Parse(batch);
        }
        catch (Exception error) when (IsOurs(error))
        {
            throw Named(error);
        }

        foreach (var row in batch.Rows)
        {
            if (row.Problem is { } problem)
                problem.File ??= Info.Path;
        }
    }

    /// <summary>Every row in order, on this thread. Each is valid until the next is taken.</summary>
    public IEnumerable<Row> ReadRows()
    {
        var batch = new RowBatch();
        while (Fill(batch))
        {
            Parse(batch);
            for (var index = 0; index < batch.Count; index++)
                yield return batch.Rows[index];
        }
    }

    /// <summary>Every item, detached. The first row that has a problem throws it.</summary>
    public IEnumerable<Value> ReadAll() =>
        ReadRows().Select(row => row.Problem is { } problem ? throw problem : row.Detach());

    public void Dispose()
    {
        _reader?.Dispose();
        if (_content != _source)
            _content.Dispose();
        if (_ownsSource)
            _source.Dispose();
    }

    private static bool IsOurs(Exception error) =>
        error is DataPipeException { File: null } or OutOfMemoryException || FileErrors.IsFileError(error);

    private void CheckForChange()
    {
        if (_mustStayWhole)
            (_source as SnapshotStream)?.ThrowIfDamaged();
        if (!_ended && _source is SnapshotStream file && file.Change() is var change and not FileChange.None)
            _warn?.Invoke(
                $"{Info.Path}: The file {FileSnapshot.Describe(change)} while it was being read. What was read is the file as it was when it was opened."
            );
        _ended = true;
    }

    private DataPipeException Named(Exception error)
    {
        var named =
            error as DataPipeException
            ?? (
                error is OutOfMemoryException
                    ? Limits.OutOfMemory(error)
                    : FileErrors.CannotRead(Info.Path ?? "", error)
            );
        named.File = Info.Path;
        return named;
    }
}
