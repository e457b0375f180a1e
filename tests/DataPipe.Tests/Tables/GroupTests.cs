using DataPipe.Core.Engine.Modes;
using DataPipe.Tests.Engine;
using DataPipe.Tests.Http;

namespace DataPipe.Tests.Tables;

public sealed class GroupTests
{
    private const string Costs = "dept,cost|Ops,0.1|IT,5|ops ,0.2|,7|OPS,| ,1";
    private const string Totals = "{ group: { by: dept, into: { n: count, total: { sum: cost } } } }";

    [Fact]
    public void Keys_keep_the_order_and_spelling_first_seen_and_blank_is_one()
    {
        var table = Table.Of(Costs, Totals);
        Assert.Equal("dept,n,total|Ops,3,0.3|IT,1,5|,2,8", table.Text);
        Assert.Equal((6, 3, 3, 3), (table.Run.Read, table.Run.Written, table.Run.Merged, table.Run.Steps[0].Merged));
    }

    [Fact]
    public void The_parts_of_a_key_do_not_run_together() =>
        Assert.Equal(4, Table.Of("a,b|x,|,x|ab,c|a,bc|X,", "{ group: { by: [a, b] } }").Run.Written);

    [Theory]
    [InlineData("count", "1||x", "2")]
    [InlineData("distinct", "a| A|b||1|1.0", "4")]
    [InlineData("sum", "1.10|2| +3 ", "6.10")]
    [InlineData("sum", "|", "null")]
    [InlineData("sum", "9223372036854775807|9223372036854775807|0.5", "18446744073709551614.5")]
    [InlineData("sum", "1e30|0.000000000000000000001|-1e30", "0.000000000000000000001")]
    [InlineData("sum", "-0|1.5e-3", "0.0015")]
    [InlineData("average", "1||2", "1.5")]
    [InlineData("average", "1|0|0", "0.3333333333333333333333333333")]
    [InlineData("average", "-1e30|-1e30|0", "-666666666666666666666666666666.7")]
    [InlineData("median", "10|9|-1", "9")]
    [InlineData("median", "10|9|-1|100|", "9.5")]
    [InlineData("median", "1e30|1", "500000000000000000000000000000.5")]
    [InlineData("min", "b|10|9|", "\"9\"")]
    [InlineData("max", "10|b|B|9|", "\"b\"")]
    [InlineData("first", "|x|y", "\"x\"")]
    [InlineData("last", "x|much longer|y|", "\"y\"")]
    [InlineData("list", "b||a|b", """["b","a","b"]""")]
    [InlineData("list", "|", "[]")]
    public void A_function_passes_over_blanks(string function, string values, string expected)
    {
        var rows = "k,v|1," + values.Replace("|", "|1,");
        Assert.Equal(
            $$"""{"r":{{expected}}}""",
            Table.Of(rows, $"{{ group: {{ into: {{ r: {{ {function}: v }} }} }} }}", format: "jsonl").Text
        );
    }

    [Fact]
    public void No_records_give_one_record_only_without_a_key()
    {
        var table = Table.Of("dept,cost", "{ group: { into: { n: count, total: { sum: cost } } } }");
        Assert.Equal(("n,total|0,", 1, 0), (table.Text, table.Run.Added, table.Run.Merged));
        Assert.Equal("dept,n,total", Table.Of("dept,cost", Totals).Text);
    }

    [Theory]
    [InlineData("dept,cost|a,1|a,n/a|a,2", "Expected a number for the sum, found 'n/a'.")]
    [InlineData("dept,cost|a,1|a,\"1,5\"|a,2", "to_decimal")]
    [InlineData("dept;cost|a;0,5|a;1.300|a;2,5", "may separate thousands")]
    [InlineData("dept,cost|a,1|a,1e999999999|a,2", "more than 1000 digits")]
    public void What_is_no_number_rejects_its_record_and_counts_nowhere(string rows, string expected)
    {
        var table = Table.Of(rows, Totals);
        Assert.Matches(@"^dept,n,total\|a,2,3(\.0)?$", table.Text);
        var error = Assert.Single(table.Run.Errors);
        Assert.Equal(("cost", "sum", 3), (error.Field, error.Rule, error.Samples[0].Line));
        Assert.Contains(expected, error.Samples[0].ToString());
    }

    [Fact]
    public void The_errors_of_merged_records_are_reported()
    {
        var table = Table.Of(
            "k,v|a,x|a,2|a,y",
            "{ group: { by: k, into: { n: count, t: { sum: v } } }, onError: continue }"
        );
        Assert.Equal("k,n,t|a,3,2", table.Text);
        Assert.Equal(
            (RunStatus.CompletedWithErrors, 2, 2),
            (table.Run.Status, table.Run.Merged, table.Run.Errors[0].Count)
        );
    }

    [Fact]
    public void A_skipped_record_keeps_its_place_and_fields() =>
        Assert.Equal(
            """{"k":1,"n":2}|{"k":2,"x":true}|{"k":3,"n":1}""",
            Table
                .Of(
                    """{"k":1}|{"k":2,"x":true}|{"k":3}|{"k":1}""",
                    "{ group: { by: k, into: { n: count } }, when: $k -ne 2 }"
                )
                .Text
        );

    [Fact]
    public void Fields_may_be_paths_and_expressions() =>
        Assert.Equal(
            """{"u":{"d":"x","n":2},"t":7.0}""",
            Table
                .Of(
                    """{"u":{"d":"x","q":2},"p":1.5}|{"u":{"d":"X","q":1},"p":4}""",
                    "{ group: { by: u.d, into: { u.n: { count: u.q }, t: { sum: $u.q * $p } } } }"
                )
                .Text
        );

    [Fact]
    public void A_later_reject_holds_the_totals_and_the_line_of_the_first_record()
    {
        using var job = new Job().With("in.csv", Costs.Replace('|', '\n'));
        job.Run($"steps: [{Totals}, {{ validate: {{ total: $input:n -ne 2 }} }}]", "in.csv", "out.csv");
        var reject = job.Read("out.csv.rejects.jsonl");
        Assert.Contains("\"line\":5", reject);
        Assert.Contains("\"n\":2,\"total\":8", reject);
    }

    [Fact]
    public void Every_record_has_its_story()
    {
        var results = Table.Of(Costs, Totals, request => request with { Detailed = true }).Test.Results;
        Assert.Equal(
            "2 Written, 3 Written, 4 Merged, 5 Written, 6 Merged, 7 Merged",
            string.Join(", ", results.Select(result => $"{result.Line} {result.Status}"))
        );
        var total = Assert.Single(results[0].Explain("total"));
        Assert.Equal(("group", "sum of cost over its group"), (total.Source, total.Reason));
        Assert.Equal("input", Assert.Single(results[0].Explain("dept")).Source);
    }

    [Fact]
    public void A_forecast_counts_the_calls_for_groups()
    {
        using var server = new TestServer(_ => "{}");
        var steps = $"{Totals}, {{ http: {{ url: '{server.Url}/{{dept}}' }}, provides: x, cost: 1 }}";

        var table = Table.Of(Costs, steps, request => request with { Mode = ForecastMode.Instance });

        Assert.Equal(2, table.Test.Forecast.MaxCost);
        Assert.Empty(server.Requests);
    }

    [Theory]
    [InlineData("{ group: { by: dep } }", "no column 'dep'")]
    [InlineData("{ group: { into: { t: { sum: $cots * 2 } } } }", "no column 'cots'")]
    [InlineData("{ group: { by: dept } }, { sort: cost }", "no field 'cost' after step 'group'")]
    [InlineData("{ group: { by: dept } }, { set: { a: $input:cost } }", "no field 'cost' after step 'group'")]
    [InlineData("{ group: { by: dept, into: { Dept: count } } }", "would overwrite")]
    [InlineData("{ group: { into: { t: { avg: cost } } } }", "'avg' is not a key")]
    [InlineData("{ group: { into: { t: sum } } }", "{ sum: price }")]
    [InlineData("{ group: { into: { t: { sum: [cost, dept] } } } }", "one field or expression")]
    [InlineData("{ group: {} }", "needs 'by', 'into' or both")]
    [InlineData("{ group: dept }", "Expected a map")]
    public void Mistakes_are_found_before_the_first_record(string steps, string expected) =>
        Assert.Contains(expected, Table.Failure(Costs, steps));

    [Fact]
    public void A_list_past_its_limit_fails_the_run() =>
        Assert.Contains(
            "more than 1000000 items",
            Table.Failure(
                "v" + string.Concat(Enumerable.Repeat("|1", 1_000_001)),
                "{ group: { into: { all: { list: v } } } }"
            )
        );
}
