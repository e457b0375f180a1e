using DataPipe.Core.Steps.Lookup;
using DataPipe.Tests.Engine;

namespace DataPipe.Tests.Tables;

public class LookupTableTests
{
    [Fact]
    public void Two_answers_for_a_key_are_named_with_their_files()
    {
        using var job = new Job().With("a.csv", "id,n\n1,x\n2,y\n").With("b.csv", "id,n\n2,z\n");

        var error = job.Fail(
            "input: { data: [id: 1] }\nsteps: [{ lookup: { path: '*.csv', match: id }, provides: n }]"
        );

        Assert.Equal("DuplicateKey", error.ErrorId);
        Assert.Contains("id '2', in line 3 of a.csv and line 2 of b.csv", error.Message);
    }

    [Fact]
    public void It_agrees_with_a_dictionary_across_blocks_replacements_and_huge_cells()
    {
        var random = new Random(1);
        var (table, model) = (new LookupTable(holdsWholeRows: false), new Dictionary<string, Value[]>());
        Value Cell(int round) =>
            random.Next(4) switch
            {
                0 => default,
                1 => Value.Number(random.Next(), 2),
                _ => new string((char)random.Next(1, 0xFFFF), round % 20_000 == 7 ? 1_200_000 : random.Next(40)),
            };

        for (var round = 0; round < 100_000; round++)
        {
            var key = $"k{random.Next(60_000)}";
            table.Put(key, KeyIndex.Hash(key), model[key] = [Cell(round), Cell(round), Cell(round)]);
        }

        Assert.Equal(model.Count, table.Count);
        foreach (var keys in Enumerable.Range(0, 60_000).Select(number => $"k{number}").Chunk(700))
        {
            table.Prefetch([.. keys.Select(key => KeyIndex.Hash(key))]);
            foreach (var key in keys)
            {
                var cells = table.Find(key, KeyIndex.Hash(key));
                Assert.Equal(
                    model.GetValueOrDefault(key),
                    cells.IsFound ? [cells.Next(), cells.Next(), cells.Next()] : null
                );
            }
        }
    }
}
