using System.Text;
using DataPipe.Core.Config;

namespace DataPipe.Tests.Config;

/// <summary>The exact text that an edit leaves. A row with no value removes its name.</summary>
public sealed class ConfigEditTests
{
    [Theory]
    [InlineData("{ /*é*/ \"a\" : 1.0 // c\n}", "a", "'1.10'", "{ /*é*/ \"a\" : \"1.10\" // c\n}")]
    [InlineData(
        "{\n\t\"a\": 1 // c\n}",
        "b.c",
        "[1]",
        "{\n\t\"a\": 1, // c\n\t\"b\": {\n\t\t\"c\": [\n\t\t\t1\n\t\t]\n\t}\n}"
    )]
    [InlineData("{\n  \"a\": 1,\n}", "b", "2", "{\n  \"a\": 1,\n  \"b\": 2,\n}")]
    [InlineData("{\n  \"a\": {}\n}", "a.b", "2", "{\n  \"a\": {\n    \"b\": 2\n  }\n}")]
    [InlineData("{\"a\":[1,2]}", "a.2", "{'b':1,'c':2}", "{\"a\":[1,2,{\"b\":1,\"c\":2}]}")]
    [InlineData("{\n  \"a\": 1, // c\n  // d\n  \"b\": 2 // e\n}", "b", null, "{\n  \"a\": 1 // c\n  // d\n}")]
    [InlineData("{\"a\": 1, \"b\": 2, \"a\": 3}", "a", null, "{\"b\": 2}")]
    [InlineData("{\"L\": {\"Ms\": 1, \"Ms.Web\": 2}}", "l.Ms.Web", "3", "{\"L\": {\"Ms\": 1, \"Ms.Web\": 3}}")]
    [InlineData("{\"a\": {\"b\": 1}, \"a.b\": 2}", "'a.b'", "3", "{\"a\": {\"b\": 1}, \"a.b\": 3}")]
    public void Json_keeps_all_else(string text, string name, string? value, string expected) =>
        Check("json", text, name, value, expected);

    [Theory]
    [InlineData("a:   1.9  # c\n", "a", "'1.10'", "a:   '1.10'  # c\n")]
    [InlineData("a: \"x\"\nb: y\n", "a", "'z'", "a: \"z\"\nb: y\n")]
    [InlineData("a: x\nb: \"1\"\n", "a", "'no'", "a: \"no\"\nb: \"1\"\n")]
    [InlineData("a: \"x\"\n", "b", "'word'", "a: \"x\"\nb: \"word\"\n")]
    [InlineData("a: &k !Ref x\n", "a", "'z'", "a: &k !Ref z\n")]
    [InlineData("a: !!str 1\n", "a", "2", "a: 2\n")]
    [InlineData("a: # c\nb: 1\n", "a.x", "1", "a: # c\n  x: 1\nb: 1\n")]
    [InlineData("a: x # c\nb: 1\n", "a", "'l\\nm\\n'", "a: | # c\n  l\n  m\nb: 1\n")]
    [InlineData("a: | # c\n  l\n\nb: 1\n", "a", "1", "a: 1 # c\n\nb: 1\n")]
    [InlineData("a:\n    b:\n    - 1\n", "c.d", "[2]", "a:\n    b:\n    - 1\nc:\n    d:\n    - 2\n")]
    [InlineData("a: {}\n  # cpu: 1\n", "a.cpu", "2", "a:\n  cpu: 2\n  # cpu: 1\n")]
    [InlineData("a: [80, 443] # c\n", "a.2", "'x, y'", "a: [80, 443, 'x, y'] # c\n")]
    [InlineData("- name: a\n  v: 1\n", "[name=b].v", "2", "- name: a\n  v: 1\n- name: b\n  v: 2\n")]
    [InlineData("- x: 1\n  v: 2\n", "0.x", null, "- v: 2\n")]
    [InlineData("a:\n  b: 1\nc: 2\n", "a.b", null, "a: {}\nc: 2\n")]
    [InlineData("- x # 1\n- x # 2\n", "0", null, "- x # 2\n")]
    [InlineData("a:\n  b: 1 # c\n  d: 2\n", "a", "{'b':1,'e':3}", "a:\n  b: 1 # c\n  e: 3\n")]
    [InlineData("a: &k\n  x: 1\nb:\n  <<: *k\n", "b.x", "2", "a: &k\n  x: 1\nb:\n  <<: *k\n  x: 2\n")]
    [InlineData("a: &k 1\nb: *k\n", "b", "2", "a: &k 1\nb: 2\n")]
    [InlineData("a: 1\n\t\n \t\nb: x\n\t\nc: 1\n", "b", "2", "a: 1\n\t\n \t\nb: 2\n\t\nc: 1\n")]
    [InlineData("# nothing yet\n", "a.b", "1", "# nothing yet\na:\n  b: 1\n")]
    [InlineData("---\na: 1\n---\n", "a", "2", "---\na: 2\n---\n")]
    public void Yaml_keeps_all_else(string text, string name, string? value, string expected) =>
        Check("yaml", text, name, value, expected);

    [Theory]
    [InlineData("a   = 'x' # c\n", "a", "'y'", "a   = 'y' # c\n")]
    [InlineData("a=1\n\n# t\n[t]\n", "b", "2", "a=1\nb=2\n\n# t\n[t]\n")]
    [InlineData("# t\n[t]\n", "b", "2", "b = 2\n\n# t\n[t]\n")]
    [InlineData("[t]\n  a = 1\n\n[u]\n", "t.b", "[1]", "[t]\n  a = 1\n  b = [1]\n\n[u]\n")]
    [InlineData("[t]\na = 1\n\n[u]\n", "t.s.b", "2", "[t]\na = 1\n\n[t.s]\nb = 2\n\n[u]\n")]
    [InlineData("[t.s]\na = 1\n", "t.b", "2", "[t]\nb = 2\n\n[t.s]\na = 1\n")]
    [InlineData("t.a = 1\nz = 1\n", "t.b", "2", "t.a = 1\nt.b = 2\nz = 1\n")]
    [InlineData("[d]\na = { v = 1 }\n", "d.b.v", "2", "[d]\na = { v = 1 }\nb = { v = 2 }\n")]
    [InlineData(
        "[[s]]\nname = \"a\"\n\n[u]\n",
        "s[name=b].v",
        "1",
        "[[s]]\nname = \"a\"\n\n[[s]]\nname = \"b\"\nv = 1\n\n[u]\n"
    )]
    [InlineData("a = [\n  1, # c\n]\n", "a.1", "2", "a = [\n  1, # c\n  2,\n]\n")]
    [InlineData("a = 1\n\n[t]\nb = 1\n\n[u]\n\n[t.s]\n", "t", null, "a = 1\n\n[u]\n")]
    public void Toml_keeps_all_else(string text, string name, string? value, string expected) =>
        Check("toml", text, name, value, expected);

    [Theory]
    [InlineData(
        "<r><add key='A' value = '1'/></r>",
        "add[@key=A].@value",
        "'<&>'",
        "<r><add key='A' value = '&lt;&amp;&gt;'/></r>"
    )]
    [InlineData(
        "<r>\n\t<add key='A'/> <!-- c -->\n</r>",
        "add[@key=B].@value",
        "true",
        "<r>\n\t<add key='A'/> <!-- c -->\n\t<add key='B' value='true'/>\n</r>"
    )]
    [InlineData(
        "<r>\n  <s.web />\n</r>",
        "r.s.web.a.b",
        "1",
        "<r>\n  <s.web>\n    <a>\n      <b>1</b>\n    </a>\n  </s.web>\n</r>"
    )]
    [InlineData("<r><a u=\"s\"><!-- c -->9</a></r>", "a.#text", "1", "<r><a u=\"s\"><!-- c -->1</a></r>")]
    [InlineData("<r><a>9</a></r>", "a.@u", "'s'", "<r><a u=\"s\">9</a></r>")]
    [InlineData("<r><a><![CDATA[x]]></a></r>", "a", "'<y>'", "<r><a><![CDATA[<y>]]></a></r>")]
    [InlineData("<r>\n  <a>1</a>\n  <b/>\n  <a>2</a>\n</r>", "a.0", null, "<r>\n  <b/>\n  <a>2</a>\n</r>")]
    [InlineData("<r a=\"1\"\n   b=\"2\"/>", "@b", null, "<r a=\"1\"/>")]
    [InlineData("<r>x <b>y</b> z</r>", "b", null, "<r>x  z</r>")]
    [InlineData(
        "<?xml version='1.0' encoding='latin1'?><r a=''/>",
        "@a",
        "'€'",
        "<?xml version='1.0' encoding='latin1'?><r a='&#x20AC;'/>"
    )]
    public void Xml_keeps_all_else(string text, string name, string? value, string expected) =>
        Check("xml", text, name, value, expected);

    [Theory]
    [InlineData("[s]\na = \"1\" ; c\n", "s.a", "2", "[s]\na = \"2\" ; c\n")]
    [InlineData("[s]\na=1\n\n[t]\n", "s.b.c", "'x ;y'", "[s]\na=1\nb.c=\"x ;y\"\n\n[t]\n")]
    [InlineData("[s]\n\ta = 1\n", "t.b", "2", "[s]\n\ta = 1\n\n[t]\n\tb = 2\n")]
    [InlineData("a = 1 ; c\n", "a", "'l\\nm'", "a = l ; c\n    m\n")]
    [InlineData("[s]\na =\n", "s.a", "1", "[s]\na = 1\n")]
    [InlineData("[s]\na=1\nb=2\n[s]\na=3\n", "s.a", null, "[s]\nb=2\n[s]\n")]
    [InlineData("[s]\nlog.a=1\n", "s.log.a.level", "2", "[s]\nlog.a=1\nlog.a.level=2\n")]
    public void Ini_keeps_all_else(string text, string name, string? value, string expected) =>
        Check("ini", text, name, value, expected);

    [Theory]
    [InlineData("A='1' # c\nB=${A}\n", "A", "2", "A='2' # c\nB=${A}\n")]
    [InlineData("export A=1\n", "b.c", "[1]", "export A=1\nexport b.c='[1]'\n")]
    [InlineData("A=1\nB=2\nA=3\n", "A", null, "B=2\n")]
    [InlineData("A=1\n", "a.b", "2", "A=1\na.b=2\n")]
    public void Dotenv_keeps_all_else(string text, string name, string? value, string expected) =>
        Check("dotenv", text, name, value, expected);

    [Theory]
    [InlineData("json", "{\"a\": 1.10}", "a", "1.1")]
    [InlineData("yaml", "a: [ 0x10, ~ ]", "a", "[16, null]")]
    [InlineData("xml", "<r a='&#56;0'/>", "@a", "80")]
    [InlineData("ini", "a = '80'", "a", "80")]
    public void An_equal_value_changes_nothing(string format, string text, string name, string value) =>
        Assert.False(Edit.Plan(format, text, Edit.Change(name, value)).ChangesFile);

    [Theory]
    [InlineData("json", "{\n\"a\": 1,,\n}", "a", "1", "InvalidJson", 2)]
    [InlineData("json", "{\n\"a\": 1}", "a.b", "1", "NameNotFound", 2)]
    [InlineData("json", "{\"ab\": 1, \"aB\": 2}", "AB", "1", "AmbiguousName", 1)]
    [InlineData("yaml", "z: 1\na: [1]", "a.5", "1", "NameNotFound", 2)]
    [InlineData("yaml", "a:\n- n: x\n- n: x\n", "a[n=x].v", "1", "AmbiguousName", 2)]
    [InlineData("yaml", "z: 1\na: &k {x: 1}\nb: *k\n", "a.x", "2", "SharedByAnchor", 2)]
    [InlineData("yaml", "z: 1\na: &k {x: 1}\nb: *k\n", "b.y", "2", "SharedByAnchor", 2)]
    [InlineData("yaml", "a: &k {x: 1}\nb: {<<: *k}\n", "b.x", null, "SharedByAnchor", 2)]
    [InlineData("yaml", "a: &k {x: 1}\nb: {<<: *k, x: 2}\n", "b.x", null, "UnsafeEdit", 2)]
    [InlineData("yaml", "z: 1\na: &k 1\nb: *k\n", "a", null, "UnsafeEdit", 2)]
    [InlineData("yaml", "a: 1\n---\na: 2\n", "a", "3", "AmbiguousDocument", 0)]
    [InlineData("toml", "z = 1\na = 1", "a", "null", "UnsupportedValue", 2)]
    [InlineData("toml", "z = 1\n[[a]]", "a.0", "1", "UnsupportedValue", 2)]
    [InlineData("xml", "<r>\n<a/></r>", "a.@x:y", "1", "UnsafeEdit", 2)]
    [InlineData("xml", "<r>\n<a b=''/></r>", "a.@b", "[1]", "UnsupportedValue", 2)]
    [InlineData("ini", "[s]\na = 1", "s.a", "[1]", "UnsupportedValue", 2)]
    [InlineData("json", "{}", "a..b", "1", "InvalidName", 0)]
    [InlineData("env", "A=1", "B[x=1].y", "1", "UnsupportedValue", 0)]
    public void What_cannot_be_done_is_an_error_with_its_line(
        string format,
        string text,
        string name,
        string? value,
        string errorId,
        int line
    )
    {
        using var folder = new TempFolder();
        var path = folder.Write("app." + format, text);
        var error = Assert.Throws<DataPipeException>(() => Edit.Plan(path, Edit.Change(name, value)));
        Assert.Equal((errorId, path, line), (error.ErrorId, error.File, (int)error.Line));
    }

    [Fact]
    public void Force_lets_a_change_reach_through_an_anchor()
    {
        const string Text = "a: &k\n  x: 1\nb: *k\nc:\n  <<: *k\n";
        var error = Assert.Throws<DataPipeException>(() => Edit.Apply("yaml", Text, Edit.Change("b.x", "2")));
        Assert.Contains("also change a.x, c.x.", error.Message, StringComparison.Ordinal);
        Assert.Equal(
            Text.Replace('1', '2'),
            Edit.Apply("yaml", Text, Edit.Change("b.x", "2"), new EditOptions { Force = true })
        );
    }

    [Theory]
    [InlineData("1")]
    [InlineData("kind=Service")]
    public void A_document_is_chosen_by_index_or_selector(string document) =>
        Assert.Equal(
            "kind: Pod\na: 1\n---\nkind: Service\na: 2\n",
            Edit.Apply(
                "yaml",
                "kind: Pod\na: 1\n---\nkind: Service\na: 1\n",
                Edit.Change("a", "2"),
                new EditOptions { Document = document }
            )
        );

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("latin1")]
    public void The_encoding_and_its_mark_stay(string name)
    {
        var encoding = Encoding.GetEncoding(name);
        byte[] Saved(string text) => [.. encoding.Preamble, .. encoding.GetBytes(text)];
        var edit = ConfigEdit.Plan(
            Edit.Open("yaml", Saved("# Bærum\na: x\n")),
            new EditOptions(),
            Edit.Change("a", "'é'")
        );
        Assert.Equal(Saved("# Bærum\na: é\n"), edit.Bytes);
    }

    [Theory]
    [InlineData(
        "yaml",
        "a: 1 # c\nl: [1]\nm:\n  x: 1\n",
        "{'a':2,'l':[2],'m':{'z':null}}",
        false,
        "a: 2 # c\nl: [2]\nm:\n  x: 1\n  z: null\n"
    )]
    [InlineData("yaml", "l:\n- 1 # c\n", "{'l':[2]}", true, "l:\n- 1 # c\n- 2\n")]
    [InlineData(
        "toml",
        "[t]\na = 1\n",
        "{'u':{'a':1},'t':{'s':{'a':1},'b':2},'v':1}",
        false,
        "v = 1\n\n[t]\na = 1\nb = 2\n\n[t.s]\na = 1\n\n[u]\na = 1\n"
    )]
    [InlineData("xml", "<r><a>1</a><a>2</a></r>", "{'a':3}", true, "<r><a>1</a><a>2</a><a>3</a></r>")]
    [InlineData("xml", "<r><s><a>1</a></s></r>", "{'s':''}", false, "<r><s><a>1</a></s></r>")]
    public void A_merge_keeps_the_first_files_layout(
        string format,
        string text,
        string overlay,
        bool append,
        string expected
    ) => Assert.Equal(expected, Edit.Apply(format, text, editor => editor.Merge(Edit.ValueOf(overlay), append)));

    // With either line end.
    private static void Check(string format, string text, string name, string value, string expected)
    {
        Assert.Equal(expected, Edit.Apply(format, text, Edit.Change(name, value)));
        Assert.Equal(
            expected.ReplaceLineEndings("\r\n"),
            Edit.Apply(format, text.ReplaceLineEndings("\r\n"), Edit.Change(name, value))
        );
    }
}
