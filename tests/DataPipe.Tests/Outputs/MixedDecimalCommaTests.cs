using DataPipe.Tests.Engine;
using DataPipe.Tests.Sql;

namespace DataPipe.Tests.Outputs;

/// <summary>The 1,500 of a file with decimal points must never be read with another file's decimal comma.</summary>
public sealed class MixedDecimalCommaTests : IDisposable
{
    private const string Inputs = "inputs: [path: de.csv, path: us.csv]\n";

    private readonly Job _job = new Job()
        .With("de.csv", "id;name;rate;price\n1;Anna Berger;12,5;\n")
        .With("us.csv", "id,name,price\n1,Anna Berger,\"1,500\"\n");

    public void Dispose() => _job.Dispose();

    [Theory]
    [InlineData(Inputs, "unique: { by: id, keep: best }")]
    [InlineData(Inputs, "unique: { by: id, keep: best, fields: { price: last } }")]
    [InlineData(Inputs, "group: { by: id, into: { price: { last: price } } }")]
    [InlineData("input: { path: de.csv }\n", "lookup: { path: us.csv, match: id }, provides: price")]
    [InlineData("input: { path: de.csv }\n", "lookup: { path: us.csv, match: id }, provides: price, cost: 1")]
    [InlineData(
        "input: { path: de.csv }\n",
        "lookup: { path: us.csv, match: id }, provides: { price: $_.price * 1 }, onError: reject"
    )]
    [InlineData(
        "input: { path: de.csv }\n",
        "lookup: { path: us.csv, similar: name, threshold: 0.01 }, provides: { price: $_.price * 1 }, onError: reject"
    )]
    [InlineData(
        "input: { path: de.csv }\n",
        "lookup: { path: us.csv, similar: name, threshold: 0.01 }, provides: price"
    )]
    public void A_value_that_joins_a_record_of_another_file_keeps_its_doubt(string input, string step)
    {
        var run = _job.Run(
            input + $"steps: [{{ {step} }}, set: {{ price: $price * 1 }}]\noutputs: [path: out.csv]"
        ).Run;

        Assert.Equal((0, 1), (run.Written, run.Rejected));
        Assert.Contains("1,500", run.Errors[0].Samples[0].Message);
    }

    [Fact]
    public void A_column_that_a_priced_look_up_does_not_read_raises_no_doubt()
    {
        _job.Run(
            "steps: [{ lookup: { path: us.csv, match: id }, provides: name, cost: 1 }, set: { rate: $rate * 2 }, select: [rate]]",
            "de.csv",
            "out.jsonl"
        );
        Assert.Equal("""{"rate":25.0}""", _job.Read("out.jsonl").Trim());
    }

    [Fact]
    public void A_table_reads_each_record_with_the_commas_of_its_own_file()
    {
        using var database = new TestDatabase("sqlite");
        database.Execute("create table t (rate real, price real)");

        _job.Run(
            Inputs
                + "steps: [sort: [id], select: [rate, price]]\noutputs: [sql: { provider: sqlite, connection: '{env:DB}', table: t }]",
            request => request with { Variables = database.Run.Variables }
        );

        // SQLite keeps text that is no number as it is.
        Assert.Equal(["12.5", "1,500"], database.Rows("select coalesce(rate, price) from t order by rowid"));
    }
}
