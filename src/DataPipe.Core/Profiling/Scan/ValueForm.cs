namespace DataPipe.Core.Profiling.Scan;

/// <summary>What one value looks like, taken by itself. The kind of a field follows from the forms of all its values.</summary>
internal enum ValueForm
{
    Placeholder,
    Number,

    /// <summary>A code that would be damaged if it were read as a number: 01067, 12E3, or over fifteen digits.</summary>
    Digits,
    Date,
    True,
    False,
    Email,
    Url,
    Phone,
    Code,
    Text,
    List,
    Map,
}
