using System.IO.Compression;
using System.Text;
using DataPipe.Core.Formats;
using DataPipe.Core.Formats.Text;

namespace DataPipe.Tests.Formats;

public class EncodingAndGzipTests
{
    private static readonly string ManyRows =
        "item,price\n" + string.Concat(Enumerable.Repeat("plain tea,1\n", 40_000));

    [Theory]
    [InlineData("utf8BOM", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("utf-32", false)]
    [InlineData("utf-32BE", true)]
    public void Unicode_is_known_with_or_without_its_mark(string name, bool withMark)
    {
        var encoding = Encodings.Get(name);

        var read = Through.Read(
            "csv",
            [.. withMark ? encoding.Preamble : [], .. encoding.GetBytes("branch,lead\r\nŁódź,北😀\r\n")]
        );

        Assert.Equal(("""[{"branch":"Łódź","lead":"北😀"}]""", encoding.WebName), (read.Text, read.Info.Encoding));
    }

    [Theory]
    [InlineData(null, 1)]
    [InlineData("windows-1252", 0)]
    public void Windows_1252_is_read_even_when_its_first_byte_comes_late(string? named, int warnings)
    {
        var read = Through.Read(
            "csv",
            Encodings.Get(1252).GetBytes(ManyRows + "Café,5 €\r\n"),
            new() { Encoding = named }
        );

        Assert.Equal("""{"item":"Café","price":"5 €"}""", Through.ToJson(read.Items[^1]));
        Assert.Equal(
            warnings,
            read.Warnings.Count(warning =>
                warning.StartsWith("At line 40002: The text is not UTF-8", StringComparison.Ordinal)
            )
        );
    }

    [Fact]
    public void The_warning_of_Windows_1252_shows_one_cell_of_a_table_and_nothing_of_settings()
    {
        var russian = Encodings.Get(1251);
        var table = Through.Read("csv", russian.GetBytes("id,town,password\n1,\u041E\u043C\u0441\u043A,hunter2\n"));
        Assert.Contains("'\u00CE\u00EC\u00F1\u00EA'", Assert.Single(table.Warnings), StringComparison.Ordinal);
        var settings = Through.Read("ini", russian.GetBytes("password=hunter\u041E\n"));
        Assert.DoesNotContain("hunter", Assert.Single(settings.Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("a\né\n", 0xE9, null)]
    [InlineData("a\nb\n", 0xE9, "utf8")]
    [InlineData("a\nb\n", 0x81, null)]
    public void Bytes_that_cannot_be_decoded_are_an_error_with_their_line(string before, byte bad, string? named)
    {
        var error = Assert.Throws<DataPipeException>(() =>
            Through.Read("csv", [.. Encoding.UTF8.GetBytes(before), bad, 10], new() { Encoding = named })
        );

        Assert.Equal(("InvalidEncoding", 3), (error.ErrorId, error.Line));
    }

    [Theory]
    [InlineData("utf8")]
    [InlineData("utf-16")]
    public void A_character_that_straddles_two_blocks_stays_whole(string name)
    {
        var text = string.Concat(Enumerable.Repeat("😀北x", 60_000));

        Assert.Equal(
            text,
            Through.Read("json", Through.Write("json", [text], new() { Encoding = name })).Items[0].AsString
        );
    }

    [Fact]
    public void A_character_that_the_encoding_lacks_is_an_error() =>
        Assert.Contains(
            "U+5317",
            Assert
                .Throws<DataPipeException>(() =>
                    Through.Write("csv", """[{"a":"北"}]""", new() { Encoding = "latin1" })
                )
                .Reason
        );

    [Fact]
    public void A_workbook_under_the_wrong_name_is_recognised() =>
        Assert.Equal("NotText", Through.Refused("csv", "PK\u0003\u0004rest").ErrorId);

    [Fact]
    public void Gzip_is_known_by_content_and_may_have_several_members()
    {
        Assert.Equal(40_001, Through.Read("csv", [.. Zip(ManyRows), .. Zip("last,2\n")]).Items.Length);
        Assert.Empty(Through.Read("csv", Zip("\n")).Items);
    }

    [Fact]
    public void Gzip_that_is_cut_or_damaged_anywhere_is_refused()
    {
        var whole = Zip(
            "a,b\n" + string.Concat(Enumerable.Range(0, 60).Select(number => $"{number},{number * 7919}\n"))
        );

        for (var length = 3; length < whole.Length; length++)
            Assert.Equal(
                "InvalidGzip",
                Assert.Throws<DataPipeException>(() => Through.Read("csv", whole[..length])).ErrorId
            );
        whole[^6] ^= 1;
        Assert.Equal("InvalidGzip", Assert.Throws<DataPipeException>(() => Through.Read("csv", whole)).ErrorId);
    }

    [Fact]
    public void Gzip_that_expands_beyond_reason_is_refused()
    {
        var member = Zip(new string('\0', 8 << 20));
        using var input = new GzipInput(
            new MemoryStream([.. Enumerable.Repeat(member, 100).SelectMany(bytes => bytes)])
        );

        Assert.Equal("LimitExceeded", Assert.Throws<DataPipeException>(() => input.CopyTo(Stream.Null)).ErrorId);
    }

    private static byte[] Zip(string text)
    {
        var zipped = new MemoryStream();
        using (var gzip = new GZipStream(zipped, CompressionLevel.SmallestSize))
            gzip.Write(Encoding.UTF8.GetBytes(text));
        return zipped.ToArray();
    }
}
