namespace DataPipe.Core.Formats;

internal static class ReadRequestExtensions
{
    /// <summary>Warns of something in the input, with its place as an error would give it.</summary>
    public static void Warn(this ReadRequest request, long line, string message) =>
        request.Options.Warn?.Invoke(DataPipeException.Describe(request.Info.Path, line, null, message));
}
