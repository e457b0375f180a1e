using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Engine.Records;

namespace DataPipe.Core.Runs.Resume;

/// <summary>The shared inputs of a stored plan. Each is an entry of the kind <c>input</c>, with a pack of one record that has it.</summary>
internal sealed class CheckpointInputs(CheckpointFile file, CheckpointCipher cipher, RunContext run) : InputStore
{
    public override Value Read(long place)
    {
        var batch = new RecordBatch(run);
        RecordPack.Read(cipher.Open(file.ReadAt(place))["pack"].AsBinary, batch, run, new ShapeCache());
        return batch.Records[0].Input.ToValue();
    }

    protected override long Add(RecordState record)
    {
        var pack = new RecordPack().Start(run, keepsStory: false);
        pack.Add(record);
        var entry = ValueMap.Of(("kind", "input"), ("pack", Value.Binary(pack.ToArray())));
        return file.AppendFrame(CheckpointFile.Frame(pack.MayHoldSecret(run) ? cipher.Encrypt(entry) : entry));
    }
}
