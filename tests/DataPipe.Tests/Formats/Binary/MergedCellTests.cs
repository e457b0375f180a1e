namespace DataPipe.Tests.Formats.Binary;

public class MergedCellTests
{
    [Theory]
    [InlineData("Id,Home,/,Street,City/1,Elm,York", "A1:A2 B1:C1", "Id Home.Street Home.City")]
    [InlineData("Id,Home,/,Street,City/1,Elm,York", "B1:C1", "Id Home.Street Home.City")]
    [InlineData(",,Home,/Id,Name,Street,City/1,Al,Elm,York", "C1:D1", "Id Name Home.Street Home.City")]
    [InlineData("Plan,,Fact,/2023,2024,2023,2024/1,2,3,4", "A1:B1 C1:D1", "Plan.2023 Plan.2024 Fact.2023 Fact.2024")]
    [InlineData("Sales//Id,Home,/,Street,City/1,Elm,York", "A1:C1 A3:A4 B3:C3", "Id Home.Street Home.City")]
    [InlineData("Id,Y,,/,H1,,H2/,a,b,/1,2,3,4", "A1:A3 B1:D1 B2:C2 D2:D3", "Id Y.H1.a Y.H1.b Y.H2")]
    [InlineData("Sales report/Id,Street,City/1,Elm,York", "A1:C1", "Id Street City")]
    [InlineData("Name,,City/Ana,Holm,York", "A1:B1", "Name column_2 City")]
    [InlineData("Id,Name//1,Ana", "A1:A2 B1:B2", "Id Name")]
    public void Merged_cells_tell_a_header_of_several_rows_from_titles_and_records(
        string table,
        string merged,
        string names
    )
    {
        var record = Assert.Single(Through.Read("xlsx", Packages.WithTable(table, merged)).Items).AsMap;
        Assert.Equal(names.Split(' '), record.Shape.Names);
    }

    [Theory]
    [InlineData("North,Name/,Ana/,Bo", "A1:A3", 2)]
    [InlineData("North,Sum/,5", "A1:A2", 1)]
    public void A_label_beside_the_table_pulls_no_record_into_the_header(string table, string merged, int records) =>
        Assert.Equal(records, Through.Read("xlsx", Packages.WithTable(table, merged)).Items.Length);

    [Theory]
    [InlineData(1, """[{"Id":1,"Home.Street":"Elm","Home.City":"York"}]""")]
    [InlineData(2, """[{"column_1":1,"Street":"Elm","City":"York"}]""")]
    public void The_header_may_be_named_by_either_row(int row, string expected)
    {
        var file = Packages.WithTable("Id,Home,/,Street,City/1,Elm,York", "A1:A2 B1:C1");
        Assert.Equal(expected, Through.Read("xlsx", file, new() { HeaderRow = row }).Text);
    }

    [Fact]
    public void A_cell_merged_downwards_is_repeated_on_request_and_otherwise_warned_of()
    {
        var file = Packages.WithTable("Name,Team/Ana,Ops/Bo/Cy/Di,IT/Ed", "B5:B6 B2:B3");
        var plain = Through.Read("xlsx", file);
        var filled = Through.Read("xlsx", file, new() { FillMerged = true });
        Assert.Equal(["Ops", "", "", "IT", ""], plain.Items.Select(item => item.AsMap["Team"].ToText()));
        Assert.Matches("B2:B3 are merged.*-FillMerged", Assert.Single(plain.Warnings));
        Assert.Equal(["Ops", "Ops", "", "IT", "IT"], filled.Items.Select(item => item.AsMap["Team"].ToText()));
        Assert.Empty(filled.Warnings);
    }
}
