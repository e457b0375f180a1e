using System.Security.Cryptography;
using DataPipe.Core.Files;
using DataPipe.Core.Plans;
using DataPipe.Core.Runs.Execution;
using DataPipe.Core.Secrets;

namespace DataPipe.Core.Runs.Resume;

/// <summary>A checkpoint's first value: hashes of what its run depends on, which must be the same when it is resumed.</summary>
/// <param name="byContent">Knows files by their content rather than their time, which is worth its cost where answers are at stake.</param>
internal sealed class CheckpointHeader(RunRequest request, bool byContent)
{
    /// <summary>What is different now, such as "the pipeline has"; null if nothing is.</summary>
    public static string? FindChange(ValueMap before, ValueMap after, bool resumesApply)
    {
        if (before["plan"] != after["plan"])
            return "the pipeline has";

        // An apply reads no source again, and may be resumed with new credentials, whose expiry may be why it stopped.
        var parameters = resumesApply ? "plainParameters" : "parameters";
        if (before[parameters] != after[parameters])
            return "the parameters have";
        if (resumesApply)
            return null;
        return ChangeOfFiles(before["input"], after["input"], "the input")
            ?? ChangeOfFiles(before["files"], after["files"], "the table or script");
    }

    public ValueMap Create(
        string runId,
        DateTimeOffset now,
        ValueMap parameters,
        IEnumerable<string> inputs,
        IEnumerable<string> filesRead
    )
    {
        var ordered = parameters.OrderBy(entry => entry.Key, StringComparer.OrdinalIgnoreCase).ToList();
        string DigestOf(IEnumerable<KeyValuePair<string, Value>> entries) =>
            Digest.Of(Value.List([runId, .. entries.Select(entry => entry.Value)]));

        return ValueMap.Of(
            ("run", runId),
            ("now", Value.Date(now)),
            ("plan", request.Plan.Hash),
            ("parameters", DigestOf(ordered)),
            ("plainParameters", DigestOf(ordered.Where(entry => !IsCredential(entry)))),
            ("input", Value.List([.. inputs.Select(Fingerprint)])),
            ("files", Value.List([.. filesRead.Select(Fingerprint)]))
        );
    }

    private static string? ChangeOfFiles(Value before, Value after, string what)
    {
        if (before.AsList.Count != after.AsList.Count)
            return $"{what} has";
        return
            before.AsList.Zip(after.AsList).FirstOrDefault(pair => pair.First != pair.Second)
                is { Second.Kind: ValueKind.List } changed
            ? $"{what} {changed.Second.AsList[0].AsString} has"
            : null;
    }

    private bool IsCredential(KeyValuePair<string, Value> parameter) =>
        SecretNames.Matches(parameter.Key) || request.Secrets.Redact(parameter.Value) != parameter.Value;

    private Value Fingerprint(string path)
    {
        // A pipe has no length, and reading it here would eat the input.
        var file = new FileInfo(path);
        var length = file.Exists ? file.Length : 0;
        return Value.List([
            file.Name,
            length,
            byContent && length > 0 ? Value.Binary(Hash(path)) : Value.Number(file.LastWriteTimeUtc.Ticks),
        ]);
    }

    private byte[] Hash(string path)
    {
        using var content = FileErrors.OpenRead(path);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var block = new byte[1 << 16];
        for (int read; (read = content.Read(block)) > 0; request.Cancellation.ThrowIfCancellationRequested())
            hash.AppendData(block, 0, read);
        return hash.GetHashAndReset();
    }
}
