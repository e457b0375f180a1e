namespace DataPipe.Tests.Rules;

public sealed class NameRuleTests
{
    [Theory]
    [InlineData("Acme,Inc.", "Acme Inc")]
    [InlineData("Acme (Pty) Limited", "Acme Pty Ltd")]
    [InlineData("Acme Limited Liability Company", "Acme LLC")]
    [InlineData("Acme Gesellschaft mit beschränkter Haftung + Co. KG", "Acme GmbH & Co KG")]
    [InlineData("Pasta S.p.A.", "Pasta SpA")]
    public void A_legal_form_is_shortened(string typed, string expected) =>
        Assert.Equal(expected, RuleRun.Of("company_name", typed).Text);

    [Theory]
    [InlineData("Sunrise Day Spa")]
    [InlineData("Acme (UK Ltd)")]
    [InlineData("Limited")]
    [InlineData(", Inc")]
    public void What_only_resembles_a_legal_form_stays(string name) =>
        Assert.Equal(name, RuleRun.Of("company_name: { legal_form: remove }", name).Text);

    [Fact]
    public void The_choice_to_remove_ignores_case() =>
        Assert.Equal("Acme", RuleRun.Of("company_name: { legal_form: Remove }", "Acme Inc").Text);

    [Theory]
    [InlineData("JOHN 'JACK' DOE", "John 'Jack' Doe")]
    [InlineData("JAN VAN 'T HOF", "Jan van 't Hof")]
    public void A_nickname_in_quotes_gets_its_capital(string typed, string expected) =>
        Assert.Equal(expected, RuleRun.Of("person_name", typed).Text);
}
