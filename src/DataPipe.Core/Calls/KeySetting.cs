using DataPipe.Core.Settings;

namespace DataPipe.Core.Calls;

/// <summary>The <c>key</c> setting of a source: which of the fields in its request must have a value.</summary>
internal static class KeySetting
{
    public static IReadOnlyList<string> Read(Setting key, IReadOnlyList<string> fields, IReadOnlyList<string> byDefault)
    {
        if (!key.Exists)
            return byDefault;
        var names = key.Texts();
        foreach (var name in names.Except(fields, StringComparer.OrdinalIgnoreCase))
            key.Error($"'{name}' is not a field that this request uses.{Spelling.Suggest(name, fields)}");
        return names;
    }
}
