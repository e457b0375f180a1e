using DataPipe.Core.Engine;
using DataPipe.Core.Engine.Records;
using DataPipe.Core.Plans;

namespace DataPipe.Core.Steps.Matching;

/// <summary>What a match calls each record: its key, after its input's name where there are several. One thread adds.</summary>
internal sealed class RecordNames(FieldPath key, Step step, RunContext run)
{
    private readonly List<(string Name, RecordOrigin Origin, long Line)> _records = [];
    private readonly Dictionary<string, int> _numbers = new(StringComparer.OrdinalIgnoreCase);

    public string Field => key.Name;

    public string this[int record] => _records[record].Name;

    public int? Find(string name) => _numbers.TryGetValue(name, out var record) ? record : null;

    /// <exception cref="RunFailure">The key is blank, or an earlier record has it.</exception>
    public void Add(RecordState record)
    {
        var value = key.Get(record.Current);
        if (value.IsBlank)
            throw Failure("MissingKey", "this record's is blank", record);
        var name = value.ToText().Trim();
        if (record.Origin.Input is { Name: not Step.InputName } input)
            name = $"{input.Name}:{name}";
        if (!_numbers.TryAdd(name, _records.Count))
        {
            var (_, origin, line) = _records[_numbers[name]];
            var file = origin.File == record.Source ? "" : $" of {Path.GetFileName(origin.File)}";
            var shown = run.Fields.TargetOf(key.Name).IsSecret ? "this record's" : value.Describe();
            throw Failure("DuplicateKey", $"{shown} is also in line {line}{file}", record);
        }
        _records.Add((name, record.Origin, record.Line));
    }

    private RunFailure Failure(string id, string fault, RecordState record) =>
        new(id, $"Step '{step.Name}' names each record by its key, and {fault}.", record, key.Name);
}
