using DataPipe.Core.Compiler;
using DataPipe.Core.Config.Comparing;
using DataPipe.Core.Formats;

namespace DataPipe.Tests.Config;

public sealed class CompareTests
{
    [Theory]
    [InlineData(
        "yaml",
        "a: 1.0\nb: {c: x}\nd: 1",
        "json",
        "{\"e\": [1], \"b\": {\"c\": \"X\"}, \"a\": 1}",
        "~ b.c: x → X|- d: 1|+ e.0: 1"
    )]
    [InlineData("yaml", "a: '80'", "json", "{\"a\": 80}", "~ a: \"80\" → 80")]
    [InlineData("ini", "a = 80\nb = True", "toml", "a = 80\nb = true", "")]
    [InlineData("toml", "a = 2024-03-01", "yaml", "a: 2024-03-01", "")]
    [InlineData("yaml", "a: null", "yaml", "b: {}", "- a|+ b: {}")]
    [InlineData(
        "yaml",
        "- {name: a, v: 1}",
        "yaml",
        "- {name: b}\n- {name: a, v: 2}",
        "~ [name=a].v: 1 → 2|+ [name=b].name: b"
    )]
    [InlineData(
        "yaml",
        "l: [{id: 1}, {id: 2}]",
        "yaml",
        "l: [{id: 2}, {id: 1}]",
        "~ l: [\"1\", \"2\"] → [\"2\", \"1\"]"
    )]
    [InlineData("yaml", "a: 1\n---\na: 2", "yaml", "a: 1\n---\na: 3", "~ 1.a: 2 → 3")]
    [InlineData(
        "xml",
        "<r><add key='A' value='1'/></r>",
        "xml",
        "<r><add key='A' value='2'/></r>",
        "~ add.@value: 1 → 2"
    )]
    [InlineData(
        "xml",
        "<r><add key='A' value='1'/></r>",
        "xml",
        "<r><add key='A' value='1'/><add key='DbPassword' value='x'/></r>",
        "+ add[@key=DbPassword].@key: DbPassword|+ add[@key=DbPassword].@value: *****"
    )]
    [InlineData(
        "yaml",
        "auth: {user: a, enabled: true}",
        "yaml",
        "auth: {user: b, enabled: false}",
        "~ auth.user: ***** → *****|~ auth.enabled: true → false"
    )]
    [InlineData(
        "yaml",
        "u: 'https://a:b@example.org'\nSendGridKey: ''",
        "yaml",
        "u: x\nSendGridKey: k",
        "~ u: ***** → *****|~ SendGridKey: \"\" → *****"
    )]
    [InlineData("yaml", "db: {token: t}", "yaml", "db: 1", "~ db: {token: \"*****\"} → 1")]
    [InlineData("yaml", "secrets: [{id: t}]", "yaml", "secrets: []", "- secrets.0.id: *****")]
    [InlineData("dotenv", "PWD_1=a\nURL=x${PWD_1}", "dotenv", "PWD_1=a\nURL=y", "~ URL: ***** → *****")]
    public void Documents_are_compared_by_value(
        string leftFormat,
        string left,
        string rightFormat,
        string right,
        string expected
    )
    {
        var found = DocumentComparer.Compare(
            Edit.Open(leftFormat, left).Document,
            Edit.Open(rightFormat, right).Document,
            asLists: true,
            new CompareOptions()
        );
        Assert.Equal(expected, string.Join('|', found));
    }

    [Theory]
    [InlineData("' a '", "'a'", true)]
    [InlineData("'a'", "'A'", false)]
    [InlineData("' '", "null", true)]
    [InlineData("0", "null", false)]
    [InlineData("'007'", "'7'", false)]
    [InlineData("'007.0'", "7", true)]
    [InlineData("'TRUE'", "true", true)]
    [InlineData("1", "true", false)]
    [InlineData("['1', {'a': ''}]", "[1, {}]", true)]
    [InlineData("{'a': 1}", "{}", false)]
    [InlineData("'[]'", "[]", false)]
    public void Cells_are_equal_by_what_they_say(string left, string right, bool same)
    {
        Assert.Equal(same, CellEquality.Same(Edit.ValueOf(left), Edit.ValueOf(right)));
        Assert.Equal(same, CellEquality.Same(Edit.ValueOf(right), Edit.ValueOf(left)));
    }

    [Theory]
    [InlineData("2024-03-01", true)]
    [InlineData("2024-03-01T01:00:00+01:00", true)]
    [InlineData("2024-03-02", false)]
    [InlineData("01/03/2024", false)]
    public void A_date_equals_the_text_of_its_instant(string text, bool same) =>
        Assert.Equal(same, CellEquality.Same(Value.Date(new DateOnly(2024, 3, 1)), text));

    [Fact]
    public void Tables_are_compared_row_by_row_in_any_order()
    {
        using var folder = new TempFolder();
        var left = Table(folder.Write("a.csv", "id,seats,pin,old\nGene\u0300ve,01,1,x\nb,2,2,x\nc,3,3,x\n"), "id");
        var right = Table(
            folder.Write(
                "b.json",
                """[{"ID":"d","seats":4},{"ID":" B","seats":5,"pin":9},{"ID":"genève","seats":1,"pin":1}]"""
            ),
            "id"
        );
        Assert.Equal(
            [
                "- old",
                "~ [b] seats: 2 → 5",
                "~ [b] pin: ***** → *****",
                "- [c]: {id: \"c\", seats: \"3\", pin: \"*****\", old: \"x\"}",
                "+ [d]: {ID: \"d\", seats: 4}",
            ],
            TableComparer.Compare(left, right, new CompareOptions()).Select(difference => difference.ToString())
        );
    }

    [Theory]
    [InlineData("id,v,V\n1,a,b", "id,v,V\n1,a,c", "~ [1] V: b → c")]
    [InlineData("id,ID\n1,a", "id,ID\n1,b", "~ [1] ID: a → b")]
    [InlineData("id,a,b\n1,x,y", "id,b,a\n1,x,y", "~ [1] a: x → y|~ [1] b: y → x")]
    public void Each_column_is_compared_with_that_of_its_name(string left, string right, string expected) =>
        Assert.Equal(expected, CompareCsv("id", left, right));

    [Theory]
    [InlineData("token", "token,v\nhunter1,a", "token,v\nhunter1,b", "~ [*****] v: a → b")]
    [InlineData(
        "name",
        "name,value\nDB_PASSWORD,a",
        "name,value\nDB_PASSWORD,b",
        "~ [DB_PASSWORD] value: ***** → *****"
    )]
    public void A_table_shows_no_secret(string key, string left, string right, string expected) =>
        Assert.Equal(expected, CompareCsv(key, left, right));

    [Fact]
    public void A_repeated_key_that_is_secret_is_not_shown()
    {
        var error = Assert.Throws<DataPipeException>(() =>
            CompareCsv("token", "token,v\nhunter1,a\nhunter1,b", "token,v")
        );
        Assert.Contains("The key '*****'", error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_repeated_key_names_both_rows()
    {
        using var folder = new TempFolder();
        var path = folder.Write("a.csv", "a,b\nxy,z\nx,yz\nXY,z\n");
        var error = Assert.Throws<DataPipeException>(() => Table(path, "a", "b"));
        Assert.Equal(("DuplicateKey", path, 4L), (error.ErrorId, error.File, error.Line));
        Assert.Contains("on line 2", error.Message, StringComparison.Ordinal);
        Assert.Equal("KeyNotFound", Assert.Throws<DataPipeException>(() => Table(path, "c")).ErrorId);
    }

    [Fact]
    public void Rows_with_a_blank_key_are_left_out_with_one_warning()
    {
        using var folder = new TempFolder();
        List<string> warnings = [];
        var table = KeyedTable.Read(
            folder.Write("a.csv", "id,v\n1,a\n,b\n,c\n"),
            ["id"],
            new ReadOptions { Warn = warnings.Add },
            StandardFormats.Shared
        );
        Assert.Single(table.Rows);
        Assert.Contains("line 3: 2 row(s)", Assert.Single(warnings), StringComparison.Ordinal);
    }

    private static string CompareCsv(string key, string left, string right)
    {
        using var folder = new TempFolder();
        var found = TableComparer.Compare(
            Table(folder.Write("a.csv", left), key),
            Table(folder.Write("b.csv", right), key),
            new CompareOptions()
        );
        return string.Join('|', found);
    }

    private static KeyedTable Table(string path, params string[] key) =>
        KeyedTable.Read(path, key, new ReadOptions(), StandardFormats.Shared);
}
