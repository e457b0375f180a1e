namespace DataPipe.Core.Engine;

/// <summary>A fault that ends the run, raised where other errors would be one record's alone.</summary>
internal sealed class RunFailure(string errorId, string reason) : DataPipeException(errorId, reason);
