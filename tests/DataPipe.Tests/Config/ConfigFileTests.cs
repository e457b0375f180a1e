using DataPipe.Core.Config;
using DataPipe.Core.Config.Editing;
using DataPipe.Core.Files;

namespace DataPipe.Tests.Config;

public sealed class ConfigFileTests
{
    [Fact]
    public void An_edit_keeps_what_another_editor_saved_after_the_file_was_read()
    {
        using var folder = new TempFolder();
        var path = folder.Write("app.yaml", "a: 1\n");
        var late = Edit.Plan(path, Edit.Change("b", "2"));
        Save(path, Edit.Change("c", "3"));
        late.Save(path, () => Edit.Plan(path, Edit.Change("b", "2")), ownerOnly: false, CancellationToken.None);
        Assert.Equal("a: 1\nc: 3\nb: 2\n", File.ReadAllText(path));
    }

    [Fact]
    public void Editors_at_once_lose_no_change_and_leave_no_file_behind()
    {
        using var folder = new TempFolder();
        var path = folder.Write("app.json", "{}");
        var editors = Enumerable
            .Range(0, 12)
            .Select(number => new Thread(() => Save(path, Edit.Change($"k{number}", "1"))))
            .ToList();
        editors.ForEach(editor => editor.Start());
        editors.ForEach(editor => editor.Join());
        Assert.Equal(12, Edit.ValueOf(File.ReadAllText(path)).AsMap.Count);
        Assert.Equal([path], Directory.GetFiles(folder.Path));
    }

    [Fact]
    public void An_editor_waits_for_the_lock_also_by_way_of_a_link()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "Links need a privilege.");
        using var folder = new TempFolder();
        var link = File.CreateSymbolicLink(folder["link.json"], folder.Write("app.json", "{}")).FullName;
        using var held = WriteLock.TakeForEdit(folder["app.json"], CancellationToken.None);
        Assert.Throws<OperationCanceledException>(() =>
            WriteLock.TakeForEdit(link, new CancellationToken(canceled: true))
        );
    }

    [Theory]
    [InlineData("yaml", "a: 1\nb: 2 # c\n", "b", "3", "-    2: b: 2 # c|+    2: b: 3 # c")]
    [InlineData("json", "{\n  \"a\": 1\n}", "b", "2", "-    2:   \"a\": 1|+    2:   \"a\": 1,|+    3:   \"b\": 2")]
    [InlineData("ini", "a=1\nb=2\n", "a", null, "-    1: a=1")]
    [InlineData(
        "xml",
        "<r>\n<add key='Env' value='a'/></r>",
        "add.@value",
        "'b'",
        "-    2: <add key='Env' value='a'/></r>|+    2: <add key='Env' value='b'/></r>"
    )]
    [InlineData(
        "yaml",
        "db:\n  password: hunter2\n",
        "db.password",
        "'hunter3'",
        "-    2:   password: *****|+    2:   password: *****"
    )]
    [InlineData("yaml", "token: abc\nb: abc\n", "b", "1", "-    2: b: abc|+    2: b: 1")]
    public void The_preview_has_the_lines_that_change(
        string format,
        string text,
        string name,
        string? value,
        string expected
    ) => Assert.Equal(expected, string.Join('|', Edit.Plan(format, text, Edit.Change(name, value)).Preview()));

    [Theory]
    [InlineData("yaml", "plain: hunter1\n", "plain", "'hunter\\u0027s\\nhunter='")]
    [InlineData("yaml", "db:\n  token: |\n    hunter=\nb: 1\n", "db", null)]
    [InlineData("yaml", "- name: DB_PASSWORD\n  value: hunter1\n", "0.value", "'hunter2'")]
    [InlineData("json", "{\"pwd\":\"hunter1\",\"a\":1}", "a", "2")]
    [InlineData("toml", "t = { a = 1 }\n", "t.b", "'hunter\\u0027s\\nhunter='")]
    [InlineData("xml", "<r><add key='ApiKey' value='hunter1'/></r>", "add.@x", "1")]
    [InlineData("ini", "url = https://u:hunter1@example.org\n", "url", "'x'")]
    [InlineData("dotenv", "A=1\n", "B", "'hunter\\u0027s\\nhunter='")]
    [InlineData("dotenv", "A=1\n", "B", "{'x': 'hunter\\u0027s\\nhunter='}")]
    [InlineData("json", "{\n\"name\": \"DB_PASSWORD\",\n\"value\": \"hunter1\"\n}", "a", "1")]
    [InlineData("json", "{\"secrets\": {\n\"db\": \"hunter\\u002B1\" },\n\"a\": 1\n}", "a", null)]
    [InlineData("xml", "<r><add key='DbPassword'\n value='hunter&amp;1' x='1'/></r>", "add.@x", "2")]
    [InlineData("toml", "t = { token = \"\"\"\nhunter1\nhunter2\"\"\", a = 1 }\n", "t.a", "2")]
    public void The_preview_shows_no_secret(string format, string text, string name, string? value)
    {
        var preview = Edit.Plan(
                format,
                text,
                Edit.Change(name, value),
                new EditOptions { Secrets = ["hunter's\nhunter="] }
            )
            .Preview();
        Assert.NotEmpty(preview);
        Assert.DoesNotContain("hunter", string.Concat(preview), StringComparison.Ordinal);
    }

    [Fact]
    public void In_a_very_long_line_the_preview_has_the_value_alone()
    {
        var text = $"{{\"pad\":\"{new string('x', 1000)}\",\"a\":1}}";
        Assert.Equal(["-    1: 1", "+    1: 2"], Edit.Plan("json", text, Edit.Change("a", "2")).Preview());
    }

    [Theory]
    [InlineData("image.tga", 2, "Did you mean 'tag'?")]
    [InlineData("apps[name=wbe]", 4, "Did you mean 'web'?")]
    public void A_missing_name_is_an_error_with_the_nearest(string name, int line, string hint)
    {
        var document = Edit.Open("yaml", "a: 1\nimage:\n  tag: x\napps:\n- name: web\n").Document;
        var error = Assert.Throws<DataPipeException>(() => document.Get(ConfigName.Parse(name)));
        Assert.Equal(line, error.Line);
        Assert.EndsWith(hint, error.Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Every_name_that_is_offered_can_be_read()
    {
        var document = Edit.Open("yaml", "a.b: 1\n\"it's\": [{name: 'x]y'}, {name: z}]\n'': [[1]]\n").Document;
        var names = ItemNames.All(document.Root).ToList();
        Assert.Equal(
            "'a.b'|it's|''|it's[name='x]y']|it's[name=z]|''.0|it's[name='x]y'].name|it's[name=z].name|''.0.0",
            string.Join('|', names)
        );
        Assert.All(names, name => Assert.False(document.Get(ConfigName.Parse(name)).IsNull));
    }

    private static void Save(string path, Action<DraftEditor> change) =>
        Edit.Plan(path, change).Save(path, () => Edit.Plan(path, change), ownerOnly: false, CancellationToken.None);
}
