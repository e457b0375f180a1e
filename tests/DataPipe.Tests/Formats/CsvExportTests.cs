namespace DataPipe.Tests.Formats;

/// <summary>Delimited text as banks, databases and servers export it.</summary>
public sealed class CsvExportTests
{
    private const string Row = """[{"Day":"2024-05-02","Text":"Tea","Out":"3.10","Left":"9.90"}]""";

    [Theory]
    [InlineData("Holder:,A. Lee\nIBAN:,XX00\nFrom:,2024-05-01\n\n")]
    [InlineData("Holder:,A. Lee\nIBAN:,XX00\nFrom:,2024-05-01\n")]
    [InlineData("Holder,A. Lee,,\nIBAN,XX00,,\nFrom,2024-05-01,,\n,,,\n")]
    [InlineData("Holder,Lee,Ann\nBranch,North\nKind,Savings\n")]
    [InlineData("Statement\nHolder,Lee\nBranch,North\nKind,Savings\n\n")]
    [InlineData("Period,2024-05-01,2024-05-31\nBalance,9.90,EUR\n\n")]
    public void A_short_statement_is_found_under_its_preamble(string preamble)
    {
        var reading = Through.Read("csv", preamble + "Day,Text,Out,Left\n2024-05-02,Tea,3.10,9.90\n");
        Assert.Equal(Row, reading.Text);
        Assert.Contains("-HeaderRow", Assert.Single(reading.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void Commas_in_a_preamble_and_in_amounts_do_not_become_the_delimiter()
    {
        var reading = Through.Read(
            "csv",
            "Konto;Giro\nBank;Nord\nKunde;Lee\nSaldo;1.234,56;EUR\n\nAlles, was gebucht ist.\n\nTag;Text;Betrag;Art;Ort\n02.05.2024;Tee;-3,10;Karte;Ulm\n03.05.2024;Brot;-2,20;Karte;Ulm\n"
        );
        Assert.Equal(["-3,10", "-2,20"], reading.Items.Select(item => item.AsMap["Betrag"].AsString));
    }

    [Fact]
    public void A_row_with_surplus_cells_is_no_header() =>
        Assert.Equal("SurplusCells", Through.Refused("csv", "a,b\n1,2\n3,4\nx,y,z\n5,6,7\n").ErrorId);

    [Theory]
    [InlineData(1, "\nBalance,9.90\nPrinted today\n")]
    [InlineData(1, ",,,\nBalance,9.90,,\nPrinted today,,,\n")]
    [InlineData(511, "Balance,9.90\nPrinted today")]
    [InlineData(512, "\nBalance,9.90\nPrinted today\n\n")]
    public void A_footer_is_warned_of_and_can_be_left_out(int rows, string footer)
    {
        var text =
            "Day,Text,Out,Left\n" + string.Concat(Enumerable.Repeat("2024-05-02,Tea,3.10,9.90\n", rows)) + footer;
        var kept = Through.Read("csv", text);
        Assert.Equal(rows + 2, kept.Items.Length);
        Assert.Contains("-FooterRows 2", Assert.Single(kept.Warnings), StringComparison.Ordinal);
        var cut = Through.Read("csv", text, new() { FooterRows = 2 });
        Assert.Equal((rows, 0), (cut.Items.Length, cut.Warnings.Count));
        Assert.Empty(Through.Read("csv", text, new() { FooterRows = 0 }).Warnings);
    }

    [Fact]
    public void A_footer_is_left_out_above_many_empty_rows()
    {
        var text = "a,b\n1,2\nsum,2\n" + string.Concat(Enumerable.Repeat(",\n", 900));
        Assert.Equal("""[{"a":"1","b":"2"}]""", Through.Read("csv", text, new() { FooterRows = 1 }).Text);
    }

    [Theory]
    [InlineData("id,name\n--,----\n1,Al\n\n(1 rows affected)\n")]
    [InlineData("id   ;name  \r\n-----;------\r\n    1;Al    \r\n\r\n(1 Zeile betroffen)\r\n")]
    [InlineData("id\tname\n1\tAl\n\n(1 row affected)\n\nCompletion time: 2024-05-02\n")]
    [InlineData("id|name\n1|Al\n(1 row)\n")]
    [InlineData("#Software: x\n#Fields: id,name\n1,Al\n#Software: x\n#Fields: id,name\n")]
    [InlineData("\uFEFF\uFEFF\"id\",\"\u200Ena\u200Bme\"\n1,Al\n")]
    public void What_a_tool_adds_around_its_rows_is_left_out(string text)
    {
        var reading = Through.Read("csv", text);
        Assert.Equal("""[{"id":"1","name":"Al"}]""", reading.Text);
        Assert.Empty(reading.Warnings);
    }

    [Fact]
    public void Dashes_of_other_lengths_than_the_titles_are_data() =>
        Assert.Single(Through.Read("csv", "id,name\n--,--\n").Items);

    [Theory]
    [InlineData("""[{"id":"--","name":"----"}]""")]
    [InlineData("""[{"n":"-","name":"----"}]""")]
    [InlineData("""[{"id":"--"}]""")]
    public void A_written_record_of_dashes_comes_back(string json) =>
        Assert.Equal(json, Through.Read("csv", Through.Write("csv", json)).Text);

    [Fact]
    public void A_whole_row_of_a_log_is_no_directive() =>
        Assert.Equal("""[{"a":"#7: x","b":"3"}]""", Through.Read("csv", "#Fields: a,b\n#7: x,3\n#Date: 1\n").Text);

    [Fact]
    public void A_log_whose_fields_change_is_sent_to_its_own_format() =>
        Assert.Contains(
            "w3c",
            Through.Refused("csv", "#Fields: a,b\n1,2\n#Fields: b,a\n2,1\n").Reason,
            StringComparison.Ordinal
        );

    [Theory]
    [InlineData("\"a \\\"b\\\", c\"", "a \"b\", c")]
    [InlineData("\"12\\\"\"", "12\"")]
    [InlineData("\"\\\"x\\\"\\\nC:\\d\\\\\"", "\"x\"\nC:\\d\\")]
    public void Backslashes_escape_where_they_mend_the_rows(string cell, string text)
    {
        var reading = Through.Read("csv", $"id,note,n\n1,{cell},2\n3,\"y\",4\n");
        Assert.Equal([text, "y"], reading.Items.Select(item => item.AsMap["note"].AsString));
        Assert.Contains("-Quote backslash", Assert.Single(reading.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void A_path_that_ends_in_a_backslash_is_no_escape() =>
        Assert.Equal("""[{"dir":"\\\\nas\\","n":"x"}]""", Through.Read("csv", "dir,n\n\"\\\\nas\\\",\"x\"\n").Text);

    [Theory]
    [InlineData(0)]
    [InlineData(900)]
    public void Quotes_that_swallow_rows_are_warned_of(int rowsBefore)
    {
        var text =
            "id\tpart\tqty\n"
            + string.Concat(Enumerable.Repeat("0\tnut\t1\n", rowsBefore))
            + "1\t\"Big\t5\n2\tbolt\t6\n3\tpipe 2\"\t7\n";
        Assert.Contains("-Quote none", Assert.Single(Through.Read("tsv", text).Warnings), StringComparison.Ordinal);
        Assert.Equal(rowsBefore + 3, Through.Read("tsv", text, new() { Quote = "none" }).Items.Length);
    }

    [Fact]
    [Trait("Kind", "Fuzz")]
    public void Mutated_exports_are_read_or_refused() =>
        Fuzz.Text(
            [
                "a:,1\nb:,2\n\nx,y,z,w\n1,\"\\\"2\",3,4\n\nsum,1\n",
                "#Fields: a,b\n1,2\n#Date: 1\n",
                "id ,n\n---,-\n  1,x\n\n(1 row)\n",
            ],
            [",", "\"", "\\", "\\\"", "--", "#Fields:", "(2 rows)", "\r\n", ";"],
            text =>
                Through.Read(
                    "csv",
                    text,
                    new()
                    {
                        FooterRows = text.Length % 3 == 0 ? 2 : null,
                        Quote = text.Length % 4 == 0 ? "backslash" : null,
                    }
                )
        );
}
