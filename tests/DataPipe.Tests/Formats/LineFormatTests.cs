using System.Text;
using DataPipe.Core.Compiler;
using DataPipe.Core.Formats;
using DataPipe.Core.Formats.Lines;

namespace DataPipe.Tests.Formats;

public sealed class LineFormatTests
{
    private const string Log =
        "#Software: IIS\r\n#Fields: date cs(User-Agent) sc-status\r\n2024-03-01 - 200\r\n#Fields: date note\r\n2024-03-02 \"a \"\"b\"\"\"\r\n\0\0\0";

    private const string Report =
        "\nName     Size Changed\n----     ---- -------\nfan b       7 1 May\nb      12 345\n\n(2 rows affected)\n";

    private static readonly ReadOptions Places = new()
    {
        FixedColumns =
        [
            FixedColumn.Parse("id", "1-3"),
            FixedColumn.Parse("kind", "4"),
            FixedColumn.Parse("name", "6-"),
        ],
    };

    [Fact]
    public void Each_line_is_a_record_as_it_stands() =>
        Assert.Equal(
            """[{"line":" a,\"b "},{"line":""},{"line":"c"},{"line":"d"}]""",
            Through.Read("lines", "\uFEFF\uFEFF a,\"b \r\n\nc\rd").Text
        );

    [Theory]
    [InlineData("""[{"a":1,"b":2}]""")]
    [InlineData("""["a\nb"]""")]
    [InlineData("""[{"a":[1]}]""")]
    public void What_is_not_one_line_is_refused(string json) =>
        Assert.Equal("UnsupportedValue", Assert.Throws<DataPipeException>(() => Through.Write("lines", json)).ErrorId);

    [Theory]
    [InlineData(
        Log,
        """{"date":"2024-03-01","cs(User-Agent)":null,"sc-status":"200"},{"date":"2024-03-02","note":"a \"b\""}"""
    )]
    [InlineData("#Fields: a b\nx y\t-\n", """{"a":"x y","b":null}""")]
    [InlineData("#Fields: a,b,c\n,\"x, y\",\n", """{"a":"","b":"x, y","c":""}""")]
    [InlineData("#Fields: a b\n\"x y\"\n", """{"a":"\"x","b":"y\""}""")]
    public void A_log_is_read_by_the_fields_above_each_entry(string text, string json) =>
        Assert.Equal($"[{json}]", Through.Read("w3c", text).Text);

    [Theory]
    [InlineData("#Version: 1\n1 2\n", 2, "#Fields")]
    [InlineData("#Fields: a b c\n1 2 3\n1 2", 3, "cut short")]
    [InlineData("#Fields: a\n1 2", 2, "more than")]
    [InlineData("#Fields: a,b,c\n\"x, y\",z", 2, "cut short")]
    public void An_entry_that_does_not_fit_is_named(string text, int line, string cause)
    {
        var error = Through.Refused("w3c", text);
        Assert.Equal(line, error.Line);
        Assert.Contains(cause, error.Reason, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(Report, """{"Name":"fan b","Size":"7","Changed":"1 May"},{"Name":"b","Size":"12 345","Changed":""}""")]
    [InlineData("\u001B[32;1ma\u001B[0m\u00A0b\n\u001B[32;1m-\u001B[0m\u00A0-\n1\u00A0x\n", """{"a":"1","b":"x"}""")]
    [InlineData(" a | b\n---+---\n 1 | x\n(1 row)\n", """{"a":"1","b":"x"}""")]
    [InlineData(
        "a  b\n== ==\n\U0001F600x y\n\na  b\n== ==\n3  4\n",
        "{\"a\":\"\U0001F600x\",\"b\":\"y\"},{\"a\":\"3\",\"b\":\"4\"}"
    )]
    public void Dashes_under_the_header_show_the_columns(string text, string json)
    {
        var reading = Through.Read("fixed", text);
        Assert.Equal($"[{json}]", reading.Text);
        Assert.Empty(reading.Warnings);
    }

    [Theory]
    [InlineData("007A Ann Lee\n\n  8\n")]
    [InlineData("No Kind\n-- ----\n007A Ann Lee\n  8")]
    public void Given_places_cut_the_columns(string text) =>
        Assert.Equal(
            """[{"id":"007","kind":"A","name":"Ann Lee"},{"id":"8","kind":"","name":""}]""",
            Through.Read("fixed", text, Places).Text
        );

    [Fact]
    public void A_word_that_a_column_cuts_off_is_warned_of() =>
        Assert.Contains(
            "'kind'",
            Assert.Single(Through.Read("fixed", "007AB Ann", Places).Warnings),
            StringComparison.Ordinal
        );

    [Fact]
    public void A_tab_does_not_hide_that_a_word_is_cut_off() =>
        Assert.Contains(
            "'kind'",
            Through.Read("fixed", "007A A\tB\n008AB Ann", Places).Warnings[^1],
            StringComparison.Ordinal
        );

    [Fact]
    public void A_second_table_is_warned_of()
    {
        var reading = Through.Read("fixed", "id name\n-- ----\n1  Al\n\nno town\n-- ----\n7  Ulm\n");
        Assert.Matches("line 6.*another table", Assert.Single(reading.Warnings));
    }

    [Fact]
    public void A_value_that_runs_into_the_next_column_is_an_error_of_its_row()
    {
        var error = Through.Refused("fixed", "id  n\n--- -\n1   a\n12345 b\n");
        Assert.Equal((4, "id"), (error.Line, error.Field));
    }

    [Fact]
    public void Without_dashes_the_places_are_asked_for() =>
        Assert.Contains("-Columns", Through.Refused("fixed", "id name\n1  a\n").Reason, StringComparison.Ordinal);

    [Fact]
    public void Fixed_text_is_written_under_dashes_or_at_given_places()
    {
        const string Rows = """[{"id":7},{"id":"008","name":"Al"}]""";
        var atPlaces = new WriteOptions { FixedColumns = Places.FixedColumns };
        Assert.Equal("id  name\n--- ----\n7\n008 Al\n", Through.Write("fixed", Rows));
        Assert.Equal("7    \n008  Al\n", Through.Write("fixed", Rows, atPlaces));
        Assert.Equal(
            "id",
            Assert.Throws<DataPipeException>(() => Through.Write("fixed", """[{"id":1234}]""", atPlaces)).Field
        );
        Assert.Equal(
            "x",
            Assert.Throws<DataPipeException>(() => Through.Write("fixed", """[{"x":1}]""", atPlaces)).Field
        );
    }

    [Theory]
    [InlineData("lines", "")]
    [InlineData("fixed", "a b\n- -\n")]
    [InlineData("w3c", "#Fields: a b\n")]
    public void The_first_batch_needs_only_the_start_of_the_file(string format, string header)
    {
        using var stream = new MemoryStream(
            Encoding.UTF8.GetBytes(header + string.Concat(Enumerable.Repeat("1 2\n", 1 << 19)))
        );
        using var input = InputFile.Open(stream, null, new() { Format = format }, StandardFormats.Shared);
        Assert.True(input.Fill(new RowBatch()));
        Assert.InRange(stream.Position, 1, stream.Length / 4);
    }

    [Theory]
    [Trait("Kind", "Fuzz")]
    [InlineData("lines")]
    [InlineData("w3c")]
    [InlineData("fixed")]
    public void Mutated_text_is_read_or_refused(string format) =>
        Fuzz.Bytes(
            [
                .. new[] { Log, Report, " a | b\n---+---\n 1 | x\n", "#Fields: a,b\n1,\"2\"\n" }.Select(
                    Encoding.UTF8.GetBytes
                ),
            ],
            ["#Fields: ", "-", "--", "=", "+", "|", "\"", "\t", ",", "\f", "\r\n", "(1 row)"],
            bytes =>
                Through.Read(
                    format,
                    bytes,
                    bytes.Length % 3 == 0 ? Places with { HeaderRow = bytes.Length % 4 } : null
                ),
            rounds: 1000
        );
}
