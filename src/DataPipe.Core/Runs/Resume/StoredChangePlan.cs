using System.Collections.Concurrent;
using DataPipe.Core.Connectors;
using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Packing;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Engine.Sources;
using DataPipe.Core.Plans;
using DataPipe.Core.Runs.Outputs;
using DataPipe.Core.Secrets;

namespace DataPipe.Core.Runs.Resume;

/// <summary>
/// A run's computed records in its checkpoint, from which the changes are applied, and resumed without reading any source.
/// Its entries are maps: <c>begin</c> voids all before it, <c>records</c> is a <see cref="RecordPack"/> for a named store, <c>sealed</c> says
/// that the plan is whole and has passed its checks, <c>note</c> is what an output noted while applying it, and
/// <c>finished</c> says that all is applied and the files are in their places. See also <see cref="CheckpointInputs"/>.
/// </summary>
internal sealed class StoredChangePlan(CheckpointFile file, CheckpointCipher cipher)
{
    private readonly Dictionary<string, List<(long Place, long Count)>> _packs = [];
    private readonly Dictionary<long, List<long>> _notes = [];
    private CheckpointInputs? _inputs;

    /// <summary>What was stored with the seal; null while no change can have been made.</summary>
    public PlanSeal? Seal { get; private set; }

    /// <summary>True once this attempt has written anything of a plan.</summary>
    public bool IsBegun { get; private set; }

    /// <summary>True when nothing is left to do but to tell of the run.</summary>
    public bool IsFinished { get; private set; }

    /// <summary>True if these entries hold a plan that may be applied in part. It needs no key.</summary>
    public static bool IsUnfinishedIn(IEnumerable<Value> entries) =>
        entries
            .Where(entry => entry.Kind == ValueKind.Map)
            .Select(entry => entry.AsMap["kind"].AsString)
            .LastOrDefault(kind => kind is "sealed" or "finished") == "sealed";

    /// <summary>Takes an entry that an earlier attempt wrote.</summary>
    public void Load(long place, ValueMap entry)
    {
        switch (entry["kind"].AsString)
        {
            case "begin":
                _packs.Clear();
                break;
            case "records":
                PacksOf(entry["store"].AsString).Add((place, entry["count"].Int64OrZero()));
                break;
            case "sealed":
                Seal = PlanSeal.FromValue(entry);
                break;
            case "finished":
                IsFinished = true;
                break;
            case "note":
                var output = entry["output"].Int64OrZero();
                if (!_notes.TryAdd(output, [place]))
                    _notes[output].Add(place);
                break;
        }
    }

    /// <summary>Starts a new plan, unless a sealed one is being resumed.</summary>
    public void Begin()
    {
        if (Seal is not null)
            return;

        foreach (var packs in _packs.Values)
            packs.Clear();
        file.Append(ValueMap.Of(("kind", "begin")));
        IsBegun = true;
    }

    public RecordStore StoreOf(string name, RunContext run) =>
        new Store(name, PacksOf(name), file, cipher, _inputs ??= new(file, cipher, run), run);

    /// <summary>From here on the plan is unfinished work. It is on disk when this returns.</summary>
    public void SealWith(PlanSeal seal, Redactor secrets)
    {
        file.Append(seal.ToValue(secrets).With("kind", "sealed"));
        file.Flush();
        Seal = seal;
    }

    public void Finish()
    {
        IsFinished = true;

        // The work is done, so a disk that is full now must not fail the run.
        try
        {
            file.Append(ValueMap.Of(("kind", "finished")));
        }
        catch (DataPipeException) { }
    }

    public IChangeLog LogOf(PlanOutput output) =>
        new Log(output.Number, _notes.GetValueOrDefault(output.Number) ?? [], file, cipher);

    private List<(long Place, long Count)> PacksOf(string name) =>
        _packs.TryGetValue(name, out var packs) ? packs : _packs[name] = [];

    private sealed class Log(long output, List<long> earlier, CheckpointFile file, CheckpointCipher cipher) : IChangeLog
    {
        public IEnumerable<Value> Earlier => earlier.Select(place => cipher.Open(file.ReadAt(place))["note"]);

        public void Append(in Value entry, bool flush = false)
        {
            // A service may echo a record's secrets.
            var note = ValueMap.Of(("kind", "note"), ("output", output), ("note", entry));
            file.Append(cipher.IsUsed ? cipher.Encrypt(note) : note);
            if (flush)
                file.Flush();
        }
    }

    private sealed class Store(
        string name,
        List<(long Place, long Count)> packs,
        CheckpointFile file,
        CheckpointCipher cipher,
        CheckpointInputs inputs,
        RunContext run
    ) : RecordStore
    {
        public override long Count => packs.Sum(pack => pack.Count);

        public override void Prepare(ReadOnlySpan<RecordState> records, RecordBatch batch)
        {
            var state = batch.StateOf<Prepared>(this);
            state.Count = records.Length;
            if (records.IsEmpty)
                return;

            state.Pack.Start(run, keepsStory: false, inputs: inputs);
            foreach (var record in records)
                state.Pack.Add(record);
            var entry = ValueMap.Of(
                ("kind", "records"),
                ("store", name),
                ("count", records.Length),
                ("pack", Value.Binary(state.Pack.ToArray()))
            );

            // A record may hold something of a secret in its shared input, which was then encrypted before it.
            var isSecret = cipher.IsUsed || state.Pack.MayHoldSecret(run);
            state.Frame = CheckpointFile.Frame(isSecret ? cipher.Encrypt(entry) : entry);
        }

        public override void Deliver(RecordBatch batch)
        {
            if (batch.StateOf<Prepared>(this) is { Count: > 0 } state)
                packs.Add((file.AppendFrame(state.Frame), state.Count));
        }

        public override RecordSource Read() => new Source(packs, file, cipher, inputs, run);
    }

    private sealed class Prepared
    {
        public RecordPack Pack { get; } = new();

        public byte[] Frame { get; set; } = [];

        public int Count { get; set; }
    }

    private sealed class Source(
        List<(long Place, long Count)> packs,
        CheckpointFile file,
        CheckpointCipher cipher,
        CheckpointInputs inputs,
        RunContext run
    ) : RecordSource
    {
        private readonly ConcurrentDictionary<RecordBatch, long> _places = new();
        private int _next;

        public override double? Fraction => (double)_next / Math.Max(1, packs.Count);

        public override bool Fill(RecordBatch batch)
        {
            batch.Clear();
            if (_next == packs.Count)
                return false;
            _places[batch] = packs[_next++].Place;
            return true;
        }

        public override void Load(RecordBatch batch) =>
            RecordPack.Read(
                cipher.Open(file.ReadAt(_places[batch]))["pack"].AsBinary,
                batch,
                run,
                batch.StateOf<ShapeCache>(this),
                inputs
            );
    }
}
