using DataPipe.Core.Rules.Reading;
using static DataPipe.Core.Rules.RuleExample;

namespace DataPipe.Core.Rules.Sanitizers;

/// <summary>Rules that write the names of people and companies in one way.</summary>
internal static class NameRules
{
    public static RuleDescriptor[] Describe() =>
        [
            new(
                "string.person_name",
                RuleInput.Text,
                "Gives a person's name its capitals, knowing Mc, O', particles such as van der, and III. A word typed with a capital inside, such as DeVito, stays."
            )
            {
                GivesWay = true,
                Create = _ => Body.Rewrite(PersonNames.Capitalize),
                Examples = () =>
                    [
                        Gives("RONALD  MCDONALD", "Ronald McDonald"),
                        Gives("mary-jo o'neil", "Mary-Jo O'Neil"),
                        Gives("Jan Van Der Berg", "Jan van der Berg"),
                        Gives("VAN DER BERG", "van der Berg"),
                        Gives("danny DeVito iii", "Danny DeVito III"),
                        Gives("j.r. machado", "J.R. Machado"),
                    ],
            },
            new(
                "string.company_name",
                RuleInput.Text,
                "Writes the legal form at the end of a company's name in its usual short way, and tidies the spaces. The name keeps its case."
            )
            {
                GivesWay = true,
                Options =
                [
                    Option.Choice("legal_form", "Whether the legal form is shortened or removed.", "short", "remove"),
                ],
                Create = options =>
                {
                    var remove = options.Choice("legal_form") == "remove";
                    return Body.Rewrite(text => CompanyName(text, remove));
                },
                Examples = () =>
                    [
                        Gives("'Acme,  Incorporated'", "Acme Inc"),
                        Gives("Müller g.m.b.h. & co. kg", "Müller GmbH & Co KG"),
                        Gives("Koala PTY. LIMITED", "Koala Pty Ltd"),
                        Gives("Limited Brands", "Limited Brands"),
                        Gives("'Smith & Co., Ltd.'", "Smith", "{ legal_form: remove }"),
                    ],
            },
        ];

    private static string CompanyName(string text, bool remove)
    {
        var name = string.Join(' ', text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries)).AsSpan();
        var forms = new Stack<string>();
        while (LegalForms.TakeOffEnd(ref name) is { } form)
        {
            forms.Push(form);
            if (name is [_, .., ' ', '&' or '+'])
            {
                forms.Push("&");
                name = name[..^1].TrimEnd(", ");
            }
        }

        return remove ? name.ToString() : string.Join(' ', forms.Prepend(name.ToString()));
    }
}
