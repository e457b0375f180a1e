using DataPipe.Cmdlets.Adapters;
using DataPipe.Core.Rules;
using DataPipe.Core.Settings;

namespace DataPipe.Cmdlets.Rules;

internal static class RuleSpecs
{
    /// <summary>A spec as a user gave it to a parameter, with its script blocks, classes and rule objects kept whole.</summary>
    public static Setting Read(object? spec)
    {
        var map = new SourceMap();
        return new Setting(new SettingsReader(map, item => item is IStep || (!IsFramework(item.GetType()) && ClassRule.Fits(item.GetType()))).ToValue(spec), map);
    }

    /// <summary>True for a type of .NET or PowerShell itself, which is no rule and carries none.</summary>
    public static bool IsFramework(Type type) => type.Namespace?.Split('.')[0] is "System" or "Microsoft";
}
