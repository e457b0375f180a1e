using System.Text;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Tests.Formats;

public sealed class HtmlTests
{
    private const string TwoTables =
        "<table id=menu><tr><th>a<tr><td>1</table><table><caption>Free disks</caption><tr><th>b<tr><td>2</table>";

    [Theory]
    [InlineData("<tr><th>a<th>b<tr><td> x &amp;\n y<td>&nbsp;", """{"a":"x & y","b":""}""")]
    [InlineData("<tr><td>a<td>b<tr><td>007", """{"a":"007","b":""}""")]
    [InlineData("<tr><th>a<tr><td>x<br>y<p>z<script>no</script><i style='display: none'>no", """{"a":"x\ny\nz"}""")]
    [InlineData("<tfoot><tr><td>2<tbody><tr><td>1<thead><tr><td>a", """{"a":"1"},{"a":"2"}""")]
    [InlineData("<tr><th>a<th>b<tr><td rowspan=2>x<td>1<tr><td>2", """{"a":"x","b":"1"},{"a":"x","b":"2"}""")]
    [InlineData("<tr><th>a<th>b<th>c<tr><td colspan=2>5<td>6", """{"a":"5","b":"","c":"6"}""")]
    [InlineData(
        "<tr><th rowspan=2>id<th colspan=2>at<tr><th>x<th>y<tr><td>1<td>2<td>3",
        """{"id":"1","at.x":"2","at.y":"3"}"""
    )]
    [InlineData("<colgroup><col/></colgroup><tr><th><th>b<tr><th>x<td>1", """{"column_1":"x","b":"1"}""")]
    [InlineData("<tr><td><table><tr><th>a<tr><td>1</table>", """{"a":"1"}""")]
    [InlineData(
        "<tr><th>a<th>b<tr><td rowspan=2>x<td>1<tr><td style='display:none'>x<td>2",
        """{"a":"x","b":"1"},{"a":"x","b":"2"}"""
    )]
    [InlineData("<tr><th rowspan=3>q<th>a<tr><td>x<tr><td>y", """{"q":"q","a":"x"},{"q":"q","a":"y"}""")]
    [InlineData(
        "<tr><td rowspan=2>id<td colspan=2>at<tr><td>x<td>y<tr><td>a<td>b<td>c",
        """{"id":"a","at.x":"b","at.y":"c"}"""
    )]
    public void A_table_is_read_as_a_browser_shows_it(string table, string json)
    {
        var reading = Through.Read("html", "<table>" + table);
        Assert.Equal($"[{json}]", reading.Text);
        Assert.Empty(reading.Warnings);
    }

    [Fact]
    public void A_title_row_is_left_out_with_a_warning()
    {
        var reading = Through.Read("html", "<table><tr><th colspan=2>Report<tr><th>a<th>b<tr><td>1<td>2");
        Assert.Equal("""[{"a":"1","b":"2"}]""", reading.Text);
        Assert.Contains("-HeaderRow", Assert.Single(reading.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("2", "b")]
    [InlineData("free disks", "b")]
    [InlineData("menu", "a")]
    public void A_table_is_picked_by_number_id_or_caption(string sheet, string column) =>
        Assert.Equal(column, Through.Read("html", TwoTables, new() { Sheet = sheet }).Items[0].AsMap.Shape[0]);

    [Fact]
    public void Other_tables_are_not_passed_over_in_silence() =>
        Assert.Contains("-Sheet", Assert.Single(Through.Read("html", TwoTables).Warnings), StringComparison.Ordinal);

    [Fact]
    public void A_table_with_text_around_an_inner_one_is_not_passed_over_in_silence()
    {
        var reading = Through.Read("html", "<table><tr><td>id<td>parts<tr><td>1<td><table><tr><td>p<tr><td>q");
        Assert.Contains("-Sheet", Assert.Single(reading.Warnings), StringComparison.Ordinal);
    }

    [Fact]
    public void The_declared_encoding_counts_unless_the_page_is_UTF8()
    {
        const string Page = "<meta charset=windows-1251><table><tr><th>a<tr><td>\u0416";
        foreach (var encoding in new[] { Encodings.Get(1251), Encoding.UTF8 })
            Assert.Equal("\u0416", Through.Read("html", encoding.GetBytes(Page)).Items[0].AsMap["a"].AsString);
    }

    [Fact]
    public void A_page_with_no_table_is_refused() =>
        Assert.Equal("InvalidHtml", Through.Refused("html", "<p>Log in").ErrorId);

    [Theory]
    [InlineData("<div>")]
    [InlineData("<table><tr><td>")]
    [InlineData("<td colspan=1000>x")]
    public void Endless_nesting_and_width_are_refused(string piece) =>
        Assert.Equal(
            "LimitExceeded",
            Through.Refused("html", "<table><tr><td>" + string.Concat(Enumerable.Repeat(piece, 20_000))).ErrorId
        );

    [Fact]
    [Trait("Kind", "Fuzz")]
    public void Mutated_pages_are_read_or_refused() =>
        Fuzz.Text(
            [TwoTables, "<table><thead><tr><th rowspan=2>a<th colspan=2>b<tr><th>c<th>d<tbody><tr><td>1<td><b>2<br>3"],
            [
                "<table>",
                "</table>",
                "<tr>",
                "<td>",
                "<th>",
                "<td rowspan=0>",
                " colspan=9",
                "<pre>",
                "<b>",
                "&#",
                "<!--",
            ],
            text => Through.Read("html", text),
            rounds: 500
        );
}
