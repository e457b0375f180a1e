using DataPipe.Tests.Formats;

namespace DataPipe.Tests.Rules;

/// <summary>Amounts, dates and addresses as other countries and programs write them.</summary>
public sealed class WrittenFormTests
{
    [Theory]
    [InlineData(
        "75",
        "75,-",
        "75.-",
        "75,–",
        "75.—",
        "75,--",
        "75, -",
        "75:-",
        "75,=",
        "Fr. 75.-",
        "75,- €",
        "kr 75,-"
    )]
    [InlineData("2450", "2.450,-", "2'450.–", "2 450,- Kč", "EUR 2.450,--", "2 450 Ft", "2450円")]
    [InlineData("-75", "75-", "-75,-", "(75,-)", "CHF -75.-", "-USD 75", "75 EUR-", "75- EUR")]
    [InlineData("-7.50", "7,50-", "7.50-", "(GBP 7.50)")]
    [InlineData(
        "7.50",
        "EUR7,50",
        "7,50 zł",
        "7,50 kr.",
        "Rs.7.50",
        "US$ 7.50",
        "R$7,50",
        "7.50 eur",
        "R 7.50",
        "7,50 руб."
    )]
    [InlineData("0.50", "USD.50", "usd.50", "Chf.50")]
    [InlineData("50", "Fr.50", "eur. 50", "EUR. 50")]
    public void An_amount_is_read_with_its_currency_and_dash(string expected, params string[] spellings) =>
        Assert.All(spellings, typed => Assert.Equal(expected, RuleRun.Of("to_decimal", typed).Text));

    [Theory]
    [InlineData(
        "not a number",
        "ABC 12",
        "5 kgs",
        "6 ft",
        "R12",
        "12 CR",
        "EUR 5 USD",
        "7,50,-",
        "49 Fr.-",
        "EUR",
        ",-"
    )]
    [InlineData("two readings", "Rp 10.000", "1.299 kr", "Fr. -.50")]
    public void What_only_resembles_an_amount_is_refused(string cause, params string[] spellings) =>
        Assert.All(spellings, typed =>
            Assert.Contains(cause, RuleRun.Of("to_decimal", typed).Message, StringComparison.Ordinal)
        );

    [Theory]
    [InlineData("75,-")]
    [InlineData("7,50 EUR")]
    public void Such_amounts_show_a_files_decimal_comma(string amount) =>
        Assert.True(Through.Read("csv", $"a;b\nx;{amount}\ny;1.200\n").Info.DecimalComma);

    [Theory]
    [InlineData(
        "2021-06-01T08:00:00Z",
        "/Date(1622534400000)/",
        "\\/Date(1622534400000)\\/",
        "20210601080000Z",
        "20210601080000.0Z"
    )]
    [InlineData(
        "2021-06-01T10:00:00+02:00",
        "/Date(1622534400000+0200)/",
        "20210601100000.0+0200",
        "20210601100000+02"
    )]
    [InlineData("2021-06-01T04:30:00-03:30", "/Date(1622534400000-0330)/")]
    [InlineData("1969-12-31T00:00:00Z", "/Date(-86400000)/")]
    [InlineData("1601-01-01T00:00:00.250Z", "16010101000000,25Z")]
    public void A_programs_instant_is_read(string expected, params string[] spellings) =>
        Assert.All(spellings, typed => Assert.Equal(expected, RuleRun.Of("to_date", typed).Text));

    [Theory]
    [InlineData(
        "to_date",
        "/Date(999999999999999)/",
        "/Date(0+9900)/",
        "/Date(-62135596800000-0100)/",
        "20210631080000Z",
        "132670080000000000"
    )]
    [InlineData("to_date: { from: filetime }", "1.3267E+17", "-5", "9000000000000000000")]
    public void An_impossible_instant_is_refused(string spec, params string[] spellings) =>
        Assert.All(spellings, typed =>
            Assert.Contains("not a date", RuleRun.Of(spec, typed).Message, StringComparison.Ordinal)
        );

    [Fact]
    public void A_file_time_is_an_instant() =>
        Assert.Equal("2021-06-01T08:00:00Z", RuleRun.Of("to_date: { from: filetime }", "132670080000000000").Text);

    [Theory]
    [InlineData("to_date: { from: filetime }")]
    [InlineData("date_to_iso8601: { from: filetime }")]
    [InlineData("date_to_timestamp: { format: filetime }")]
    [InlineData("relative_date: { from: filetime }")]
    [InlineData("age: { from: filetime }")]
    public void The_file_time_for_never_becomes_null(string spec)
    {
        Assert.True(RuleRun.Of(spec, "0").Value.IsNull);
        Assert.True(RuleRun.Of(spec, Value.Number(long.MaxValue)).Value.IsNull);
    }

    [Theory]
    [InlineData("jo@straße.example", true)]
    [InlineData("иван@пример.испытание", true)]
    [InlineData("用户@例子.测试", true)]
    [InlineData("jose\u0301@ex.org", true)]
    [InlineData("jo@bü\u200Bcher.example", false)]
    [InlineData("jö\u00A0x@ex.org", false)]
    [InlineData("jö@bücher", false)]
    [InlineData("jö..x@bücher.example", false)]
    [InlineData("jö@-bücher.example", false)]
    [InlineData("jö@", false)]
    public void An_international_address_passes_only_when_asked_for(string address, bool isValid)
    {
        Assert.Equal(isValid, RuleRun.Of("email: { international: true }", address).Log.Failures.Count == 0);
        Assert.NotEmpty(RuleRun.Of("email", address).Log.Failures);
    }

    [Fact]
    [Trait("Kind", "Fuzz")]
    public void No_text_crashes_these_readers()
    {
        var chain = RuleRun.Compile(
            "any_of: [to_decimal, to_date, { to_date: { from: filetime } }, { email: { international: true } }]"
        );
        Fuzz.Text(
            ["Fr. 1'200.--", "(US$ 5)", "/Date(1622534400000+0200)/", "00010101000000.0+0100", "jö@bücher.example"],
            ["-", ",-", ".", "kr", "$", "9", "Z", "+", "@", "xn--"],
            text => _ = RuleRun.Of(chain, text).Value.ToText()
        );
    }
}
