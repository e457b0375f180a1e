using System.Text;
using DataPipe.Core.Files;

namespace DataPipe.Core.Formats.Text;

/// <summary>Text in whatever encoding it was saved in. The encoding found is noted in the request's <see cref="InputInfo"/>.</summary>
internal static class TextInput
{
    public static string ReadAll(ReadRequest request, int limit = FormatLimits.MaxDocumentBytes)
    {
        var window = new TextWindow(request);
        while (!window.IsFinal)
        {
            if (!window.TryExtend(limit))
                throw FormatLimits.TooLarge("The document", limit);
        }

        return Encoding.UTF8.GetString(window.Bytes);
    }

    public static string ReadFile(string path, string? encoding = null)
    {
        using var stream = FileErrors.OpenRead(path);
        try
        {
            return ReadAll(
                new ReadRequest(stream, new ReadOptions { Encoding = encoding }, new InputInfo { Path = path })
            );
        }
        catch (DataPipeException error)
        {
            error.File ??= path;
            throw;
        }
        catch (IOException error)
        {
            throw FileErrors.CannotRead(path, error);
        }
    }
}
