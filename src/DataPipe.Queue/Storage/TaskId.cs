namespace DataPipe.Queue.Storage;

/// <summary>One piece of work: a part in a phase, or all of a phase that takes the records in order.</summary>
/// <param name="Epoch">Grows with each resume, which makes the jobs and results of earlier tries void.</param>
internal sealed record TaskId(string RunId, int Epoch, int Phase, int Part)
{
    public const string Where = "run_id = @run and phase = @phase and part = @part";

    public (string, object?)[] Parameters => [("run", RunId), ("phase", Phase), ("part", Part)];

    public override string ToString() => $"part {Part + 1} in phase {Phase} of run {RunId}";
}
