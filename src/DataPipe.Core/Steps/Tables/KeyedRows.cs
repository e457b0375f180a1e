using System.Runtime.InteropServices;
using DataPipe.Core.Hosting;
using DataPipe.Core.Rules;

namespace DataPipe.Core.Steps.Tables;

/// <summary>A batch of a table's rows with the key of each. Reused, and on one thread at a time.</summary>
internal class KeyedRows(RunEnvironment environment)
{
    private readonly Scope _scope = new(environment);
    private readonly RuleLog _log = new();
    private readonly List<Value> _keys = [];
    private readonly List<int> _hashes = [];

    public RowBatch Batch { get; } = new();

    /// <summary>Null for a row whose key is blank.</summary>
    public ReadOnlySpan<Value> Keys => CollectionsMarshal.AsSpan(_keys);

    public ReadOnlySpan<int> Hashes => CollectionsMarshal.AsSpan(_hashes);

    public RowPlace PlaceOf(Row row) => new(Batch.Source, row.Line);

    /// <exception cref="DataPipeException">A row could not be read, or has no columns.</exception>
    [MethodImpl(Hot.Path)]
    public void ReadKeys(KeyReader keys)
    {
        _scope.Text = Batch.Text;
        _scope.DecimalComma = Batch.DecimalComma;
        _keys.Clear();
        _hashes.Clear();
        foreach (var row in Batch.Rows)
        {
            if (row.Problem is not null || !row.IsRecord)
                throw row.Problem ?? NoRecord(row);
            _scope.Record = _scope.Input = row;
            var key = keys.Read(_scope, _log);
            _keys.Add(key);
            _hashes.Add(key.IsNull ? 0 : KeyIndex.Hash(key.Span));
        }
    }

    private DataPipeException NoRecord(Row row) =>
        new("InvalidTable", $"Expected a row with named columns, found {row.ToValue().KindName}.")
        {
            File = Batch.Source,
            Line = row.Line,
        };
}
