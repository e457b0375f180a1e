namespace DataPipe.Tests.Formats;

/// <summary>JSON as programs write it outside the standard.</summary>
public sealed class JsonDialectTests
{
    [Theory]
    [InlineData("json", "[{\"a\":[NaN,Infinity,-Infinity,-1], /* \" */ \"NaN\":\"\\\"NaN\"}]")]
    [InlineData("jsonl", "{\"a\":[NaN,Infinity,-Infinity,-1],\"NaN\":\"\\\"NaN\"}\n")]
    [InlineData("jsonl", "{\n \"a\":[NaN,Infinity,-Infinity,-1], // \"\n \"NaN\":\"\\\"NaN\"}\n")]
    public void Lenient_reading_takes_NaN_and_the_infinities_for_numbers(string format, string text) =>
        Assert.Equal(
            "{a: [NaN, Infinity, -Infinity, -1], NaN: \"\"NaN\"}",
            Assert.Single(Through.Read(format, text, new() { Lenient = true }).Items).ToString()
        );

    [Fact]
    public void A_word_is_found_wherever_a_block_ends()
    {
        var text = $"[{string.Concat(Enumerable.Repeat("-Infinity,\"\\\\\",", 70_000))}]";
        var items = Through.Read("json", text, new() { Lenient = true }).Items;
        Assert.Equal(70_000, items.Count(item => item.Kind == ValueKind.Number));
    }

    [Theory]
    [InlineData("{\"n\":1}{\"n\":2} {\"n\":3}")]
    [InlineData("{\"n\":1}\n{\"n\":2}{\"n\":3}\n")]
    [InlineData("\n{\r\n  \"n\": 1\r\n}\r\n{\r\n  \"n\": 2\r\n}{\"n\":3}\r\n")]
    [InlineData("[\n\t{\"n\":1},\n\t{\"n\":2}\n]\n[{\"n\":3}]")]
    [InlineData("{\n \"n\":1\n}\n\uFEFF{\n \"n\":2\n}\n\uFEFF{\"n\":3}")]
    public void Values_may_follow_one_another(string text) =>
        Assert.Equal("""[{"n":1},{"n":2},{"n":3}]""", Through.Read("jsonl", text).Text);

    [Fact]
    public void A_comment_may_end_a_lenient_sequence() =>
        Assert.Single(Through.Read("jsonl", "{\n \"n\":1\n}\n// end\n", new() { Lenient = true }).Items);

    [Theory]
    [InlineData("{\"n\":1}")]
    [InlineData("{\n  \"n\": 1\n}\n")]
    public void A_long_sequence_is_read_whole(string value) =>
        Assert.Equal(60_000, Through.Read("jsonl", string.Concat(Enumerable.Repeat(value, 60_000))).Items.Length);

    [Theory]
    [InlineData("{\"n\":1}\n{\"n\":2}{\"n\":", 2)]
    [InlineData("{\n \"n\":1\n}\n{\n \"n\":", 5)]
    public void A_value_that_is_cut_short_is_named(string text, int line) =>
        Assert.Equal(line, Through.Refused("jsonl", text).Line);

    [Theory]
    [Trait("Kind", "Fuzz")]
    [InlineData("json")]
    [InlineData("jsonl")]
    public void Mutated_text_is_read_or_refused(string format) =>
        Fuzz.Text(
            ["{\n \"a\": [NaN, -Infinity] // c\n}\n", "{\"a\":1}{\"b\":/* x */Infinity}\n", "[\n 1\n]\n[2]"],
            ["NaN", "Infinity", "-", "{", "}", "[", "]", "\"", "\\", "//", "/*", "*/", ","],
            text => Through.Read(format, text, new() { Lenient = text.Length % 4 > 0 }),
            rounds: 1000
        );
}
