using DataPipe.Core.Engine.Records;

namespace DataPipe.Core.Engine;

/// <summary>A fault that ends the run, raised where other errors would be one record's alone.</summary>
internal sealed class RunFailure : DataPipeException
{
    /// <param name="record">Gives the file and line.</param>
    public RunFailure(string errorId, string reason, RecordState? record = null, string? field = null)
        : base(errorId, reason)
    {
        File = record?.Source;
        Line = record?.Line ?? 0;
        Field = field;
    }
}
