using DataPipe.Core.Steps.Lookup;

namespace DataPipe.Tests.Tables;

public class LookupTableTests
{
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
