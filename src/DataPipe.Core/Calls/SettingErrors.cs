using DataPipe.Core.Settings;

namespace DataPipe.Core.Calls;

internal static class SettingErrors
{
    /// <summary>The mistakes so far in the whole document. If the count grows while a part is read, that part has one.</summary>
    public static int CountErrors(this Setting setting) => setting.Findings.Count(finding => finding.Severity == FindingSeverity.Error);
}
