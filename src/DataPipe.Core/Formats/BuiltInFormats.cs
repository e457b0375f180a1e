namespace DataPipe.Core.Formats;

/// <summary>The formats that come with the module. An entry must not touch a library's types until it is opened.</summary>
internal static class BuiltInFormats
{
    public static IReadOnlyList<FormatDescriptor> All { get; } =
    [
        JsonFormats.Document,
        JsonFormats.Lines,
        .. CsvFormats.All,
        .. DocumentFormats.All,
        .. BinaryFormats.All,
        .. DotEnv.EnvFormat.All,
        .. Objects.ApiFormats.All,
    ];
}
