using System.Collections;
using System.Text;
using DataPipe.Core.Formats.Json;
using DataPipe.Core.Objects;
using static DataPipe.Tests.Objects.TestObjects;

namespace DataPipe.Tests.Objects;

public class SecretMaskTests
{
    private static readonly MappingOptions Masking = new() { MaskSecrets = true };

    [Theory]
    [InlineData("Server=db;User Id=sa;Password=a b=c;Pooling=true", "Server=db;User Id=sa;Password=*****;Pooling=true")]
    [InlineData("Server=db; PWD = \"a;\"\"b\" ;x=1", "Server=db; PWD =*****;x=1")]
    [InlineData("Driver={SQL};Pwd={a;}}b};Uid=sa", "Driver={SQL};Pwd=*****;Uid=sa")]
    [InlineData("Password='never closed;x=1", "Password=*****")]
    [InlineData("AccountName=a;AccountKey=Zm9v+/==;Suffix=b", "AccountName=a;AccountKey=*****;Suffix=b")]
    [InlineData("host=db user=sa password=x", "host=db user=sa password=*****")]
    [InlineData("postgresql://sa:p@ss@db:5432/crm", "postgresql://sa:*****@db:5432/crm")]
    [InlineData("https://x.example/?api_key=abc&page=2", "https://x.example/?api_key=*****&page=2")]
    [InlineData("https://x.example:8080?to=a@b.example", null)]
    [InlineData("Server=db;Password=;Passenger=Io", null)]
    [InlineData("Zm9v/Pin==", null)]
    public void A_secret_inside_text_is_masked_and_the_rest_stays(string text, string? expected)
    {
        expected ??= text;

        Assert.Equal(expected, new SecretMask().Apply(ValueMap.Of(("db", text))).AsMap["db"].AsString);
        Assert.Equal(expected, JsonFormat.Parse(Write(new[] { text }, Masking)).AsList[0].AsString);
        Assert.Equal(expected, JsonFormat.Parse(WriteTyped(text, options: Masking)).AsString);
    }

    [Theory]
    [InlineData("@key", "ApiKey", "@value", true)]
    [InlineData("name", "DB_PASSWORD", "value", true)]
    [InlineData("@name", "Smtp:Password", "#text", true)]
    [InlineData("ParameterKey", "DbPassword", "ParameterValue", true)]
    [InlineData("@key", "Timeout", "@value", false)]
    [InlineData("name", "Secret Santa", "value", false)]
    [InlineData("name", "token", "city", false)]
    public void The_value_of_a_pair_is_masked_by_its_name(string nameKey, string name, string valueKey, bool isMasked)
    {
        var pair = new Hashtable { [nameKey] = name, [valueKey] = "hunter2" };
        string[] written =
        [
            JsonFormat.ToText(new SecretMask().Apply(JsonFormat.Parse(Write(pair)))),
            Write(pair, Masking),
            WriteTyped(pair, options: Masking),
        ];

        Assert.All(written, json => Assert.Contains(name, json, StringComparison.Ordinal));
        Assert.All(written, json => Assert.Equal(isMasked, !json.Contains("hunter2", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("Name")]
    [InlineData("SecretKey")]
    public void A_pair_is_masked_even_if_its_name_is_left_out_or_masked(string nameKey)
    {
        var pair = new Bag { [nameKey] = "Password", ["Value"] = "hunter2" };
        var options = Masking with { ExcludeMembers = ["Name"] };

        Assert.DoesNotContain("hunter2", Write(pair, options), StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", WriteTyped(pair, options: options), StringComparison.Ordinal);
    }

    [Fact]
    public void The_text_that_stands_for_an_object_is_masked_too()
    {
        object[] items = [new StringBuilder("Password=hunter2"), new UriBuilder("https://sa:hunter2@x.example/")];

        Assert.DoesNotContain("hunter2", Write(items, Masking with { StringForm = true }), StringComparison.Ordinal);
    }
}
