namespace DataPipe.Tests.Formats.Documents;

/// <summary>What editors and other tools leave in files of settings.</summary>
public sealed class SettingsFileTests
{
    [Theory]
    [InlineData("a: x\n\t\nb: y\n", """{"a":"x","b":"y"}""")]
    [InlineData("a:\r\n  - x\r\n \t \r\n  - y\r\n\t", """{"a":["x","y"]}""")]
    [InlineData("a: |\n  x\n\t\n  y\n  \t\n  z\n\t\t\t\nb: 1\n", """{"a":"x\n\ny\n\t\nz\n","b":1}""")]
    [InlineData("a: |2\n   x\n  \t\n  y\n  \t\n  z\nb: 1\n\t\n", """{"a":" x\n\t\ny\n\t\nz\n","b":1}""")]
    [InlineData("--- |\nx\n\t\ny\n", "\"x\\n\\t\\ny\\n\"")]
    public void A_tab_on_a_blank_line_of_YAML_is_no_indentation(string yaml, string json) =>
        Assert.Equal($"[{json}]", Through.Read("yaml", yaml).Text);

    [Fact]
    public void An_exponent_is_written_so_that_older_YAML_reads_a_number() =>
        Assert.Equal("- 1.0E-05\n- 1.5e+3\n- 2.5e-1\n", Through.Write("yaml", "[1E-05,1.5e3,2.5e-1]"));

    [Fact]
    public void TOML_holds_the_replacement_character() =>
        Assert.Equal(
            "\uFFFD\uFDD0\uFDD1",
            Through.Read("toml", "a = \"\uFFFD\uFDD0\\ufdd1\" # \uFFFD").Items[0].AsMap["a"].AsString
        );

    [Fact]
    public void Backticks_in_dotenv_are_text_with_a_warning_or_quotes_when_lenient()
    {
        var plain = Through.Read("dotenv", "A=`x`");
        Assert.Equal("""[{"A":"`x`"}]""", plain.Text);
        Assert.Contains("-Lenient", Assert.Single(plain.Warnings), StringComparison.Ordinal);
        Assert.Equal(
            """[{"A":"it's # $B\n\"x\""}]""",
            Through.Read("dotenv", "A=`it's # $B\n\"x\"` # note", new() { Lenient = true }).Text
        );
    }
}
