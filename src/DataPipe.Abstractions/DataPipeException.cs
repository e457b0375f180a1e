using System.Globalization;
using System.Text;

namespace DataPipe;

/// <summary>A fault in input, settings or surroundings, with its place. The message reads "file, line 3, field 'x': reason".</summary>
public class DataPipeException : Exception
{
    internal DataPipeException(string errorId, string reason, Exception? innerException = null)
        : base(reason, innerException)
    {
        ErrorId = errorId;
        Reason = reason;
    }

    /// <summary>A stable name for the kind of fault; the first part of PowerShell's FullyQualifiedErrorId.</summary>
    public string ErrorId { get; }

    /// <summary>The cause, without its place.</summary>
    public string Reason { get; }

    /// <summary>The file, when there is one.</summary>
    public string? File { get; internal set; }

    /// <summary>The line, counted from 1; 0 when unknown.</summary>
    public long Line { get; internal set; }

    /// <summary>The field or path, such as <c>items[2].price</c>, when there is one.</summary>
    public string? Field { get; internal set; }

    public override string Message => Describe(File, Line, Field, Reason);

    internal static string Describe(string? file, long line, string? field, string reason)
    {
        var place = new StringBuilder(file);
        if (line > 0)
            place.Append(place.Length > 0 ? ", line " : "At line ").Append(line.ToString(CultureInfo.InvariantCulture));
        if (!string.IsNullOrEmpty(field))
            place.Append(place.Length > 0 ? ", field '" : "Field '").Append(field).Append('\'');
        return place.Length == 0 ? reason : $"{place}: {reason}";
    }
}
