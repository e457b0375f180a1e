namespace DataPipe.Tests.Values;

public class ValueTests
{
    [Theory]
    [InlineData("1.10")]
    [InlineData("-0")]
    [InlineData("-0.05")]
    [InlineData("1E+3")]
    [InlineData("9223372036854775808")]
    [InlineData("123456789012345678901234567890123456.50")]
    public void A_number_keeps_its_spelling_also_when_stored(string spelling)
    {
        Assert.True(Value.TryParseNumber(spelling, out var number));
        Assert.Equal(spelling, number.ToText());
        Assert.Equal(spelling, ValueCodec.Decode(ValueCodec.Encode(number)).ToText());
    }

    [Theory]
    [InlineData("1.10", "1.1", 0)]
    [InlineData("1e3", " +1000 ", 0)]
    [InlineData("007", "7.", 0)]
    [InlineData("-0", ".0", 0)]
    [InlineData("-1e40", "-1e39", -1)]
    [InlineData("123456789012345678901234567890123457", "123456789012345678901234567890123456", 1)]
    public void Numbers_compare_by_exact_value(string left, string right, int order)
    {
        Assert.True(Numbers.TryParse(left, out var a) & Numbers.TryParse(right, out var b));
        Assert.Equal(order, Numbers.Compare(a, b));
        Assert.True(order != 0 || a.GetHashCode() == b.GetHashCode());
    }

    [Fact]
    public void A_decimal_that_would_be_rounded_is_refused()
    {
        Assert.True(Value.TryParseNumber("0.12345678901234567890123456789012", out var number));
        Assert.False(number.TryGetDecimal(out _));
    }

    [Fact]
    public void Detached_text_outlives_its_arena()
    {
        var arena = new TextArena();
        var kept = Value.List([ValueMap.Of(("a", arena.Copy("old")))]).Detach();
        arena.Reset();
        arena.Copy("new");
        Assert.Equal("old", kept.AsList[0].AsMap["a"].AsString);
    }

    [Fact]
    public void A_dotted_name_is_a_column_before_it_is_a_path()
    {
        var row = new Row();
        row.Set(ValueMap.Of(("user", ValueMap.Of(("Email", "nested"))), ("user.email", "flat")));
        Assert.Equal("flat", new FieldPath("user.email").Get(row).AsString);

        new FieldPath("User.home.town").Set(row, "Oslo");
        Assert.Equal("{Email: \"nested\", home: {town: \"Oslo\"}}", row[0].ToString());
    }
}
