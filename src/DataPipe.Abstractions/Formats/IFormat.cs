namespace DataPipe;

/// <summary>A text format of your own, for Register-DataPipeFormat. It is called on the caller's thread, one call at a time.</summary>
public interface IFormat
{
    /// <summary>Turns a whole document into an object, or into a list of records.</summary>
    object? Read(string text);

    /// <summary>Turns one object, or an array of them, into a whole document.</summary>
    string Write(object? value);
}
