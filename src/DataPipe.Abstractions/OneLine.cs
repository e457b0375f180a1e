using System.Globalization;

namespace DataPipe;

internal static class OneLine
{
    /// <summary>Spells out control characters, so that a value can neither forge a line of a listing nor steer the terminal.</summary>
    public static string Of(string text) =>
        !text.Any(char.IsControl)
            ? text
            : string.Concat(
                text.Select(c =>
                    c switch
                    {
                        '\n' => "\\n",
                        '\r' => "\\r",
                        '\t' => "\\t",
                        _ => char.IsControl(c)
                            ? "\\x" + ((int)c).ToString("X2", CultureInfo.InvariantCulture)
                            : c.ToString(),
                    }
                )
            );
}
